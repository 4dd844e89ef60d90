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


class Limit(click.ParamType):
    name = "limit"

    def convert(self, value: Any, param: Any, ctx: Any) -> int | str:
        if str(value).lower() in ("all", "none"):
            return "all"
        return int(click.INT.convert(value, param, ctx))


class Header(click.ParamType):
    """Whether a table has a header, or the header's line."""

    name = "header"

    def convert(self, value: Any, param: Any, ctx: Any) -> bool | int:
        if str(value).isdecimal():
            return int(value)
        return bool(click.BOOL.convert(value, param, ctx))


class Pair(click.ParamType):
    """Two columns, with a comma between."""

    name = "pair"

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[str, ...]:
        parts = tuple(part.strip() for part in str(value).split(","))
        if len(parts) != 2 or not all(parts):
            self.fail(f"give two columns with a comma between, such as 1,2; not {value!r}")
        return parts
