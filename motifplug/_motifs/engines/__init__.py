"""The engines of the motif queries. Most queries fall to the search, and never import the rest."""

from motifplug._motifs.engines.question import Question
from motifplug._motifs.engines.search import SearchEngine
from motifplug._motifs.instance import Nodes
from motifplug._runtime.planner import STEPS_PER_SECOND, Planner

# The search leads for well under one run of the sieve, which is all that a present motif needs.
PLANNER: Planner[Question, Nodes] = Planner(
    {
        "search": SearchEngine,
        "sieve": f"{__name__}.sieve.engine:SieveEngine",
        "color-coding": f"{__name__}.color_coding:ColorCodingEngine",
        "tree": f"{__name__}.forest:ForestEngine",
    },
    lead_per_second=0.025 * STEPS_PER_SECOND,
)
