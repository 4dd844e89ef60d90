"""python -m tools.check_installs [PYTHON [PYTHON]]: install as users do, and run the main job.

A wheel, an sdist and the checkout's git URL each go into a fresh environment outside the checkout.
The wheel is for this Python. The other two compile, for the Pythons given or else for this one.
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
# Each kind of engine, through each kind of graph.
QUERIES = """
import igraph, networkx, motifplug as mp
ring = networkx.cycle_graph(8)
for graph in (ring, igraph.Graph.Ring(8)):
    for method in ("search", "sieve", "color-coding"):
        result = mp.find_motif(graph, "x y z".split(), color=dict(enumerate("xyz")), method=method)
        mp.annotate(graph, result, "ring")
        assert sorted(mp.load(graph, "ring").witness.nodes) == [0, 1, 2]
    assert mp.find_path(graph, 8, method="find-tree")
    assert mp.count_subgraphs(graph, ring, method="iso-triple") == 16
assert all(getattr(mp, name) for name in mp.__all__)
print(mp.__path__[0])
"""


def run(*command: str | Path, folder: Path, status: int = 0) -> subprocess.CompletedProcess[str]:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    require(done.returncode == status, f"{command} gave {done.returncode}:\n{done.stderr}")
    return done


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise SystemExit(f"check_installs: {failure}")


def check(kind: str, python: str, requirement: str, folder: Path) -> None:
    shutil.copytree(ROOT / "examples", folder)
    scripts = folder / "environment" / "bin"
    run(python, "-m", "venv", scripts.parent, folder=folder)
    run(scripts / "pip", "install", "--quiet", "--no-compile", requirement, folder=folder)

    demo = run(scripts / "python", "demo.py", folder=folder).stdout
    require("The graph's tags: ['demo']" in demo, f"the demo printed:\n{demo}")
    found = json.loads(run(scripts / "motifplug", *FIND, "--json", folder=folder).stdout)
    require(len(found["witnesses"][0]["nodes"]) == 3, f"the command found {found}")
    advice = run(scripts / "motifplug", *FIND, "--plot", "x.png", folder=folder, status=2).stderr
    require("pip install 'motifplug[plot]'" in advice, f"without the extra it said: {advice}")

    package = Path(run(scripts / "python", "-c", QUERIES, folder=folder).stdout.strip())
    require(package.is_relative_to(folder), f"the package came from {package}")
    for name in ("py.typed", "__init__.pyi", "_native/runtime/control.pyi"):
        require((package / name).exists(), f"{name} was not installed")
    for name in ("adapters", "cysrc", "tests", "benchmarks", "tools"):
        require(not (package.parent / name).exists(), f"{name} was installed beside the package")
    version = run(scripts / "python", "--version", folder=folder).stdout.strip()
    print(f"the {kind} installs and runs on {version}", flush=True)


def main(pythons: list[str]) -> None:
    for_sdist, for_git = [*pythons, sys.executable, sys.executable][:2]
    with tempfile.TemporaryDirectory(prefix="motifplug-installs-") as name:
        scratch = Path(name).resolve()
        build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", scratch]
        run(*build, "--sdist", "--wheel", folder=ROOT)
        [wheel], [sdist] = scratch.glob("*.whl"), scratch.glob("*.tar.gz")
        check("wheel", sys.executable, str(wheel), scratch / "wheel")
        check("sdist", for_sdist, str(sdist), scratch / "sdist")
        check("git URL", for_git, f"git+{ROOT.as_uri()}", scratch / "git")


if __name__ == "__main__":
    main(sys.argv[1:])
