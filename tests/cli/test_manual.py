import re
import shutil

import pytest

from motifplug._cli import main
from tests.conftest import ROOT

PAGES = "".join((ROOT / "docs" / name).read_text() for name in ("command-line.md", "batches.md"))


@pytest.mark.parametrize("line", re.findall(r"^\$ motifplug (.*)", PAGES, re.MULTILINE))
def test_the_manuals_commands_find_something(run, line):
    shutil.copytree(ROOT / "examples/data", ".", dirs_exist_ok=True)
    assert run(line).status == 0


def test_the_manual_names_every_command_and_no_option_that_is_gone():
    assert all(f"`{name}`" in PAGES for name in main.commands)
    flags = {flag for each in main.commands.values() for p in each.params for flag in p.opts}
    assert set(re.findall(r"--[a-z][a-z-]+", PAGES)) <= {*flags, "--help"}
