"""The engines that match a pattern. The DP races the search where the host is narrow."""

from motifplug._runtime.planner import Planner
from motifplug._subgraphs.engines.layering import Layering
from motifplug._subgraphs.engines.question import Question
from motifplug._subgraphs.engines.search import Search
from motifplug._subgraphs.engines.tables import IsoTriple

PLANNER: Planner[Question, list[int]] = Planner(
    {"search": Search, "iso-triple": IsoTriple, "layering": Layering}
)
