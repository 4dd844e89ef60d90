# One run of the motif sieve, spread over threads, for motifs.pyx. Sums in the field are exact, so
# the bytes do not depend on the threads, the kernel or how the blocks are divided.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset
from libcpp.atomic cimport atomic

from motifplug._native.runtime.bits cimport lowest, popcount
from motifplug._native.runtime.control cimport CControl
from motifplug._native.runtime.parallel cimport parallel_for
from motifplug._native.runtime.vector cimport vector
from motifplug._native.sieve.lanes cimport *
from motifplug._native.sieve.motif_tables cimport *


cdef extern from "<sched.h>" nogil:
    int sched_yield()


include "motif_labels.pxi"


cdef enum:
    # A chunk has about this many arcs, where a node counts as several. So its nodes fit in 9 bits.
    ARCS_PER_CHUNK = 4096
    ARCS_PER_NODE = 8
    # Fewer chunks than this for each thread and pass, and the threads mostly wait for each other.
    CHUNKS_PER_THREAD = 16
    # Threads get tables of their own only while all those together stay small.
    MOST_COPIED_CHUNKS = 2048
    MOST_CHUNKS_PER_TASK = 16
    # The labels, and then the leaves.
    DRAWING_STAGES = 2


cdef cppclass MotifSieve:
    Query query
    MotifKernel kernel
    Draw draw
    vector[Pivot] pivots
    bint is_drawn
    vector[Tables] tables


cdef void prepare(MotifSieve* sieve) noexcept nogil:
    """Work out all that follows from the first fields of sieve.query."""
    cdef Query* query = &sieve.query
    cdef size_t nodes = query.graph.nodes, ranks
    cdef int s, run, lanes
    query.columns = query.labels + (query.k > query.labels)
    query.lane_labels = min(query.labels, <int>LANE_LABELS)
    query.largest_child = query.k - 1 if query.all_roots else query.k // 2
    query.passes = max(query.largest_child, 2)
    query.leaf_ranks = (query.k - 1) * query.runs
    # The top rank of a size then only attaches the root's last child, which the arcs below that
    # child identify.
    query.top_rank_is_one = not query.all_roots and query.arc_powers == NULL
    # Tables that lie this far apart do not share cache sets.
    query.stride = (nodes + 255) // 256 * 256 + 20
    cut_into_chunks(query)
    order_columns(query)
    for s in range(2, query.passes + 1):
        plan_pass(&query.plans[s], s, query.k, query.largest_child)
    lanes = 1 << query.lane_labels
    memset(query.run_lanes, 0, sizeof(query.run_lanes))
    for run in range(query.runs):
        memset(query.run_lanes[run] + run * lanes, 0xFF, lanes)

    ranks = query.leaf_ranks + 1
    sieve.is_drawn = False
    sieve.draw.c.allocate(nodes * query.columns)
    sieve.draw.supports.allocate(nodes)
    sieve.draw.forms.allocate(query.stride * ranks)
    sieve.draw.constants.allocate(query.stride * ranks * (query.columns - query.lane_labels))


cdef void cut_into_chunks(Query* query) noexcept nogil:
    cdef int64_t work = 0
    cdef int32_t u
    query.chunk_starts.assign(1, 0)
    for u in range(query.graph.nodes):
        work += query.graph.degree(u) + ARCS_PER_NODE
        if work >= ARCS_PER_CHUNK or u + 1 == query.graph.nodes:
            query.chunk_starts.push_back(u + 1)
            work = 0


cdef void plan_pass(Plan* plan, int s, int k, int largest) noexcept nogil:
    # Pass 2 starts from the stars, which it makes itself. F_1 and F_k never have a table.
    cdef uint32_t in_table = 0 if s == 2 else first_bits(k) & ~first_bits(2)
    cdef Step* step
    cdef int size
    plan.step_count = plan.ranks = plan.tables = 0
    for size in range(s + 1, k + 1 if s <= largest else 0):
        # F_l is of use as a child, or if a child of s nodes still fits beside it.
        if largest < size < k and k - size < s:
            continue
        step = &plan.steps[plan.step_count]
        plan.step_count += 1
        step.rank = plan.ranks = (size - 1) // s
        step.before = place_operand(plan, size, in_table)
        step.smaller = place_operand(plan, size - s, in_table)
        in_table &= ~(<uint32_t>1 << size)
        if size < k and s < largest and (size <= largest or k - size > s):
            in_table |= <uint32_t>1 << size
        step.sum = place_operand(plan, size, in_table)


cdef inline uint8_t place_operand(Plan* plan, int size, uint32_t in_table) noexcept nogil:
    plan.tables |= in_table & <uint32_t>1 << size
    return size + IN_TABLE * (in_table >> size & 1)


cdef void make_tables(Query* query, Tables* tables) noexcept nogil:
    cdef size_t nodes = query.graph.nodes, chunk, chunks = query.chunk_starts.size() - 1, room = 0
    cdef vector[size_t] starts = vector[size_t](chunks + 1)
    cdef LiveArcs* live
    cdef int32_t u
    cdef int s
    for chunk in range(chunks if query.largest_child >= 2 else 0):
        room += GROUP * TAILS_AT_ONCE  # the loops that list and draw overshoot by up to this
        for u in range(query.chunk_starts[chunk], query.chunk_starts[chunk + 1]):
            room += padded(query.graph.degree(u))
        starts[chunk + 1] = room

    # From F_2 to the last size that outlives pass 2.
    tables.f.allocate(query.stride * (max(query.largest_child, query.k - 3, 1) - 1))
    for s in range(2, query.largest_child + 1):
        table_of(query, tables, s)[nodes] = splat(0)  # where padding arcs lead
    tables.x_constants.allocate(nodes)
    tables.nodes.allocate(nodes)
    tables.ends.allocate(nodes)
    tables.heads.allocate(room + LOOK_AHEAD)
    tables.tails.allocate(room // GROUP)
    tables.weights.allocate(room if query.arc_powers else 0)
    tables.live.resize(chunks)
    for chunk in range(chunks):
        live = &tables.live[chunk]
        live.listed_for = 0
        live.first_node, live.last_node = query.chunk_starts[chunk], query.chunk_starts[chunk + 1]
        live.room = starts[chunk + 1] - starts[chunk]
        live.nodes = tables.nodes.data() + live.first_node
        live.ends = tables.ends.data() + live.first_node
        live.heads = tables.heads.data() + starts[chunk]
        live.tails = tables.tails.data() + starts[chunk] // GROUP
        live.weights = tables.weights.data() + starts[chunk] if query.arc_powers else NULL


cdef void forget_live_arcs(MotifSieve* sieve) noexcept nogil:
    """Unless the supports and weights are the same for every seed and z."""
    cdef Query* query = &sieve.query
    cdef size_t i, chunk
    if (
        query.fill < query.slot_count
        or not query.required.empty()
        or query.arc_powers
        or query.role_powers
        or query.k > query.labels and not query.covers
    ):
        for i in range(sieve.tables.size()):
            for chunk in range(sieve.tables[i].live.size()):
                sieve.tables[i].live[chunk].listed_for = 0


# What the threads of one call share.
cdef cppclass Evaluation:
    MotifSieve* sieve
    CControl* control
    uint64_t first_block
    uint8_t* sums  # by part and node; if threads take whole blocks, first by thread
    size_t chunks, drawing_stages, chunks_per_task, tasks_per_stage
    atomic[size_t] finished_tasks


cdef void evaluate(
    MotifSieve* sieve, uint64_t seed, uint8_t z, uint64_t first, uint64_t last, int threads,
    CControl& control, uint8_t* sums,
) noexcept nogil:
    """Add to sums[s - 2][u] what pass s adds to F_k(u), over the blocks from `first` to `last`."""
    cdef Query* query = &sieve.query
    cdef uint64_t blocks = last - first, chunks = query.chunk_starts.size() - 1
    cdef size_t i, worker, size = <size_t>(query.passes - 1) * query.graph.nodes
    cdef size_t team = max(<size_t>1, min(<uint64_t>threads, chunks // CHUNKS_PER_THREAD))
    cdef size_t copies = min(chunks * blocks // CHUNKS_PER_THREAD, MOST_COPIED_CHUNKS // chunks)
    cdef size_t separate = min(<uint64_t>threads, blocks, copies)
    cdef vector[uint8_t] own_sums
    cdef Evaluation job
    job.sieve, job.control, job.first_block, job.sums = sieve, &control, first, sums
    job.chunks, job.drawing_stages = chunks, 0
    if not (sieve.is_drawn and sieve.draw.seed == seed and sieve.draw.z_powers[1] == z):
        sieve.is_drawn, job.drawing_stages = False, DRAWING_STAGES
        begin_draw(query, &sieve.draw, sieve.pivots, seed, z)
        forget_live_arcs(sieve)
    sieve.tables.resize(max(sieve.tables.size(), separate if separate > team else 1))
    for worker in range(sieve.tables.size()):
        if sieve.tables[worker].live.empty():
            make_tables(query, &sieve.tables[worker])

    if separate <= team:
        run_stages(&job, job.drawing_stages + query.passes * blocks, team)
    else:
        run_stages(&job, job.drawing_stages, team)
        own_sums.resize(separate * size)
        job.sums = own_sums.data()
        parallel_for(separate, blocks, control, run_block, &job)
        for worker in range(separate):
            for i in range(size):
                sums[i] ^= job.sums[worker * size + i]
    sieve.is_drawn = True


cdef void run_block(Evaluation* job, size_t block, int worker) noexcept nogil:
    cdef size_t chunk
    cdef int s
    for s in range(1, job.sieve.query.passes + 1):
        job.control.poll()
        for chunk in range(job.chunks):
            run_chunk(job, worker, block, s, chunk)
    job.control.advance(1)


cdef inline void run_chunk(
    Evaluation* job, int worker, size_t block, int s, size_t chunk
) noexcept nogil:
    cdef MotifSieve* sieve = job.sieve
    cdef size_t part = worker * (sieve.query.passes - 1) + max(s - 2, 0)
    sieve.kernel.run_pass(
        &sieve.query, &sieve.draw, &sieve.tables[worker], job.first_block + block, s, chunk,
        job.sums + part * sieve.query.graph.nodes,
    )


cdef void run_stages(Evaluation* job, size_t stages, size_t threads) noexcept nogil:
    """All threads share each stage: the drawing, and then each pass of each block."""
    # A thread takes several chunks in a row, so that it streams through memory.
    cdef size_t share = job.chunks // (threads * CHUNKS_PER_THREAD)
    job.chunks_per_task = max(<size_t>1, min(share, <size_t>MOST_CHUNKS_PER_TASK))
    job.tasks_per_stage = (job.chunks + job.chunks_per_task - 1) // job.chunks_per_task
    job.finished_tasks.store(0)
    parallel_for(threads, stages * job.tasks_per_stage, job.control[0], run_task, job)


cdef void run_task(Evaluation* job, size_t task, int _) noexcept nogil:
    cdef MotifSieve* sieve = job.sieve
    cdef size_t stage = task // job.tasks_per_stage, place = task % job.tasks_per_stage
    cdef size_t chunk, end = min(job.chunks, (place + 1) * job.chunks_per_task)
    cdef size_t passes = sieve.query.passes, step = stage - job.drawing_stages
    # Stages are too short to start threads for each, or to put them to sleep in between.
    while job.finished_tasks.load() < task - place:
        job.control.poll()
        sched_yield()
    for chunk in range(place * job.chunks_per_task, end):
        if stage >= job.drawing_stages:
            run_chunk(job, 0, step // passes, 1 + step % passes, chunk)
        elif stage == 0:
            draw_labels(&sieve.query, &sieve.draw, sieve.pivots, chunk)
        else:
            sieve.kernel.sum_leaves(&sieve.query, &sieve.draw, chunk)
    if stage >= job.drawing_stages and step % passes == passes - 1 and end == job.chunks:
        job.control.advance(1)
    job.finished_tasks.fetch_add(1)
