"""The `info` command."""

import json
import platform

import click

import motifplug as mp
from motifplug._cli.frame import Status, Values, command
from motifplug._cli.options import JSON


@command("info", [], {"Options": [JSON]})
def info(values: Values) -> Status:
    """Show the version, cores, memory limit, vector kernel and GPUs."""
    from motifplug._base import limits
    from motifplug._model.text import aligned
    from motifplug._runtime import cuda, kernels

    try:
        gpus, why_none = cuda.card_names(), ""
    except mp.MotifplugError as error:
        gpus, why_none = [], f"none: {error}"
    facts = {
        "version": mp.__version__,
        "python": platform.python_version(),
        "machine": f"{platform.system()} {platform.machine()}",
        "cores": limits.usable_cores(),
        "memory_limit": limits.memory_limit(),
        "kernel": kernels.chosen_kernel(),
        "kernels": kernels.usable_kernels(),
        "gpus": {f"cuda:{number}": name for number, name in enumerate(gpus)},
    }
    if values["json"]:
        click.echo(json.dumps(facts))
    else:
        memory = limits.format_bytes(limits.memory_limit())
        shown = facts | {
            "memory_limit": f"{memory} (MOTIFPLUG_MEMORY sets it)",
            "kernels": f"{', '.join(kernels.usable_kernels())} (MOTIFPLUG_KERNEL forces one)",
            "gpus": why_none or ", ".join(f"{name} (cuda:{n})" for n, name in enumerate(gpus)),
        }
        click.echo("\n".join(aligned((k.replace("_", " "), v) for k, v in shown.items())))
    return Status.FOUND
