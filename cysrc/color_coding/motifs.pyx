"""Runs the DP of subtrees.pxi under numbered labelings.

A trial depends only on its number and the seed, so any worker can run any of them.
"""

from libc.stdint cimport SIZE_MAX, int32_t, uint8_t, uint64_t
from libcpp.vector cimport vector as checked_vector

from motifplug._native.color_coding.families cimport Family, FamilyView, fill_member
from motifplug._native.color_coding.slot_classes cimport classes_of
from motifplug._native.runtime.bits cimport only
from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.csr cimport csr_of
from motifplug._native.runtime.random cimport Random
from motifplug._native.runtime.vector cimport vector

include "subtrees.pxi"
include "pruning.pxi"

# Nodes that could be mistaken for one another, and the bits of the key that tell them apart.
cdef struct Group:
    const int32_t* nodes
    size_t size
    int labels, first_bit
    FamilyView family


cdef cppclass Trials:
    vector[Group] groups
    bint perfect  # run through the product of one perfect family for each group
    uint64_t seed, first, count


def best_of_trials(question, labeling, seed, numbers, bound, memory, Control control):
    cdef Subtrees tables
    cdef Trials trials
    describe_question(&tables, question)
    tables.memory.limit, tables.memory.copies = memory
    tables.best_cost, tables.pacer = bound, Pacer(control.native)
    trials.perfect, trials.seed = labeling.perfect, seed
    trials.first, trials.count = numbers.start, len(numbers)

    cdef const int32_t[::1] nodes
    cdef checked_vector[Group] groups
    cdef Group group
    cdef Family family
    families = []
    group.first_bit = question.keys.bits_used
    for described in labeling.groups:
        nodes = described.nodes
        group.nodes, group.size, group.labels = &nodes[0], nodes.shape[0], described.labels
        if trials.perfect:
            family = Family(False, group.size, group.labels, control)
            families.append(family)
            group.family = family.view
        groups.push_back(group)
        group.first_bit += group.labels
    trials.groups.swap(groups)
    with nogil:
        guarded(run_trials, &tables, &trials)
    return tables.best_cost, tables.fillers, tables.gaps


cdef void describe_question(Subtrees* tables, object question) except *:
    instance, keys = question.instance, question.keys
    tables.graph = csr_of(instance.graph)
    if not question.weighted:
        tables.graph.weights = NULL
    tables.classes = classes_of(question.classes)
    tables.K, tables.fill, tables.components = instance.max_size, instance.fill, instance.components
    tables.spare_slots = question.classes.slot_count - instance.fill
    tables.stop_at_first = not question.weighted
    tables.class_bits, tables.class_counts = keys.class_bits, keys.class_counts
    tables.gap_count, tables.filled_mask = keys.gap_count, keys.filled_mask
    tables.bias, tables.guards = keys.bias, keys.guards
    tables.required, tables.required_bits = instance.required, keys.required_bits
    tables.floors, tables.total_floor = question.floors, question.total_floor


cdef void run_trials(Subtrees* tables, Trials* trials) noexcept nogil:
    cdef vector[uint64_t] labels
    cdef uint64_t trial
    prepare(tables)
    labels.resize(tables.graph.nodes)
    for trial in range(trials.first, trials.first + trials.count):
        assign_labels(trials, trial, labels.data())
        # Narrow passes find most solutions that exist, and give the full pass a bound to prune by.
        if trial > 0 or not (settles(tables, labels, 8) or settles(tables, labels, 128)):
            settles(tables, labels, SIZE_MAX)
        if tables.is_done:
            return


cdef bint settles(Subtrees* tables, vector[uint64_t]& labels, size_t width) noexcept nogil:
    return improve(tables, labels.data(), width) or tables.is_done


cdef void assign_labels(Trials* trials, uint64_t trial, uint64_t* bits) noexcept nogil:
    cdef Random random = Random(trials.seed, trial)
    cdef vector[uint8_t] labels
    cdef Group group
    cdef size_t i
    for group in trials.groups:
        labels.resize(group.size)
        if trials.perfect:
            fill_member(group.family, trial % group.family.size, labels.data())
            trial //= group.family.size
        else:
            # Equal shares of the labels separate a set more often than independent draws do.
            for i in range(group.size):
                labels[i] = i % group.labels
            random.shuffle(labels.data(), group.size)
        for i in range(group.size):
            bits[group.nodes[i]] = only(group.first_bit + labels[i])
