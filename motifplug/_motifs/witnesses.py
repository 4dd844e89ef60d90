"""Turns a node set into a checked witness, with the cost that its query ranks by."""

from dataclasses import replace

from motifplug._base.errors import InternalError
from motifplug._model.result import Witness
from motifplug._motifs.by_edits import EditCosts
from motifplug._motifs.check import check_weight, check_witness
from motifplug._motifs.instance import Nodes
from motifplug._motifs.problem import MotifProblem


def costed_by_gaps(problem: MotifProblem, nodes: Nodes) -> Witness:
    return replace(_occurrence(problem, nodes), cost=len(nodes) - problem.instance.fill)


def costed_by_weight(problem: MotifProblem, nodes: Nodes) -> Witness:
    witness = _occurrence(problem, nodes)
    check_weight(problem, witness, nodes)
    return witness


def costed_by_empty_slots(problem: MotifProblem, nodes: Nodes) -> Witness:
    witness, slots = problem.witness(nodes, fullest=True)
    check_witness(problem, witness, nodes, slots, least_filled=1, most_gaps=problem.instance.gaps)
    if problem.instance.graph.weights is not None or problem.role_cost:
        check_weight(problem, witness, nodes)
    return replace(witness, cost=len(problem.motif) - _filled(slots))


def costed_by_edits(problem: MotifProblem, nodes: Nodes, costs: EditCosts) -> Witness:
    witness, slots = problem.witness(nodes)
    size, filled = len(nodes), _filled(slots)
    padding = costs.pays_to_pad(size)
    check_witness(problem, witness, nodes, slots, least_filled=0, most_gaps=size, padding=padding)
    if not costs.allows(size, filled):
        raise InternalError("a motif witness has the wrong size, or needs too costly an edit")
    return replace(witness, cost=costs.cost(size, filled))


def costed_by_components(problem: MotifProblem, nodes: Nodes) -> Witness:
    witness, slots = problem.witness(nodes)
    parts, fill = len(nodes) - len(witness.edges), len(problem.motif)
    check_witness(problem, witness, nodes, slots, least_filled=fill, most_gaps=0, components=parts)
    return replace(witness, cost=parts)


def _occurrence(problem: MotifProblem, nodes: Nodes) -> Witness:
    witness, slots = problem.witness(nodes)
    fill, gaps = problem.instance.fill, problem.instance.gaps
    check_witness(problem, witness, nodes, slots, least_filled=fill, most_gaps=gaps)
    return witness


def _filled(slots: list[int]) -> int:
    return sum(slot >= 0 for slot in slots)
