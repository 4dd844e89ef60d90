"""Builds every cysrc/NAME.pyx into motifplug._native.NAME.

MOTIFPLUG_EXTENSIONS=a,b builds only those. MOTIFPLUG_SANITIZE=1 turns on bounds checks,
AddressSanitizer and UBSan.
"""

import os
import re
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

NATIVE = Path("cysrc")
PACKAGE_FOLDERS = {
    "motifplug": "motifplug",
    "motifplug.adapters": "adapters",
    "motifplug._native": "cysrc",
}
SANITIZE = bool(os.environ.get("MOTIFPLUG_SANITIZE"))
BUILD = Path("build/sanitize" if SANITIZE else "build")
SHARED_UTILITIES = "motifplug._native._cython_utilities"

HEADER_USE = re.compile(r'(?:#include|extern from) "([^"]+)"')
PXD_USE = re.compile(r"motifplug\._native\.(\w+) cimport")


def packages() -> list[str]:
    return [
        name
        for package, folder in PACKAGE_FOLDERS.items()
        for name in [package, *(f"{package}.{inner}" for inner in find_packages(folder))]
    ]


def files_used_by(source: Path) -> list[str]:
    """The headers and .pxd files that a source reaches, so that a change rebuilds it."""
    found: set[Path] = set()
    pending = [source, source.with_suffix(".pxd")]
    while pending:
        path = pending.pop()
        if path not in found and path.is_file():
            found.add(path)
            text = path.read_text(encoding="utf-8")
            pending += [NATIVE / name for name in HEADER_USE.findall(text)]
            pending += [NATIVE / f"{name}.pxd" for name in PXD_USE.findall(text)]
    return sorted(map(str, found - {source}))


def staged_pxd_folder() -> str:
    """Cython finds a .pxd by its dotted name and ignores package-dir, so mirror that name."""
    root = BUILD / "pxd"
    target = root / "motifplug" / "_native"
    target.mkdir(parents=True, exist_ok=True)
    for folder in (target, target.parent):
        (folder / "__init__.py").touch()
    for pxd in NATIVE.glob("*.pxd"):
        staged = target / pxd.name
        if not staged.exists() or staged.read_bytes() != pxd.read_bytes():
            shutil.copy(pxd, staged)
    return str(root)


def extension(name: str, source: Path) -> Extension:
    # Fused multiply-add would round differently from CPU to CPU, and with it change witnesses.
    flags = ["-std=c++17", "-pthread", "-ffp-contract=off"]
    if SANITIZE:
        flags += ["-O1", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
        flags += ["-D_GLIBCXX_ASSERTIONS"]
    else:
        flags += ["-O2", "-g0"]
    return Extension(
        name,
        [str(source)],
        language="c++",
        include_dirs=[str(NATIVE)],
        depends=files_used_by(source),
        extra_compile_args=flags,
        extra_link_args=flags,
    )


def extensions() -> list[Extension]:
    wanted = set(filter(None, os.environ.get("MOTIFPLUG_EXTENSIONS", "").split(",")))
    modules = [
        extension(f"motifplug._native.{source.stem}", source)
        for source in sorted(NATIVE.glob("*.pyx"))
        if not wanted or source.stem in wanted
    ]
    if not wanted or "_cython_utilities" in wanted:
        # Memory views are compiled once, here, and not into every module.
        source = str(BUILD / "_cython_utilities.c")
        modules.append(Extension(SHARED_UTILITIES, [source], extra_compile_args=["-O2", "-g0"]))
    return cythonize(
        modules,
        build_dir=str(BUILD / "generated"),
        include_path=[staged_pxd_folder()],
        shared_utility_qualified_name=SHARED_UTILITIES,
        quiet=True,
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
        },
    )


setup(
    packages=packages(),
    package_data={"motifplug": ["py.typed", "*.pyi"], "motifplug._native": ["*.pyi"]},
    include_package_data=False,
    ext_modules=extensions(),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
