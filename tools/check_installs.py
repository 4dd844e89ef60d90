"""python -m tools.check_installs [KIND[=PYTHON] ...]: install as users do, and run the main job.

Each kind goes into a fresh environment outside the checkout; by default all, for this Python.

wheel   built from the checkout, repaired and tested as cibuildwheel would
sdist   compiled with clang, which then also runs the engines' tests
git     compiled from the checkout's URL
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FIND = ["find", "data/edges.tsv", "--colors", "data/nodes.tsv", "kinase=2", "scaffold"]
SMOKE_TEST = ROOT / "tools" / "smoke_test.py"
CLANG = {"CC": "clang", "CXX": "clang++"}
ENGINE_TESTS = [
    *("tests/differential", "tests/motifs/sieve", "tests/core/test_families.py"),
    *("tests/robustness/test_stopping.py", "tests/adapters/files/test_tables.py"),
    *("-k", "not a_real_server and not under_qemu and not replayed and not gpu"),
]


def run(
    *command: str | Path, folder: Path, status: int = 0, variables: dict[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"PYTHONPATH": ""} | (variables or {})
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    output = f"{done.stdout[-4000:]}\n{done.stderr}"
    require(done.returncode == status, f"{command} gave {done.returncode}:\n{output}")
    return done


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise SystemExit(f"check_installs: {failure}")


def check(kind: str, python: str, requirement: str, folder: Path) -> None:
    shutil.copytree(ROOT / "examples", folder)
    scripts = folder / "environment" / "bin"
    run(python, "-m", "venv", scripts.parent, folder=folder)
    install = scripts / "pip", "install", "--quiet", "--no-compile"
    run(*install, requirement, folder=folder, variables=CLANG if kind == "sdist" else None)

    demo = run(scripts / "python", "demo.py", folder=folder).stdout
    require("The graph's tags: ['demo']" in demo, f"the demo printed:\n{demo}")
    found = json.loads(run(scripts / "motifplug", *FIND, "--json", folder=folder).stdout)
    require(len(found["witnesses"][0]["nodes"]) == 3, f"the command found {found}")
    advice = run(scripts / "motifplug", *FIND, "--plot", "x.png", folder=folder, status=2).stderr
    require("pip install 'motifplug[plot]'" in advice, f"without the extra it said: {advice}")

    package = Path(run(scripts / "python", SMOKE_TEST, folder=folder).stdout.strip())
    require(package.is_relative_to(folder), f"the package came from {package}")
    kernels = [f"_motifs/engines/sieve/gpu/{name}" for name in ("attach.cu", "lines.cuh")]
    for name in ("py.typed", "__init__.pyi", "_native/runtime/control.pyi", *kernels):
        require((package / name).exists(), f"{name} was not installed")
    for name in ("adapters", "cysrc", "tests", "benchmarks", "tools"):
        require(not (package.parent / name).exists(), f"{name} was installed beside the package")
    if kind == "sdist":
        is_clang = (
            b"clang version" in next(package.glob("_native/runtime/control.*so")).read_bytes()
        )
        require(is_clang or sys.platform != "linux", "the sdist was not compiled with clang")
        run(*install, "pytest", "hypothesis", "matplotlib", "dask[distributed]", folder=folder)
        # Copied, so that the checkout's own package is out of reach.
        for name in ("tests", "benchmarks", "tools"):
            shutil.copytree(ROOT / name, folder / name)
        shutil.copy(ROOT / "pyproject.toml", folder)
        tested = run(scripts / "python", "-m", "pytest", "-q", *ENGINE_TESTS, folder=folder)
        print(f"with clang, the engines' tests gave {tested.stdout.splitlines()[-1]}")
    version = run(scripts / "python", "--version", folder=folder).stdout.strip()
    print(f"the {kind} installs and runs on {version}", flush=True)


def repaired(wheel: Path) -> Path:
    """The wheel with the manylinux tag that it merits. Only that kind can be published."""
    if sys.platform != "linux":
        return wheel
    for platform in ("linux", "macos"):
        listing = ["--platform", platform, "--print-build-identifiers"]
        builds = run(sys.executable, "-m", "cibuildwheel", *listing, folder=ROOT).stdout
        require("cp314" in builds, f"cibuildwheel would build only {builds}")
    folder = wheel.parent / "repaired"
    tools = {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}
    run("auditwheel", "repair", "--wheel-dir", folder, wheel, folder=ROOT, variables=tools)
    return next(folder.glob("*manylinux*.whl"))


def main(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory(prefix="motifplug-installs-") as name:
        scratch = Path(name).resolve()
        build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", scratch]
        run(*build, "--sdist", "--wheel", folder=ROOT)
        [wheel], [sdist] = scratch.glob("*.whl"), scratch.glob("*.tar.gz")
        sources = {"wheel": repaired(wheel), "sdist": sdist, "git": f"git+{ROOT.as_uri()}"}
        for argument in arguments or sources:
            kind, _, python = argument.partition("=")
            check(kind, python or sys.executable, str(sources[kind]), scratch / kind)


if __name__ == "__main__":
    main(sys.argv[1:])
