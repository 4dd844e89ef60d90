"""The engines that match a pattern. The DP races the search where the host is narrow."""

from motifplug._runtime.planner import STEPS_PER_SECOND, Planner
from motifplug._subgraphs.engines.formulas import Formulas
from motifplug._subgraphs.engines.layering import Layering
from motifplug._subgraphs.engines.question import Question
from motifplug._subgraphs.engines.search import Search
from motifplug._subgraphs.engines.tables import IsoTriple

PLANNER: Planner[Question, list[int]] = Planner(
    {"search": Search, "iso-triple": IsoTriple, "layering": Layering, "formulas": Formulas},
    # In a dense host the formulas are slow, and the search may find at once that nothing fits.
    lead_per_second=STEPS_PER_SECOND / 16,
)
