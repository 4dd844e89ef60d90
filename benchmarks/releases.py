"""Each engine against itself in another build, whose folder MOTIFPLUG_RELEASE names.

That is a built checkout with its .venv, or the folder that `setup.py build --build-lib` fills.
`python -m benchmarks.releases [REGEX]` only prints, and only the rows whose names match.
"""

import contextlib
import os
import pickle
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import report
from benchmarks.harness import ROOT, Measurement, Section, Settings, Target, fastest
from benchmarks.release_workloads import Workload, workloads
from motifplug._runtime.kernels import usable_kernels

TURNS = 5
MOST_RATIO = 1.05

Build = Callable[[Workload, str], Measurement]


@contextlib.contextmanager
def started(folder: Path) -> Iterator[Build]:
    own_python = folder / ".venv" / "bin" / "python"
    python = own_python if own_python.exists() else sys.executable
    with subprocess.Popen(
        [python, "-B", "-P", ROOT / "benchmarks" / "release_worker.py"],
        env=os.environ | {"PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as worker:

        def ask(load: Workload, kernel: str) -> Measurement:
            assert worker.stdin and worker.stdout
            options = {"seed": 1, "threads": 1} | load.options
            pickle.dump((kernel, load.call, load.host, load.arguments, options), worker.stdin)
            worker.stdin.flush()
            return Measurement(*pickle.load(worker.stdout))

        yield ask


def cases(pattern: str) -> Iterator[tuple[str, Workload, str]]:
    for name, load in workloads().items():
        for kernel in usable_kernels() if load.options["method"] == "sieve" else [""]:
            title = f"{name}, `{kernel}`" if kernel else name
            if re.search(pattern, title):
                yield title, load, kernel


def run(settings: Settings, pattern: str = "") -> list[Section]:
    if not (release := os.environ.get("MOTIFPLUG_RELEASE")):
        return []
    turns = 1 if settings.quick else TURNS
    section = Section(
        "Each engine against another build",
        f"""Seeded queries with a forced `method`, on one thread. The two builds take turns, and
        the least processor time of {turns} counts. `MOTIFPLUG_RELEASE` names the other build's
        folder. The last column compares the statuses, witnesses and counts.""",
        ["Workload", "Other build", "This build", "Ratio", "Same answer"],
    )
    ratios = {}
    with started(Path(release).resolve()) as other, started(ROOT) as this:
        for title, load, kernel in cases(pattern):
            pairs = [(other(load, kernel), this(load, kernel)) for _ in range(turns)]
            old, new = map(fastest, zip(*pairs, strict=True))
            ratios[title] = new.seconds / old.seconds
            same = "yes" if all(a.value == b.value for a, b in pairs) else "**no**"
            section.rows.append([title, old, new, f"{ratios[title]:.2f}", same])
    if not ratios:
        raise ValueError(f"no workload's name matches {pattern!r}")
    worst = max(ratios, key=ratios.__getitem__)
    claim = f"no engine takes more than {MOST_RATIO} times as long as in the other build"
    measured = f"{ratios[worst]:.2f} at most ({worst})"
    section.targets.append(Target(claim, measured, ratios[worst] <= MOST_RATIO))
    return [section]


if __name__ == "__main__":
    sections = run(Settings(), *sys.argv[1:])
    print(report.markdown("releases", sections) if sections else "MOTIFPLUG_RELEASE is not set")
