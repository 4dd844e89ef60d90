"""The engines of modules. They share one best tree and one bound."""

from motifplug._modules.engines.question import Question
from motifplug._modules.engines.search import Search
from motifplug._modules.engines.subsets import Subsets
from motifplug._runtime.planner import Planner

PLANNER: Planner[Question, None] = Planner({"search": Search, "subsets": Subsets})
