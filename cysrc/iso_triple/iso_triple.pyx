"""The iso-triple DP of Hajiaghayi, "Subgraph Isomorphism, log-Bounded Fragmentation and Graphs of
(Locally) Bounded Treewidth".

A state C is a multiset of parts of the pattern, attached to the slots of a bag. T(C) counts the
ways to map those parts below the node z of the host's nice decomposition, equal parts unordered.
T' and T'' are the tables of the children of z.

    leaf       T(nothing mapped) = 1
    introduce  T(C on its new slots) = T'(C)
    join       T(A + B) += T'(A) * T''(B)
    forget     T(C) += T'(C)                                        if slot 0 is unused
               T(rest + new part) += T'(touching + rest) * ways * (orderings of equal parts)

A state that holds the whole pattern leaves the table at once and adds to the total. At width w,
with k pattern nodes and fragmentation g, a table has at most k^(w+1) 2^g states; so the time is
linear in the host.
"""

from cython.operator cimport dereference, preincrement
from libc.stdint cimport INT32_MAX, SIZE_MAX, UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t
from libcpp cimport bool as cbool

from motifplug._native.runtime.algorithm cimport equal, lexicographical_compare, lower_bound, sort
from motifplug._native.runtime.arrays cimport vector_of
from motifplug._native.runtime.big_count cimport BigCount, integer_of
from motifplug._native.runtime.bits cimport (
    add_bit, count_bits, has_bit, lowest, only, popcount, prefetch, remove_bit, spread, words_for
)
from motifplug._native.runtime.control cimport CControl, Control, Pacer, guarded, over_limit
from motifplug._native.runtime.csr cimport Csr
from motifplug._native.runtime.hash_tables cimport NO_ID, PairCache, SequenceIds
from motifplug._native.runtime.ordered cimport map, set
from motifplug._native.runtime.vector cimport vector
from motifplug._native.subgraph_search.problem cimport (
    BATCH_FULL, FINISHED, PAUSED, TOO_LARGE, MatchingProblem, Outcome, Overlap, Problem
)
from motifplug._native.treewidth.elimination_tree cimport (
    FORGET, INTRODUCE, JOIN, LEAF, EliminationTree, NiceStep, nice_form
)

from motifplug._base.errors import LimitError

include "shapes.pxi"
include "states.pxi"
include "moves.pxi"
include "host.pxi"
include "derivations.pxi"


cdef cppclass Table:
    vector[State] states
    vector[BigCount] counts  # empty in a walk that only decides
    int forgotten


# Work is allowed in proportion to the host: each node of a walk earns a sixty-fourth of `most`.
cdef struct Allowance:
    uint64_t most  # pairs in one join, and steps at the outset
    uint64_t credit, ends


cdef struct Operand:
    Summary summary
    State state
    BigCount* count


# One pass up the decomposition, whose steps are a program for a stack of tables.
cdef cppclass Walk:
    Host* host
    States* states
    Allowance* allowance
    bint is_counting
    size_t z, entry, depth
    vector[Table] stack
    Table fresh
    vector[uint32_t] index  # by state: its place in `fresh`, if the entry there names it
    int least_size  # a smaller state would need more host nodes than are left
    State whole  # the whole pattern, once it is reached
    size_t whole_at  # one more than the last step that reached it
    BigCount total  # T(whole)
    vector[uint64_t] by_size
    vector[Operand] operands
    vector[Operand*] partners


cdef void leaf(Walk* walk) noexcept nogil:
    if walk.depth == walk.stack.size():
        walk.stack.emplace_back()
    cdef Table* table = &walk.stack[walk.depth]
    walk.depth += 1
    table.states.assign(1, NOTHING_MAPPED)
    table.counts.assign(walk.is_counting, BigCount(1))
    table.forgotten = 0


cdef void introduce(Walk* walk, int child) noexcept nogil:
    cdef Growth growth = growth_of(walk.host, child)
    cdef Table* table = &walk.stack[walk.depth - 1]
    cdef size_t c
    for c in range(table.states.size()):
        walk.states.pacer.step(2)
        table.states[c] = moved(walk.states, table.states[c], growth.slots, growth.name)


cdef bint join(Walk* walk, uint64_t until) noexcept nogil:
    """This and `forget` return false if they paused, to go on at `walk.entry`."""
    cdef Table* table = &walk.stack[walk.depth - 2]
    cdef Table* larger = table
    cdef Table* smaller = &walk.stack[walk.depth - 1]
    cdef size_t a
    if larger.states.size() <= smaller.states.size():
        larger, smaller = smaller, larger
    if not walk.entry:
        if larger.states.size() * smaller.states.size() > walk.allowance.most:
            over_limit("a join has too many pairs")
        begin_table(walk, larger.forgotten + smaller.forgotten)
        list_by_size(walk, smaller)
    for a in range(walk.entry, larger.states.size()):
        if walk.states.pacer.steps() >= until:
            walk.entry = a
            return False
        join_with_operands(walk, larger.states[a], count_at(walk, larger, a))
        require_credit(walk)
    end_table(walk, table)
    walk.depth -= 1
    return True


cdef inline void join_with_operands(Walk* walk, State a, BigCount* count_of_a) noexcept nogil:
    cdef States* states = walk.states
    cdef State both
    cdef Summary own = summary_of(states, a)[0]
    cdef int room = states.k - own.size - popcount(own.used)
    cdef Operand* operands = walk.operands.data()
    cdef Operand** partners = walk.partners.data()
    cdef size_t seen = 0, count = 0, operand_count = walk.operands.size()
    cdef Operand* b
    cdef BigCount* cell
    # Three short loops, since one long one would wait on mispredictions and cache misses.
    while seen < operand_count and operands[seen].summary.size <= room:
        partners[count] = &operands[seen]
        count += may_join(&own, &operands[seen].summary)
        seen += 1
    for b in partners[:count]:
        states.joins.prefetch(min(a, b.state), max(a, b.state))
    for b in partners[:count]:
        both = joined(states, a, b.state)
        if both == IMPOSSIBLE:
            continue
        cell = reach(walk, both)
        if cell:
            cell.add_product(count_of_a[0], b.count[0])
    states.pacer.step(2 + seen + 3 * count)


cdef inline void list_by_size(Walk* walk, Table* table) noexcept nogil:
    cdef size_t count = table.states.size(), rank
    cdef uint32_t b
    cdef Operand* operand
    walk.by_size.resize(count)
    walk.operands.resize(count)
    walk.partners.resize(count)
    for b in range(count):
        walk.by_size[b] = <uint64_t>summary_of(walk.states, table.states[b]).size << 32 | b
    sort(walk.by_size.data(), walk.by_size.data() + count)
    for rank in range(count):
        b = <uint32_t>walk.by_size[rank]
        operand = &walk.operands[rank]
        operand.state, operand.count = table.states[b], count_at(walk, table, b)
        operand.summary = summary_of(walk.states, operand.state)[0]


cdef bint forget(Walk* walk, int node, uint64_t until) noexcept nogil:
    cdef Table* table = &walk.stack[walk.depth - 1]
    cdef States* states = walk.states
    cdef size_t c
    cdef int count
    cdef bint may_go_on
    cdef State touching
    cdef Transition transition
    cdef BigCount* before = NULL
    cdef BigCount* cell
    if not walk.entry:
        begin_table(walk, table.forgotten + 1)
        enter_site(walk.host, node)
    for c in range(walk.entry, table.states.size()):
        may_go_on = not c or states.pacer.steps() < until
        count = list_transitions(walk.host, table.states[c]) if may_go_on else -1
        if count < 0:
            walk.entry = c
            return False
        if walk.is_counting and count:
            before, touching = &table.counts[c], states.records[table.states[c]].split.touching
            if states.records[touching].has_repeats:
                multiply_by_orderings(states, touching, before)
        for transition in walk.host.transitions.data()[:count]:
            cell = reach(walk, transition.result)
            if cell and transition.ways == 1:
                cell.add(before[0])
            elif cell:
                cell.add_product(before[0], BigCount(transition.ways))
    end_table(walk, table)
    return True


cdef inline BigCount* count_at(Walk* walk, Table* table, size_t place) noexcept nogil:
    return &table.counts[place] if walk.is_counting else NULL


cdef inline void begin_table(Walk* walk, int forgotten) noexcept nogil:
    walk.fresh.states.clear()
    walk.fresh.counts.clear()
    walk.fresh.forgotten = forgotten
    walk.least_size = walk.states.k - (walk.host.tree.size() - forgotten)


cdef inline void end_table(Walk* walk, Table* table) noexcept nogil:
    table.states.swap(walk.fresh.states)
    table.counts.swap(walk.fresh.counts)
    table.forgotten = walk.fresh.forgotten


cdef inline BigCount* reach(Walk* walk, State state) noexcept nogil:
    """Enters a state in the fresh table. Returns its count to add to, if there is one."""
    if state >= walk.index.size():
        grow_index(walk)
    cdef uint32_t place = walk.index[state]
    if place < walk.fresh.states.size() and walk.fresh.states[place] == state:
        return count_at(walk, &walk.fresh, place)
    cdef int size = summary_of(walk.states, state).size
    if size == walk.states.k:
        walk.whole, walk.whole_at = state, walk.z + 1
        return &walk.total if walk.is_counting else NULL
    if size < walk.least_size:
        return NULL
    walk.index[state] = walk.fresh.states.size()
    walk.fresh.states.push_back(state)
    return &walk.fresh.counts.emplace_back() if walk.is_counting else NULL


cdef void grow_index(Walk* walk) noexcept nogil:
    cdef size_t entry_bytes = sizeof(State) + walk.is_counting * sizeof(BigCount)
    walk.index.resize(walk.states.records.size() + 64)
    require_room(&walk.host.space.moves, walk.index.size() * (4 + 3 * entry_bytes))


cdef inline void require_credit(Walk* walk) noexcept nogil:
    if walk.states.pacer.steps() > walk.allowance.ends:
        over_limit("the tables take too long")


cdef inline bint is_finished(Walk* walk) noexcept nogil:
    return walk.z == walk.host.steps.size()


cdef bint take_step(Walk* walk, uint64_t until) noexcept nogil:
    """False if the pacer read `until` before the step was done."""
    cdef NiceStep step = walk.host.steps[walk.z]
    cdef Allowance* allowance = walk.allowance
    cdef Pacer* pacer = &walk.states.pacer
    cdef bint is_done = True
    if pacer.steps() >= until:
        return False
    prefetch_after(walk.host, walk.z)
    allowance.ends = pacer.steps() + allowance.credit
    if step.type == LEAF:
        leaf(walk)
    elif step.type == INTRODUCE:
        introduce(walk, step.argument)
    elif step.type == JOIN:
        is_done = join(walk, until)
    else:
        is_done = forget(walk, step.argument, until)
    require_credit(walk)
    allowance.credit = min(allowance.ends - pacer.steps(), UINT64_MAX // 4)
    if is_done:
        allowance.credit += allowance.most // 64
        walk.z, walk.entry = walk.z + 1, 0
    return is_done


# The DP along one elimination order.
cdef cppclass Pass:
    vector[int32_t] order  # until it is decomposed
    Host host
    Walk walk
    bint keeps_tables
    Derivations reader


cdef cppclass Engine:
    CControl* control
    Space space
    Allowance allowance
    uint64_t until
    vector[Pass] current  # just one
    Outcome outcome
    BigCount total


cdef void begin_engine(
    Engine* engine, const MatchingProblem* problem, size_t most_bytes
) noexcept nogil:
    begin_states(&engine.space.states, problem, Pacer(engine.control[0]))
    begin_moves(&engine.space.moves, &engine.space.states, most_bytes)
    engine.current.emplace_back()


cdef Pass* resume(Engine* engine, uint64_t budget, bint is_counting) noexcept nogil:
    """Steps beyond the last budget count against this one, so that a race stays fair."""
    cdef Pass* run = &engine.current[0]
    engine.until = min(engine.until, engine.space.states.pacer.steps()) + budget
    engine.outcome = PAUSED
    if run.host.steps.empty():
        run.host.space = &engine.space
        decompose(&run.host, run.order, engine.control[0])
        run.order = vector[int32_t]()
        run.walk.host = run.reader.host = &run.host
        run.walk.states, run.walk.allowance = &engine.space.states, &engine.allowance
        run.walk.is_counting = is_counting
    return run


cdef void count_mappings(Engine* engine, uint64_t budget) noexcept nogil:
    cdef Walk* walk = &resume(engine, budget, True).walk
    while not is_finished(walk):
        if not take_step(walk, engine.until):
            return
    engine.total = walk.total
    multiply_by_orderings(walk.states, walk.whole, &engine.total)
    engine.outcome = FINISHED


cdef void find_mappings(
    Engine* engine, uint64_t budget, size_t batch, bint one_per_copy, vector[int32_t]* mappings
) noexcept nogil:
    cdef Pass* run = resume(engine, budget, False)
    engine.outcome = BATCH_FULL if run.keeps_tables else decide(run, engine.until)
    recount_overlap(&run.reader)
    while engine.outcome == BATCH_FULL and mappings.size() < batch * engine.space.states.k:
        if not append_mapping(&run.reader, mappings):
            engine.outcome = next_copy(run, engine.until)
        elif one_per_copy:
            run.reader.tried.clear()


cdef Outcome decide(Pass* run, uint64_t until) noexcept nogil:
    """Keeps no tables, so a refutation needs little memory. After a hit, the walk is set to start
    again and keep them."""
    while not run.walk.whole_at:
        if is_finished(&run.walk):
            return FINISHED
        if not take_step(&run.walk, until):
            return PAUSED
    run.walk.z = run.walk.entry = run.walk.depth = run.walk.whole_at = 0
    run.keeps_tables = True
    return BATCH_FULL


cdef Outcome next_copy(Pass* run, uint64_t until) noexcept nogil:
    cdef Walk* walk = &run.walk
    cdef Outcome outcome = next_derivation(&run.reader, until)
    while outcome == FINISHED and not is_finished(walk):
        if not take_step(walk, until):
            return PAUSED
        keep_table(&run.reader, walk.stack[walk.depth - 1].states)
        if walk.whole_at == walk.z:
            derive(&run.reader, walk.z - 1, walk.whole)
            outcome = next_derivation(&run.reader, until)
    if outcome == BATCH_FULL:
        begin_mappings(&run.reader)
    return outcome


cdef void begin_pass(Engine* engine, vector[int32_t]& order) noexcept nogil:
    engine.current.clear()
    engine.current.emplace_back().order.swap(order)


cdef class IsoTriple:
    cdef Engine engine
    cdef Problem problem
    cdef Control control

    def __cinit__(self, Problem problem, Control control, size_t most_bytes, uint64_t most_work):
        self.problem, self.control = problem, control
        self.engine.control = &control.native
        self.engine.allowance = Allowance(most_work, most_work, 0)
        guarded(begin_engine, &self.engine, &problem.native, most_bytes)

    def start(self, order):
        cdef vector[int32_t] nodes = vector_of(order)
        guarded(begin_pass, &self.engine, nodes)

    def count(self, uint64_t budget):
        try:
            with nogil:
                guarded(count_mappings, &self.engine, budget)
        except LimitError:
            return TOO_LARGE
        return self.engine.outcome

    def find(self, uint64_t budget, size_t batch, bint one_per_copy):
        cdef vector[int32_t] mappings
        try:
            with nogil:
                guarded(find_mappings, &self.engine, budget, batch, one_per_copy, &mappings)
        except LimitError:
            return TOO_LARGE, mappings
        return self.engine.outcome, mappings

    @property
    def total(self):
        return integer_of(self.engine.total)

    @property
    def share_done(self):
        cdef Pass* run = &self.engine.current[0]
        return <double>run.walk.z / run.host.steps.size() if run.walk.z else 0.0

    @property
    def states(self):
        return self.engine.space.states.records.size()
