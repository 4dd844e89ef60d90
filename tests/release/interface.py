"""The public interface as plain data. `python -m tests.release.interface` records what is new."""

import inspect
import json
from pathlib import Path

import motifplug as mp
from motifplug._cli import main
from motifplug._runtime.run import Options

RECORD = Path(__file__).with_name("interface.json")
# Users get these from motifplug, and never call their constructors.
NOT_CONSTRUCTED = (mp.BatchResult, mp.ColoredGraph, mp.Explanation, mp.Progress, mp.Significance)


def promises():
    """One line for each thing that a program may rely on."""
    for name in mp.__all__:
        yield from _of_value(name, getattr(mp, name))
    yield from (f"option {name}" for name in Options.__optional_keys__)
    for name, command in main.commands.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        yield f"motifplug {name} {' '.join(f'{a.name}:{a.nargs}' for a in arguments)}".strip()
        for option in (each for each in command.params if each not in arguments):
            needs = "" if option.is_flag else " VALUE" * option.nargs
            yield from (f"motifplug {name} {flag}{needs}" for flag in option.opts)


def _of_value(name, value):
    yield name
    if inspect.isclass(value):
        yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
        members = {*vars(value), *getattr(value, "__annotations__", ())}
        for member in (member for member in members if not member.startswith("_")):
            attribute = getattr(value, member, None)
            yield from _of_value(f"{name}.{member}", callable(attribute) and attribute)
        if issubclass(value, Exception) or value in NOT_CONSTRUCTED:
            return
    if callable(value):
        yield from _of_parameters(name, inspect.signature(value).parameters.values())


def _of_parameters(name, parameters):
    required = []
    for place, each in enumerate(parameters):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD, each.VAR_POSITIONAL):
            yield f"{name}: argument {place} is {each.name}"
        if each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL, each.POSITIONAL_ONLY):
            yield f"{name}: {each.name} is {each.kind.description}"
        elif each.default is each.empty:
            required.append(each.name)
        else:
            yield f"{name}: {each.name}={each.default!r}"
    yield f"{name}: requires ({', '.join(required)})"


def recorded():
    return set(json.loads(RECORD.read_text()))


if __name__ == "__main__":
    RECORD.write_text(json.dumps(sorted(recorded() | set(promises())), indent=0) + "\n")
