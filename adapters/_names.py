"""Checks on the names and the Cypher that users give for a database."""

from motifplug._base.errors import InputError


def checked_name(argument: str, value: object) -> str:
    if not isinstance(value, str) or not value:
        raise InputError(f"{argument} must be a name, not {value!r}")
    return str(value)


def checked_names(argument: str, value: object) -> tuple[str, ...]:
    """One name or several. None, which stands for any, becomes no names."""
    if value is None:
        return ()
    if isinstance(value, list | tuple | set | frozenset) and value:
        return tuple(sorted({checked_name(argument, name) for name in value}))
    return (checked_name(argument, value),)


def checked_cypher(argument: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{argument} must be Cypher text, not {value!r}")
    return value
