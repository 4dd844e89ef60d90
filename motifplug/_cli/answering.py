"""From a command's values to a query, and from its answer to the screen, files and the database."""

import functools
import json
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import click

import motifplug as mp
from motifplug._base.atomic_file import atomic_file
from motifplug._base.errors import InputError, OutOfTime, SourceError, warn
from motifplug._base.extras import import_extra
from motifplug._cli import database
from motifplug._cli.frame import Status, Values
from motifplug._cli.options import plain_keywords
from motifplug._cli.parameters import is_given
from motifplug._cli.source import Source
from motifplug._model.result import Result, result_table, result_text
from motifplug._output import paths
from motifplug._output.edge_table import edge_table
from motifplug._output.spreadsheet import write_table
from motifplug.adapters._sources import checked_tag

_RESULT_SUFFIXES = (*paths.TABLE_SUFFIXES, ".json", *paths.GRAPH_SUFFIXES)
_INPUT_FILES = ("source", "colors", "pattern", "pattern_colors", "role_cost", "motifs")
_KEY_LISTS = ("include", "exclude", "from", "to")
_STATUS_OF = {"found": Status.FOUND, "absent": Status.ABSENT, "timeout": Status.TIMEOUT}
_ONLY_WHEN_RUN = ("output", "edge_table", "plot", "tag", "scheduler")
_DEFAULT_TAG = "witness"
_SCHEDULER_SECONDS = 10


class Question:
    """One command's query. What would fail after the search is refused here, before it."""

    def __init__(self, values: Values, suffixes: tuple[str, ...] = _RESULT_SUFFIXES) -> None:
        self.values = values
        inputs = [values.get(name) for name in _INPUT_FILES]
        inputs += [key[1:] for name in _KEY_LISTS for key in values.get(name, ()) if key[:1] == "@"]
        self.outputs = {
            path: paths.output_suffix(path, suffixes, inputs) for path in values.get("output", ())
        }
        if values.get("plot") is not None:
            paths.output_suffix(values["plot"], paths.PICTURE_SUFFIXES, inputs)
            import_extra("matplotlib", "plot")
        elif values.get("plot_top") is not None:
            raise InputError("--plot-top says how many paths --plot draws, which is missing")
        if values.get("edge_table") is not None:
            paths.output_suffix(values["edge_table"], paths.TABLE_SUFFIXES, inputs)
        self._writes_graph = bool(set(self.outputs.values()) & set(paths.GRAPH_SUFFIXES))
        if values.get("tag") is not None:
            checked_tag(values["tag"])
            if not (self._writes_graph or database.is_address(values["source"])):
                raise InputError("the source file is never changed; with --tag, add -o OUT.graphml")
        self.source = Source(values)

    def keywords(self) -> dict[str, Any]:
        values, source = self.values, self.source
        keywords = plain_keywords(values)
        for name in ("include", "exclude"):
            if values.get(name):
                keywords[name] = source.listed_keys(values[name])
        if values.get("role_score") is not None:
            if values.get("role_cost") is not None:
                raise InputError("--role-cost and --role-score both price the roles; give one")
            keywords["role_cost"] = mp.Confidence(values["role_score"])
        elif values.get("role_cost") is not None:
            keywords["role_cost"] = _role_costs(values["role_cost"], source, values)
        if values.get("scheduler") is not None and not values.get("explain"):
            keywords["executor"] = _connect(values["scheduler"])
        return keywords

    def warn_of_idle_options(self, call: str, keywords: Mapping[str, Any]) -> None:
        """One set of options may describe a graph to all commands, so these are no errors."""
        idle = list(_ONLY_WHEN_RUN) if self.values.get("explain") else []
        idle += ["no_mark", "no_matches"] if self.source.database is None else []
        by_color = any(map(self.values.get, ("from_color", "to_color", "reads_colors")))
        if not self._writes_graph:
            if not ("motif" in call or call == "min_components" or "color" in keywords or by_color):
                idle += ["colors", "color", "color_by_label", "via"]
            idle += [] if "weight" in keywords else ["weight", "confidence"]
            idle += (
                [] if "edge_color" in keywords or self.values.get("plot_top") else ["edge_color"]
            )
            idle += [] if "output" in self.values or call == "motif_nodes" else ["display"]
        for name in (name for name in idle if is_given(self.values.get(name))):
            warn(f"--{name.replace('_', '-')} has no effect on this question")

    def answer(
        self,
        call: str,
        arguments: tuple[Any, ...],
        keywords: Mapping[str, Any],
        report: Callable[[Any], Status] | None = None,
    ) -> Status:
        """Explain or run the call. `report` tells a plain value; a Result needs none."""
        explains = self.values.get("explain")
        ask = functools.partial(mp.explain, call) if explains else getattr(mp, call)
        try:
            answer: Any = ask(*arguments, **keywords)
        except OutOfTime:
            self.show("timeout: no answer yet", {"status": "timeout"})
            return Status.TIMEOUT
        self.warn_of_idle_options(call, keywords)
        if explains:
            self.show(str(answer), answer.to_dict())
            return Status.FOUND
        return (report or self._report_result)(answer)

    def show(self, text: str, document: object) -> None:
        if self.values["json"]:
            click.echo(json.dumps(document))
        elif text:
            click.echo(text)

    def show_value(self, text: str, fields: Mapping[str, Any], *, found: bool = True) -> Status:
        status = "found" if found else "absent"
        self.show(text, {"status": status, **fields})
        return _STATUS_OF[status]

    def _report_result(self, result: Result) -> Status:
        try:
            if self.values["json"]:
                self.show("", result.to_dict())
            else:
                click.echo(_emphasized(result_text(result, whole=True), result.status))
        finally:  # a reader that closes the pipe early must not cost the files
            self._store(result)
        return _STATUS_OF[result.status]

    def _store(self, result: Result) -> None:
        for path, suffix in self.outputs.items():
            if suffix in paths.TABLE_SUFFIXES:
                write_table(result_table(result), path)
            elif suffix == ".json":
                with atomic_file(path) as draft:
                    draft.write_text(f"{json.dumps(result.to_dict())}\n", encoding="utf-8")
            else:
                tag = self.values.get("tag") or _DEFAULT_TAG
                mp.write_graph(self.source.pulled, path, {tag: result})
        if self.values.get("edge_table") is not None:
            write_table(edge_table(result), self.values["edge_table"])
        if self.source.database is not None:
            database.tag_result(self.source.database, result, self.values)
        if (plot := self.values.get("plot")) is not None:
            if result and self.values.get("plot_top") is not None:
                mp.draw_paths(self.source.pulled, result, plot, top=self.values["plot_top"])
            elif result:
                mp.draw(self.source.pulled, result, plot)
            else:
                warn(f"there is no witness to draw, so {plot} was not written")


def _emphasized(text: str, status: str) -> str:
    color = {"found": "green", "absent": None, "timeout": "yellow"}[status]
    return click.style(status, fg=color, bold=True) + text.removeprefix(status)


def _connect(address: str) -> Any:
    distributed = import_extra("distributed", "dask")
    try:
        # A Client that fails on a malformed address prints a traceback as it is collected.
        distributed.comm.get_address_host_port(address)
        client = distributed.Client(address, timeout=_SCHEDULER_SECONDS, set_as_default=False)
    except (OSError, ValueError, NotImplementedError) as error:
        raise SourceError(f"cannot reach a Dask scheduler at {address!r}: {error}") from error
    click.get_current_context().call_on_close(client.close)
    if not client.nthreads():
        click.echo(f"waiting for a worker to join {address}", err=True)
    return client


def _role_costs(path: str, source: Source, values: Values) -> dict[tuple[Hashable, ...], float]:
    from motifplug.adapters._files import numbers, read_rows

    rows = read_rows(path, encoding=values["encoding"])
    for line, cells in rows:
        if len(cells) < 3 or cells[2].lower() in numbers.MISSING:
            raise InputError(f"{path}, line {line}: expected a node, a color and a cost")
    if not numbers.is_number(rows[0].cells[2]):
        del rows[0]  # the header
    try:
        costs = numbers.parse_numbers([row.cells[2] for row in rows], values["decimal"])
    except numbers.NotANumber as fault:
        raise InputError(f"{path}, line {rows[fault.row].line}: {fault.problem}") from None
    keys = source.keys([row.cells[0] for row in rows])
    color_of = source.color_spellings({row.cells[1] for row in rows})
    return {
        (key, color_of(row.cells[1])): cost
        for key, row, cost in zip(keys, rows, costs.tolist(), strict=True)
    }
