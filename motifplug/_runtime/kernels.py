"""Which vector kernel does the sieves' arithmetic. All give the same bytes."""

import os

from motifplug._base.errors import InputError
from motifplug._native.runtime import field

_NUMBERS = field.usable_kernels()


def usable_kernels() -> list[str]:
    """Those that this CPU runs, fastest first."""
    return list(_NUMBERS)


def chosen_kernel() -> str:
    """The fastest, unless MOTIFPLUG_KERNEL names another."""
    name = os.environ.get("MOTIFPLUG_KERNEL", "").strip().lower() or next(iter(_NUMBERS))
    if name not in _NUMBERS:
        raise InputError(
            f"MOTIFPLUG_KERNEL is {name!r}, which this CPU cannot run; "
            f"it runs {', '.join(_NUMBERS)}"
        )
    return name


def chosen_kernel_number() -> int:
    """What the native sieves take, to import the module of that kernel."""
    return _NUMBERS[chosen_kernel()]
