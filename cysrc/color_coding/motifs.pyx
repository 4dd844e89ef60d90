"""The Python side of color_coding/trials.hpp."""

from libc.stdint cimport int32_t, uint64_t
from libcpp cimport bool as cbool
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.color_coding.slot_classes cimport SlotClasses, classes_of


cdef extern from "color_coding/memory.hpp" namespace "mp" nogil:
    cdef cppclass MemoryShare:
        double limit
        int copies


cdef extern from "color_coding/trials.hpp" namespace "mp::color_coding" nogil:
    cdef cppclass Key:
        uint64_t bits, counts

    cdef cppclass Problem:
        Csr graph
        SlotClasses classes
        int fill, max_size, components, spare_slots
        cbool stop_at_first
        vector[Key] class_keys
        uint64_t gap_count, bias, guards, filled_mask
        vector[int32_t] required
        vector[uint64_t] required_bits
        vector[double] floors
        double total_floor
        MemoryShare memory

    cdef cppclass Solution:
        double cost
        vector[int32_t] fillers, gaps

    cdef cppclass Group:
        vector[int32_t] nodes
        int labels, first_bit

    cdef cppclass Trials:
        vector[Group] groups
        cbool perfect
        uint64_t seed, first, count

    void run_trials(
        const Problem& problem, const Trials& trials, Solution& best, CControl& control
    ) except +raise_native_error


cdef void describe_problem(Problem& problem, object question) except *:
    cdef Key key
    instance, keys = question.instance, question.keys
    problem.graph = csr_of(instance.graph)
    if not question.weighted:
        problem.graph.weights = NULL
    problem.classes = classes_of(question.classes)
    problem.fill = instance.fill
    problem.max_size = instance.max_size
    problem.components = instance.components
    problem.spare_slots = question.classes.slot_count - instance.fill
    problem.stop_at_first = not question.weighted
    for bits, counts in zip(keys.class_bits, keys.class_counts):
        key.bits, key.counts = bits, counts
        problem.class_keys.push_back(key)
    problem.gap_count = keys.gap_count
    problem.bias = keys.bias
    problem.guards = keys.guards
    problem.filled_mask = keys.filled_mask
    problem.required = instance.required
    problem.required_bits = keys.required_bits
    problem.floors = question.floors
    problem.total_floor = question.total_floor


cdef void describe_groups(Trials& trials, object labeling, int first_bit) except *:
    cdef Group native
    cdef const int32_t[::1] nodes
    for group in labeling.groups:
        nodes = group.nodes
        native.nodes.assign(&nodes[0], &nodes[0] + nodes.shape[0])
        native.labels, native.first_bit = group.labels, first_bit
        trials.groups.push_back(native)
        first_bit += native.labels
    trials.perfect = labeling.perfect


def best_of_trials(question, labeling, seed, numbers, bound, memory, Control control):
    cdef Problem problem
    cdef Trials trials
    cdef Solution best
    describe_problem(problem, question)
    describe_groups(trials, labeling, question.keys.bits_used)
    problem.memory.limit, problem.memory.copies = memory
    trials.seed, trials.first, trials.count = seed, numbers.start, len(numbers)
    best.cost = bound
    with nogil:
        run_trials(problem, trials, best, control.native)
    return best.cost, best.fillers, best.gaps
