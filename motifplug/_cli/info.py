"""The `info` command."""

import json
import platform

import click

import motifplug as mp
from motifplug._cli.frame import Status, Values, command
from motifplug._cli.options import JSON


@command("info", [], {"Options": [JSON]})
def info(values: Values) -> Status:
    """Show the version, cores, memory limit and vector kernel."""
    from motifplug._base import limits
    from motifplug._model.text import aligned
    from motifplug._runtime import kernels

    facts = {
        "version": mp.__version__,
        "python": platform.python_version(),
        "machine": f"{platform.system()} {platform.machine()}",
        "cores": limits.usable_cores(),
        "memory_limit": limits.memory_limit(),
        "kernel": kernels.chosen_kernel(),
        "kernels": kernels.usable_kernels(),
    }
    if values["json"]:
        click.echo(json.dumps(facts))
    else:
        memory = limits.format_bytes(limits.memory_limit())
        shown = facts | {
            "memory_limit": f"{memory} (MOTIFPLUG_MEMORY sets it)",
            "kernels": f"{', '.join(kernels.usable_kernels())} (MOTIFPLUG_KERNEL forces one)",
        }
        click.echo("\n".join(aligned((k.replace("_", " "), v) for k, v in shown.items())))
    return Status.FOUND
