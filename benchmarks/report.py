"""Writes each topic's sections into benchmarks/results/TOPIC.md, in place of the last run."""

import importlib
import platform
import re
import textwrap
from pathlib import Path

from benchmarks.harness import ROOT, Plot, Section, Settings
from motifplug._base.limits import usable_cores
from motifplug._runtime.kernels import chosen_kernel
from tools.neo4j_server import ToolMissing

RESULTS = ROOT / "benchmarks" / "results"


def run_topic(topic: str, settings: Settings) -> str:
    """Measure and publish, and return what to print."""
    try:
        sections = importlib.import_module(f"benchmarks.{topic}").run(settings)
    except ToolMissing as missing:
        return f"{topic}: skipped, since {missing}"
    if not sections:
        return f"{topic}: skipped, since its peer, its data or its GPU is absent"
    if not settings.quick:
        publish(topic, sections)
    return f"{markdown(topic, sections)}\n\n{verdicts(sections)}\n"


def markdown(topic: str, sections: list[Section]) -> str:
    source = (
        f"Measured by `make bench ARGS={topic}` on {_processor()}, {usable_cores()} cores, "
        f"kernel `{chosen_kernel()}`, Python {platform.python_version()}."
    )
    return "\n\n".join([f"# {topic}", _wrapped(source), *map(_section, sections)])


def verdicts(sections: list[Section]) -> str:
    """For whoever runs the benchmark. The tables keep to what was measured."""
    return "\n".join(
        f"{'met' if target.met else 'MISSED'}: {target.claim}. Measured: {target.measured}."
        for section in sections
        for target in section.targets
    )


def publish(topic: str, sections: list[Section]) -> None:
    (RESULTS / f"{topic}.md").write_text(f"{markdown(topic, sections)}\n")
    for section in sections:
        if section.plot:
            _draw(section.plot)


def _section(section: Section) -> str:
    parts = [f"## {section.title}", _wrapped(section.method)]
    if section.rows:
        rows = [section.columns, ["---"] * len(section.columns), *section.rows]
        parts.append("\n".join(f"| {' | '.join(map(str, row))} |" for row in rows))
    if section.plot:
        parts.append(f"![{section.title}]({section.plot.name}.png)")
    return "\n\n".join(parts)


def _wrapped(text: str) -> str:
    paragraphs = text.split("\n\n")
    return "\n\n".join(
        textwrap.fill(" ".join(p.split()), 100, break_on_hyphens=False) for p in paragraphs
    )


def _processor() -> str:
    named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return named[1] if named else platform.machine()


def _draw(plot: Plot) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for name, points in plot.lines.items():
        axes.plot(*zip(*points, strict=True), marker="o", label=name)
    axes.set(xlabel=plot.x_label, ylabel=plot.y_label, yscale="log")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", fontsize="small", frameon=False)
    figure.savefig(RESULTS / f"{plot.name}.png", dpi=100)
