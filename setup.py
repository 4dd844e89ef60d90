"""Builds every cysrc/FOLDER/NAME.pyx into motifplug._native.FOLDER.NAME.

MOTIFPLUG_EXTENSIONS=a,b builds only those folders. MOTIFPLUG_SANITIZE=1 turns on bounds
checks, AddressSanitizer and UBSan.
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
STAGE = BUILD / "generated"
SHARED_UTILITIES = "motifplug._native._cython_utilities"

HEADER_USE = re.compile(r'(?:#include|extern from) "([^"]+)"')
PXD_USE = re.compile(r"motifplug\._native\.([\w.]+) cimport")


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
            pending += [NATIVE / f"{name.replace('.', '/')}.pxd" for name in PXD_USE.findall(text)]
    return sorted(map(str, found - {source}))


def staged(source: Path) -> Path:
    return STAGE / "motifplug" / "_native" / source.relative_to(NATIVE)


def stage_sources() -> None:
    """Cython finds a .pxd by its dotted name and ignores package-dir, so mirror that name.

    Its own `build_dir` would copy the headers too, which clang then includes twice.
    """
    for source in NATIVE.rglob("*"):
        if source.suffix in (".py", ".pyx", ".pxd", ".pxi"):
            copy = staged(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if not copy.exists() or copy.read_bytes() != source.read_bytes():
                shutil.copy(source, copy)
    (STAGE / "motifplug" / "__init__.py").touch()


def extension(source: Path) -> Extension:
    # Fused multiply-add would round differently from CPU to CPU, and with it change witnesses.
    flags = ["-std=c++17", "-pthread", "-ffp-contract=off"]
    if SANITIZE:
        flags += ["-O1", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
        flags += ["-D_GLIBCXX_ASSERTIONS"]
    elif any(source.parent.glob("*.hpp")):
        flags += ["-O2", "-g0"]
    else:
        # Loops in Cython rely on inlining where C++ would use templates.
        flags += ["-O3", "-g0", "-DCYTHON_INLINE=inline __attribute__((always_inline))"]
    return Extension(
        f"motifplug._native.{source.parent.name}.{source.stem}",
        [str(staged(source))],
        language="c++",
        include_dirs=[str(NATIVE)],
        depends=files_used_by(source),
        extra_compile_args=flags,
        extra_link_args=flags,
    )


def extensions() -> list[Extension]:
    stage_sources()
    wanted = set(filter(None, os.environ.get("MOTIFPLUG_EXTENSIONS", "").split(",")))
    modules = [
        extension(source)
        for source in sorted(NATIVE.glob("*/*.pyx"))
        if not wanted or source.parent.name in wanted
    ]
    if not wanted or "_cython_utilities" in wanted:
        # Memory views are compiled once, here, and not into every module.
        source = str(BUILD / "_cython_utilities.c")
        modules.append(Extension(SHARED_UTILITIES, [source], extra_compile_args=["-O2", "-g0"]))
    return cythonize(
        modules,
        include_path=[str(STAGE)],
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
    package_data={"": ["py.typed", "*.pyi"]},
    include_package_data=False,
    ext_modules=extensions(),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
