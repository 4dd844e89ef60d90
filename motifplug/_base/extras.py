"""Imports of optional dependencies."""

import importlib
from types import ModuleType

from motifplug._base.errors import MotifplugError


class MissingExtra(MotifplugError, ImportError):
    """An optional dependency is not installed."""


def import_extra(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"this needs {module.partition('.')[0]}: pip install 'motifplug[{extra}]'"
        ) from error
