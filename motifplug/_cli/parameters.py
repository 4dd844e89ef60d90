"""Short ways to declare an option, and the types of value that Click lacks."""

from typing import Any

import click


def option(
    name: str, metavar: str | None, help: str, kind: Any = None, *, many: bool = False
) -> click.Option:
    help += " May be repeated." if many else ""
    return click.Option([name], metavar=metavar, help=help, type=kind, multiple=many)


def flag(name: str, help: str) -> click.Option:
    return click.Option([name], is_flag=True, help=help)


def is_given(value: object) -> bool:
    return not (value is None or value is False or value == ())


def number_or_all(text: str) -> int | str:
    return "all" if text.lower() in ("all", "none") else int(click.INT(text))


def yes_no_or_line(text: str) -> bool | int:
    return int(text) if text.isdecimal() else bool(click.BOOL(text))


def column_pair(text: str) -> tuple[str, ...]:
    parts = tuple(part.strip() for part in text.split(","))
    if len(parts) != 2 or not all(parts):
        raise click.BadParameter(f"give two columns with a comma between, as in 1,2; not {text!r}")
    return parts
