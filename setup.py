"""Builds every cysrc/FOLDER/NAME.pyx into motifplug._native.FOLDER.NAME.

A source named NAME_kernel.pyx is built for each instruction set, as NAME_kernel_avx2 and so on.

MOTIFPLUG_EXTENSIONS=a,b builds only those folders. MOTIFPLUG_SANITIZE=1 turns on bounds
checks, AddressSanitizer and UBSan.
"""

import os
import re
import shutil
import sysconfig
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

# cysrc/include/dispatch.hpp asks the CPU for the same features.
AVX512 = ["-mavx512bw", "-mavx512vl"]
X86_KERNELS = {
    "gfni512": [*AVX512, "-mgfni"],
    "gfni": ["-mavx2", "-mgfni"],
    "avx512bw": AVX512,
    "avx2": ["-mavx2"],
}

HEADER_USE = re.compile(r'(?:#include|extern from) "([^"]+)"')
PXD_USE = re.compile(r"motifplug\._native\.([\w.]+) cimport")
PXI_USE = re.compile(r'^include "([^"]+)"', re.MULTILINE)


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
            pending += [path.with_name(name) for name in PXI_USE.findall(text)]
    return sorted(map(str, found - {source}))


def kernel_flags() -> dict[str, list[str]]:
    """The kernels for the machines that this build is for. On macOS those may be two."""
    platform = sysconfig.get_platform()
    machines = os.environ.get("ARCHFLAGS") or platform.replace("universal2", "x86_64 arm64")
    kernels = {"portable": ["-DMP_PORTABLE"]}
    if re.search("x86_64|amd64", machines):
        prefix = ["-Xarch_x86_64"] if platform.startswith("macosx") else []
        for name, flags in X86_KERNELS.items():
            kernels[name] = [word for flag in flags for word in (*prefix, flag)]
    if re.search("arm64|aarch64", machines):
        kernels["neon"] = []
    return kernels


def copies_of(source: Path) -> dict[Path, list[str]]:
    """Where a source is staged, with the compiler's flags for each copy."""
    copy = STAGE / "motifplug" / "_native" / source.relative_to(NATIVE)
    if not source.name.endswith("_kernel.pyx"):
        return {copy: []}
    return {copy.with_stem(f"{copy.stem}_{name}"): flags for name, flags in kernel_flags().items()}


def stage_sources() -> None:
    """Cython finds a .pxd by its dotted name and ignores package-dir, so mirror that name.

    Its own `build_dir` would copy the headers too, which clang then includes twice.
    """
    for source in NATIVE.rglob("*"):
        if source.suffix in (".py", ".pyx", ".pxd", ".pxi"):
            for copy in copies_of(source):
                copy.parent.mkdir(parents=True, exist_ok=True)
                if not copy.exists() or copy.read_bytes() != source.read_bytes():
                    shutil.copy(source, copy)
    (STAGE / "motifplug" / "__init__.py").touch()


def extension(source: Path, copy: Path, target_flags: list[str]) -> Extension:
    # Fused multiply-add would round differently from CPU to CPU, and with it change witnesses.
    flags = ["-std=c++17", "-pthread", "-ffp-contract=off"]
    if SANITIZE:
        flags += ["-O1", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
        flags += ["-D_GLIBCXX_ASSERTIONS"]
    elif any(source.parent.glob("*.hpp")) and '.pxi"' not in source.read_text(encoding="utf-8"):
        flags += ["-O2", "-g0"]
    else:
        # Loops in Cython rely on inlining where C++ would use templates.
        flags += ["-O3", "-g0", "-DCYTHON_INLINE=inline __attribute__((always_inline))"]
        flags += ["-Wno-unused-function"]  # clang, of Cython's own helpers
    return Extension(
        f"motifplug._native.{source.parent.name}.{copy.stem}",
        [str(copy)],
        language="c++",
        include_dirs=[str(NATIVE)],
        depends=files_used_by(source),
        extra_compile_args=flags + target_flags,
        extra_link_args=flags,
    )


def extensions() -> list[Extension]:
    stage_sources()
    wanted = set(filter(None, os.environ.get("MOTIFPLUG_EXTENSIONS", "").split(",")))
    modules = [
        extension(source, copy, flags)
        for source in sorted(NATIVE.glob("*/*.pyx"))
        if not wanted or source.parent.name in wanted
        for copy, flags in copies_of(source).items()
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
    package_data={"": ["py.typed", "*.pyi", "*.cu", "*.cuh", "java/*.java"]},
    include_package_data=False,
    ext_modules=extensions(),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
