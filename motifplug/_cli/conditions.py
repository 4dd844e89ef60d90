"""The flags that put conditions on a pattern. Their text is compared, and never run as Python."""

import operator
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

from motifplug._base.errors import InputError, suggest
from motifplug._cli.frame import Values
from motifplug._cli.parameters import flag, option

if TYPE_CHECKING:
    from motifplug._cli.source import Source

OPTIONS = (
    option(
        "--node-condition",
        "NODE=TEST",
        "What a node of PATTERN must meet: 'score >= 0.5', @FILE of keys, or on Neo4j Cypher on n.",
        many=True,
    ),
    option("--edge-condition", "A,B=TEST", "The same for an edge; on Neo4j it is r.", many=True),
    option("--forbid", "A,B", "Nodes of PATTERN that must have no edge from A to B.", many=True),
    flag("--copies", "Take each copy once, whatever the symmetries of PATTERN."),
)

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    **dict.fromkeys(("==", "="), operator.eq),
    **dict.fromkeys(("!=", "<>"), operator.ne),
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_COMPARISON = re.compile(
    rf"""\s*(?:[nr]\.)?(?:`(?P<quoted>[^`]+)`|(?P<name>[\w.-]+))\s*(?P<sign>{"|".join(_OPERATORS)})
    \s*(?:'(?P<single>[^']*)'|"(?P<double>[^"]*)"|(?P<word>[^\s'"<>=!]+))(?:\s*$|\s+and\s+(?=\S))""",
    re.IGNORECASE | re.VERBOSE,
)

Test = Callable[[Mapping[str, Any]], bool]


def condition_keywords(values: Values, source: "Source", pattern: Any) -> dict[str, Any]:
    """The arguments that the flags stand for. `pattern` is its GraphData."""
    from motifplug._batch.slots import Spellings

    names = Spellings(pattern.keys)

    def node(text: str) -> Hashable | None:
        return names(text) if (text := text.strip()) in names else None

    def pair(text: str) -> Hashable | None:
        found = ((node(first), node(second)) for first, second in _cuts(text, ","))
        return next((ends for ends in found if None not in ends), None)

    def grouped(flag: str, form: str, part: Callable[[str], Any]) -> dict[Any, list[str]]:
        tests = defaultdict(list)
        for text in values.get(flag[2:].replace("-", "_")) or ():
            cuts = _cuts(text, "=") if "=" in form else [(text, "")]
            found = [(part(name), test) for name, test in cuts if part(name) is not None]
            if not found:
                hint = suggest(re.split("[=,]", text)[0], pattern.keys)
                raise InputError(f"{flag} takes {form} with nodes of PATTERN, not {text!r}{hint}")
            tests[found[0][0]].append(found[0][1].strip())
        return tests

    on_nodes = grouped("--node-condition", "NODE=TEST", node).items()
    on_edges = grouped("--edge-condition", "A,B=TEST", pair).items()
    if values.get("copies") and values.get("distinct"):
        raise InputError("give either --copies or --distinct")
    keywords = {
        "where": {name: _on_nodes(texts, source) for name, texts in on_nodes},
        "edge_where": {ends: _all_of(texts, source) for ends, texts in on_edges},
        "forbid": list(grouped("--forbid", "A,B", pair)),
        "distinct": values.get("copies") and "copies",
    }
    return {name: value for name, value in keywords.items() if value}


def has_cypher(keywords: Mapping[str, Any]) -> bool:
    tests = (*keywords.get("where", {}).values(), *keywords.get("edge_where", {}).values())
    return any(isinstance(test, str) for test in tests)


def _cuts(text: str, mark: str) -> list[tuple[str, str]]:
    """A name may hold the mark too, so each place is tried."""
    return [(text[:at], text[at + 1 :]) for at, char in enumerate(text) if char == mark]


def _on_nodes(texts: list[str], source: "Source") -> set[Hashable] | Test | str:
    files = [text for text in texts if text.startswith("@")]
    if not files:
        return _all_of(texts, source)
    if len(files) < len(texts):
        raise InputError("--node-condition takes, for one node, either files of keys or tests")
    return set.intersection(*(set(source.listed_keys([file])) for file in files))


def _all_of(texts: list[str], source: "Source") -> Test | str:
    if source.database is not None:
        return " AND ".join(f"({text}\n)" for text in texts) if len(texts) > 1 else texts[0]
    tests = [test for text in texts for test in _comparisons(text)]
    return lambda attributes: all(test(attributes) for test in tests)


def _comparisons(text: str) -> list[Test]:
    tests, start = list[Test](), 0
    while not tests or start < len(text):
        if not (found := _COMPARISON.match(text, start)):
            raise InputError(
                f"cannot read the condition {text!r}; for a file, write comparisons such as "
                "\"score >= 0.5 and effect = 'inhibits'\", or @FILE for a node's keys"
            )
        tests.append(_comparison(found))
        start = found.end()
    return tests


def _comparison(found: re.Match[str]) -> Test:
    name, compare = found["quoted"] or found["name"], _OPERATORS[found["sign"]]
    text = found["word"] or found["single"] or found["double"] or ""
    is_number = re.fullmatch(_NUMBER, text, re.IGNORECASE) is not None
    is_order = compare not in (operator.eq, operator.ne)

    def holds(value: Any) -> bool:
        if isinstance(value, bool):
            return bool(compare(str(value).lower(), text.lower()))
        if isinstance(value, Real) and is_number:
            return bool(compare(value, float(text)))
        if is_order and (isinstance(value, Real) or (is_number and found["word"])):
            raise InputError(f"cannot compare {name}, which holds {value!r}, with {text!r}")
        return bool(compare(str(value), text))

    def test(attributes: Mapping[str, Any]) -> bool:
        """As in Cypher, a missing value meets no comparison. Of several, any may."""
        own = cell if isinstance(cell := attributes[name], list) else [cell]
        present = [value for value in own if value is not None and value == value]
        return bool(present) and (all if compare is operator.ne else any)(map(holds, present))

    return test
