"""python -m tools.sanitize [PYTEST ARGS]: the tests under AddressSanitizer and UBSan.

The instrumented package, with Cython's and the C++ library's bounds checks on, is built in
build/sanitize. The modules in the checkout are left as they are.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "sanitize"
LIBRARY = BUILD / "lib"
FAMILIES = "motifs", "trees", "subgraphs", "patterns", "modules", "census"
NATIVE_TESTS = [
    *(f"tests/{name}" for name in ("core", *FAMILIES, "adapters/files")),
    "tests/adapters/test_pulling.py",
    "tests/differential",
    "tests/robustness",
    # Java, qemu and NVRTC are not ours to instrument, and would inherit the preloaded runtime.
    *("-k", "not a_real_server and not neo4j and not under_qemu and not nvidias"),
]


def build() -> None:
    # Stale sources would hide a module that was removed. Compiled modules stay, to save time.
    for source in LIBRARY.rglob("*.py"):
        source.unlink()
    command = ["setup.py", "--quiet", "build", f"--build-base={BUILD}", f"--build-lib={LIBRARY}"]
    environment = os.environ | {"MOTIFPLUG_SANITIZE": "1"}
    subprocess.run([sys.executable, *command], cwd=ROOT, env=environment, check=True)


def runtime_library(name: str) -> str:
    compiler = shlex.split(os.environ.get("CXX") or sysconfig.get_config_var("CXX"))[0]
    found = shutil.which(compiler) and subprocess.check_output(
        [compiler, f"-print-file-name={name}"], text=True
    )
    if not found or not Path(found.strip()).is_file():
        sys.exit(f"{compiler} has no {name}; the sanitizer run needs GCC on Linux")
    return found.strip()


def sanitized_environment() -> dict[str, str]:
    return os.environ | {
        "MOTIFPLUG_SANITIZE": "1",
        # Python itself is not instrumented, so ASan has to load first, and see how C++ throws.
        "LD_PRELOAD": " ".join(map(runtime_library, ("libasan.so", "libstdc++.so"))),
        "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:malloc_context_size=5",
        "UBSAN_OPTIONS": "print_stacktrace=1",
        "PYTHONPATH": os.pathsep.join([str(LIBRARY), str(ROOT)]),
        "PYTHONSAFEPATH": "1",
    }


def main(arguments: list[str]) -> int:
    environment = sanitized_environment()
    build()
    # A report ends the process, so it must not be captured; and the checkout's own package must
    # not come before the instrumented one.
    options = ["--capture=sys", "--import-mode=append", "-p", "tools.sanitize"]
    command = [sys.executable, "-m", "pytest", *options, *(arguments or NATIVE_TESTS)]
    return subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode


def pytest_sessionfinish() -> None:
    """Loaded as a plugin, this file makes sure that only instrumented modules were tested."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__file__", None)
        if name.startswith("motifplug._native") and file and LIBRARY not in Path(file).parents:
            raise RuntimeError(f"{name} was loaded from {file}, which is not instrumented")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
