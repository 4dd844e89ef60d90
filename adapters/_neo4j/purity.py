"""Tells whether the user's own Cypher can give another answer while the data stays the same.

It errs on the side of "it can": whatever looks like a call must be on the list below.
"""

import re

from motifplug.adapters._color_specs import Via

_PURE_FUNCTIONS = """
    abs acos all any asin atan atan2 avg btrim ceil char_length character_length coalesce collect
    cos cot count degrees duration duration.between duration.indays duration.inmonths
    duration.inseconds e elementid endnode exists exp floor haversin head id isempty isnan keys
    labels last left length log log10 lower ltrim max min nodes none normalize nullif
    percentilecont percentiledisc pi point point.distance point.withinbbox properties radians
    range reduce relationships replace reverse right round rtrim shortestpath allshortestpaths
    sign sin single size split sqrt startnode stdev stdevp substring sum tail tan toboolean
    tobooleanlist tobooleanornull tofloat tofloatlist tofloatornull tointeger tointegerlist
    tointegerornull tolower tostring tostringlist tostringornull toupper trim type upper valuetype
    vector.similarity.cosine vector.similarity.euclidean"""
_KEYWORDS = """and by call case contains distinct else in limit match not or return shortest skip
    then unwind when where with xor"""
_MAY_PRECEDE_A_BRACKET = frozenset(f"{_PURE_FUNCTIONS} {_KEYWORDS}".split())

_TEXT = re.compile(r"""//[^\n\r]*|/\*.*?\*/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`""", re.S)
# These read the clock, unless they are given a text or a property, which cannot be a map.
_FIXED_TIME = re.compile(
    r"(?<![\w.])(?:date|(?:local)?(?:date)?time) ?\((?= ?(?:''|[nmrt]\.[\w`]+) ?\))"
)
_CALL = re.compile(r"([\w`.]+) ?\(")
# Procedures need no brackets; files, other databases and the server's state change by themselves.
_OUTSIDE = re.compile(
    r"(?<![\w.:$])(?:call [\w`]|load csv|(?:use|show) |current_(?:date|time)|local_(?:date)?time)"
)


def is_pure(cypher: str | None) -> bool:
    if cypher is None:
        return True
    if "\\u" in cypher.lower():  # such an escape can spell anything, even a quote
        return False
    code = _TEXT.sub(lambda text: {"/": " ", "`": "``"}.get(text[0][0], "''"), cypher).lower()
    code = re.sub(r" ?\. ?", ".", " ".join(code.split()))
    calls = _CALL.findall(_FIXED_TIME.sub(" and (", code))
    return _MAY_PRECEDE_A_BRACKET.issuperset(calls) and not _OUTSIDE.search(code)


def is_pure_color(color: object) -> bool:
    """Whether the colors from this source change only with the data."""
    return not isinstance(color, Via) or is_pure(color.where)
