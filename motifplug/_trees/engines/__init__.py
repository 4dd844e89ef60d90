"""The engines that find copies of a tree, and those that rank paths by weight."""

from motifplug._runtime.planner import Planner
from motifplug._trees.engines.color_coding import ColorCoding
from motifplug._trees.engines.find_tree import FindTree
from motifplug._trees.engines.lightest import LightestByColors, LightestBySearch, Ranked
from motifplug._trees.engines.question import Question
from motifplug._trees.engines.search import Search
from motifplug._trees.engines.sieve import Sieve

LEAD_PER_SECOND = 12e6

PLANNER: Planner[Question, list[int]] = Planner(
    {"search": Search, "find-tree": FindTree, "color-coding": ColorCoding, "sieve": Sieve},
    LEAD_PER_SECOND,
)
BY_WEIGHT: Planner[Ranked, None] = Planner(
    {"search": LightestBySearch, "color-coding": LightestByColors}, LEAD_PER_SECOND
)
