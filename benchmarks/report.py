"""Writes each topic's sections into docs/performance.md, between that topic's marks."""

import platform
import re
import textwrap
from pathlib import Path

from benchmarks.harness import ROOT, Plot, Section
from motifplug._base.limits import usable_cores
from motifplug._runtime.kernels import chosen_kernel

PAGE = ROOT / "docs" / "performance.md"


def markdown(topic: str, sections: list[Section]) -> str:
    source = (
        f"Measured by `make bench ARGS={topic}` on {_processor()}, {usable_cores()} cores, "
        f"kernel `{chosen_kernel()}`, Python {platform.python_version()}."
    )
    return "\n\n".join([_wrapped(source), *map(_section, sections)])


def publish(topic: str, sections: list[Section]) -> None:
    start, end = f"<!-- {topic} -->", f"<!-- end of {topic} -->"
    part = f"{start}\n{markdown(topic, sections)}\n{end}"
    page, count = re.subn(f"{start}.*?{end}", lambda _: part, PAGE.read_text(), flags=re.DOTALL)
    PAGE.write_text(page if count else f"{page}\n{part}\n")
    for section in sections:
        if section.plot:
            _draw(section.plot)


def _section(section: Section) -> str:
    parts = [f"### {section.title}", _wrapped(section.method)]
    if section.rows:
        rows = [section.columns, ["---"] * len(section.columns), *section.rows]
        parts.append("\n".join(f"| {' | '.join(map(str, row))} |" for row in rows))
    if section.plot:
        parts.append(f"![{section.title}](images/{section.plot.name}.png)")
    if section.targets:
        parts.append(
            "\n".join(
                f"- {'Met' if target.met else '**Missed**'}: {target.claim}. "
                f"Measured: {target.measured}."
                for target in section.targets
            )
        )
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
    figure.savefig(PAGE.parent / "images" / f"{plot.name}.png", dpi=100)
