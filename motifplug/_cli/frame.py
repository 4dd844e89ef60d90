"""What all commands share: help in sections, exit statuses, and how failures are told."""

import enum
import inspect
import os
import re
import sys
import traceback
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeAlias

import click

from motifplug._base.errors import InternalError, MotifplugError, MotifplugWarning

# A command's parsed arguments and options, by name.
Values: TypeAlias = Mapping[str, Any]
Sections: TypeAlias = Mapping[str, Sequence[click.Option]]

# The key in a context's `meta` of the lines that say what was read.
NOTES = "motifplug.notes"

# The Python calls that messages recommend, and the commands that stand for them.
COMMAND_OF_CALL = {
    "find_motif": "find",
    "max_motif": "max",
    "closest_motif": "closest",
    "lightest_motif": "lightest",
    "min_components": "components",
    "count_motif": "count",
    "motif_nodes": "nodes",
    "motif_significance": "significance",
    "find_tree": "tree",
    "find_path": "path",
    "internal_out_tree": "out-tree",
    "internal_out_branching": "branching",
    "steiner_tree": "steiner",
    "prize_tree": "prize-tree",
    "heaviest_subgraph": "heaviest",
    "find_subgraph": "subgraph",
    "count_subgraphs": "count-subgraphs",
    "orbit_counts": "orbits",
    "is_isomorphic": "isomorphic",
    "tree_decomposition": "decompose",
}
_PHRASES = {
    "`(graph, pattern)": " SOURCE PATTERN`",
    "pattern.to_undirected()": "--undirected-pattern",
}
# Quoted text is matched first, and left alone: it is the user's own.
_PYTHON_SPELLING = re.compile(
    r"""(?<!\w)'[^']*'|"[^"]*"|(?<![\w/.-])([a-z_]+)(?![\w/-]|\.\w)(=(?:True|False|None)?)?"""
)


class Status(enum.IntEnum):
    FOUND = 0
    ABSENT = 1
    BAD_INPUT = 2
    TIMEOUT = 3
    INTERNAL_ERROR = 70
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def status_of(statuses: Collection[str]) -> Status:
    """For the statuses of one or more answers, the one that most needs attention."""
    by_priority = {"error": Status.BAD_INPUT, "timeout": Status.TIMEOUT, "found": Status.FOUND}
    return next((code for name, code in by_priority.items() if name in statuses), Status.ABSENT)


class Command(click.Command):
    """Its function takes the parsed values, and returns the exit status."""

    def __init__(
        self,
        name: str,
        function: Callable[[Values], Status],
        arguments: Sequence[click.Argument],
        sections: Sections,
    ) -> None:
        options = [option for section in sections.values() for option in section]
        super().__init__(name, params=[*arguments, *options], help=inspect.getdoc(function))
        self._function, self._sections = function, sections

    def invoke(self, ctx: click.Context) -> None:
        status = self._function(ctx.params)
        # After the answer, so that a failure is still told in one line.
        for note in ctx.meta.get(NOTES, ()):
            click.echo(click.style(note, dim=True), err=True)
        ctx.exit(status)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, options in self._sections.items():
            if records := [record for o in options if (record := o.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(records)


def command(
    name: str, arguments: Sequence[click.Argument], sections: Sections
) -> Callable[[Callable[[Values], Status]], Command]:
    return lambda function: Command(name, function, arguments, sections)


class Group(click.Group):
    def __init__(
        self, name: str, sections: Mapping[str, Sequence[click.Command]], **settings: Any
    ) -> None:
        super().__init__(name, [each for group in sections.values() for each in group], **settings)
        self._sections = sections

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in self._sections.items():
            with formatter.section(title):
                formatter.write_dl([(f"{c.name:<15}", c.get_short_help_str(76)) for c in commands])

    def invoke(self, ctx: click.Context) -> Any:
        sys.set_int_max_str_digits(0)  # counts are exact, however long
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("default", MotifplugWarning)
            warnings.showwarning = lambda message, *_, **__: self._tell(ctx, "warning", message)
            try:
                return super().invoke(ctx)
            except (click.ClickException, click.exceptions.Exit):
                raise
            except (Exception, KeyboardInterrupt) as failure:
                raise click.exceptions.Exit(self._fail(ctx, failure)) from failure

    def _fail(self, ctx: click.Context, failure: BaseException) -> Status:
        if isinstance(failure, KeyboardInterrupt | click.Abort):
            click.echo("interrupted", err=True)
            return Status.INTERRUPTED
        if isinstance(failure, BrokenPipeError):
            # Otherwise Python's last flush would fail, and complain, once more.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return Status.BROKEN_PIPE
        is_expected = isinstance(failure, MotifplugError | MemoryError | OSError)
        if isinstance(failure, InternalError) or not is_expected:
            traceback.print_exception(failure)  # a fault of ours must not look like "absent"
            return Status.INTERNAL_ERROR
        self._tell(ctx, "error", str(failure) or "out of memory")
        is_timeout = isinstance(failure, TimeoutError) and isinstance(failure, MotifplugError)
        return Status.TIMEOUT if is_timeout else Status.BAD_INPUT

    def _tell(self, ctx: click.Context, kind: str, message: object) -> None:
        from motifplug._model.text import printable

        running = self.commands.get(ctx.invoked_subcommand or "", self)
        line = in_command_line_terms(" ".join(str(message).splitlines()), running)
        label = click.style(f"{kind}:", fg="red" if kind == "error" else "yellow", bold=True)
        click.echo(f"{label} {printable(line)}", err=True)


def in_command_line_terms(message: str, running: click.Command) -> str:
    """Respell the Python calls and keywords in a message: ``header=False`` is ``--header no``."""
    options = {p.name: p for p in running.params if isinstance(p, click.Option)}

    def respelled(match: re.Match[str]) -> str:
        name, value = match[1], match[2]
        if name in COMMAND_OF_CALL and not value:
            return f"`motifplug {COMMAND_OF_CALL[name]}`"
        if name not in options or not (value or "_" in name):
            return match[0]
        flag = max(options[name].opts, key=len)
        if not value or (options[name].is_flag and value in ("=", "=True")):
            return flag
        if value == "=" and match.string[match.end() :][:1] in ("", " ", ",", ";", ")", "."):
            return flag
        return f"{flag} " + {"=": "", "=True": "yes", "=False": "no", "=None": "all"}[value]

    message = _PYTHON_SPELLING.sub(respelled, message)
    for python, spelled in _PHRASES.items():
        message = message.replace(python, spelled)
    return message
