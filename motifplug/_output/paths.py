"""Checks on an output file, made before the work that would fill it."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from motifplug._base.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

TABLE_SUFFIXES = (".tsv", ".csv", ".xlsx")
GRAPH_SUFFIXES = (".graphml", ".graphml.gz")
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def output_suffix(path: PathLike, suffixes: Sequence[str], inputs: Sequence[object] = ()) -> str:
    """Which of `suffixes` the path has. Refuses a place that is unwritable, or one of `inputs`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the output must be a file's path, not {type(path).__name__}")
    name = os.fspath(path)
    suffix = next((suffix for suffix in suffixes if name.lower().endswith(suffix)), None)
    folder = Path(os.path.realpath(name)).parent
    if suffix is None:
        reason = f"its name must end in one of {', '.join(suffixes)}"
    elif not folder.is_dir():
        reason = f"there is no folder {folder}"
    elif not os.access(folder, os.W_OK):
        reason = f"the folder {folder} is not writable"
    elif os.path.isdir(name):
        reason = "it is a folder"
    elif any(_is_same_file(name, other) for other in inputs):
        reason = "it is also an input; choose another name"
    else:
        return suffix
    raise InputError(f"cannot write {name}: {reason}")


def _is_same_file(path: str, other: object) -> bool:
    try:
        return isinstance(other, str | os.PathLike) and os.path.samefile(path, other)
    except (OSError, ValueError):
        return False
