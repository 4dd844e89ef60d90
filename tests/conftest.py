import os
import shutil
import signal
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

pytest_plugins = ["tests.neo4j_fixtures"]


def pytest_configure():
    # A job started in the background inherits Ctrl-C as ignored, and tests send it.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the real data in ../shared is absent")
    return folder


@pytest.fixture(scope="session")
def dask_client():
    """Two real worker processes on the loopback address."""
    from distributed import Client

    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=2, threads_per_worker=1, set_as_default=False, **options) as client:
        yield client


def require_programs(*names):
    """Skip without these programs. CI installs them, so there it fails."""
    if missing := [name for name in names if not shutil.which(name)]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {', '.join(missing)}")


def best_so_far(query, *arguments, **options):
    """The result of a query that times out. A slow machine gets longer to find a first witness."""
    for timeout in (0.2, 2, 20):
        if result := query(*arguments, **options, timeout=timeout):
            break
    return result
