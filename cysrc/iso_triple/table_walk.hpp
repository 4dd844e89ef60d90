// The iso-triple DP of Hajiaghayi, "Subgraph Isomorphism, log-Bounded Fragmentation and Graphs of
// (Locally) Bounded Treewidth". T_z(C) counts the ways to map the parts of state C below the nice
// node z, with equal parts unordered:
//
//   leaf       T(nothing mapped) = 1
//   introduce  T(C on its new slots) = T'(C)
//   join       T(A + B) += T'(A) * T''(B)
//   forget     T(C) += T'(C)                                      if slot 0 is unused
//              T(rest + new part) += T'(touching + rest) * ways * (orderings of equal parts)
//
// A state that holds the whole pattern leaves the table at once and adds to the total. At width w,
// with k pattern nodes and fragmentation g, a table has at most k^(w+1) 2^g states; so the time is
// linear in the host.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "include/big_count.hpp"
#include "treewidth/elimination_tree.hpp"
#include "iso_triple/moves.hpp"
#include "include/prefetch.hpp"

namespace mp {

struct Exists {
    explicit Exists(uint64_t = 0) {}
    void add(const Exists&) {}
    void add_product(const Exists&, const Exists&) {}
    void multiply(uint64_t) {}
};

// What depends on the pattern alone, and so serves every walk of one query.
struct TripleSpace {
    TripleSpace(const MatchingProblem& problem, Control& control, size_t most_bytes,
                int64_t most_work)
        : problem(problem),
          control(control),
          pacer(control),
          triples(problem, pacer),
          moves(problem, triples, pacer, most_bytes),
          most_bytes(most_bytes),
          most_work(most_work),
          credit_(most_work) {}

    void require_room(size_t more) const {
        if (triples.bytes() + moves.bytes() + more > most_bytes) throw TooLarge{};
    }

    // Each node of a walk earns a sixty-fourth of `most_work`, so the credit is linear in the host.
    template <class Work>
    void walk_node(Work work) {
        credit_ends_ = pacer.steps() + credit_;
        work();
        require_credit();
        credit_ = std::min(credit_ends_ - pacer.steps(), UINT64_MAX / 4) + most_work / 64;
    }

    void require_credit() const {
        if (pacer.steps() > credit_ends_) throw TooLarge{};
    }

    const MatchingProblem& problem;
    Control& control;
    Pacer pacer;
    Triples triples;
    Moves moves;
    SequenceIds<uint64_t> slot_sets;
    const size_t most_bytes;
    const int64_t most_work;  // pairs in one join, and steps at the outset

private:
    uint64_t credit_, credit_ends_ = 0;
};

// The host's nice decomposition, and the transitions at its nodes.
class NiceHost {
public:
    struct Growth {
        uint64_t slots;
        uint32_t id;
    };

    NiceHost(TripleSpace& space, std::vector<int32_t> order)
        : space(space), tree(space.problem.host, std::move(order), SIZE_MAX, space.control) {
        for (int i = 0; i < tree.size(); ++i)
            if (tree.separator_size(i) >= MOST_SLOTS) throw TooLarge{};
        steps = NiceForm::of(tree, space.control);
    }

    TripleSpace& space;
    const EliminationTree tree;
    std::vector<NiceStep> steps;

    Growth growth_of(int child) {
        key_.assign(1, tree.slots_in_parent(child));
        return {key_[0], space.slot_sets.intern(key_)};
    }

    // In a large host each node's data is a chain of cache misses, so each link is asked for ahead
    // of time.
    void prefetch_after(size_t step) const {
        if (step + 24 >= steps.size() || tree.size() < 1 << 15) return;
        const Csr& host = space.problem.host;
        const auto forgotten = [&](size_t ahead) {
            return steps[step + ahead].type == NiceStep::FORGET ? steps[step + ahead].argument : -1;
        };
        if (const int node = forgotten(24); node >= 0)
            prefetch(&tree.order[node]), mp::prefetch(&tree.starts[node]);
        if (const int node = forgotten(16); node >= 0)
            prefetch(host.offsets + tree.order[node]), prefetch(tree.separator(node));
        if (const int node = forgotten(8); node >= 0)
            prefetch(host.neighbors + host.offsets[tree.order[node]]);
        if (const int node = forgotten(3); node >= 0)
            for (Node w : host.around(tree.order[node])) prefetch(&tree.place[w]);
    }

    void enter(int node) {
        const Csr& host = space.problem.host;
        const int32_t *separator = tree.separator(node), v = tree.order[node];
        const int size = tree.separator_size(node);
        for (int slot = 0; slot <= size; ++slot) site_.node[slot] = tree.node_at(node, slot);
        site_.adjacent = 0;
        for (int64_t e = host.offsets[v]; e < host.offsets[v + 1]; ++e) {
            const int32_t place = tree.place[host.neighbors[e]];
            if (place < node) continue;
            const int slot =
                1 + int(std::lower_bound(separator, separator + size, place) - separator);
            site_.adjacent |= bits::only(slot);
            site_.relation[slot] = space.problem.host_relation(e);
        }
        space.pacer.step(16 + host.degree(v));
        space.moves.name(site_);
    }

    // Calls visit(result, touching parts, move or NO_ID) for each way to forget the node last
    // entered.
    template <class Visit>
    void forget(State state, Visit visit) {
        const Triples::Split split = space.triples.split(state);
        if (split.touching == NOTHING_MAPPED) visit(split.rest, split.touching, NO_ID);
        if (space.triples.summary(state).blocked & 1) return;
        const Moves::Range range = space.moves.at(site_, split.touching);
        space.pacer.step(4 + 4 * (range.end - range.begin));
        const Summary rest = space.triples.summary(split.rest);
        const int room = space.problem.pattern.nodes - rest.size -
                         space.triples.summary(split.touching).size - 1;
        for (uint32_t id = range.begin; id < range.end; ++id) {
            const Move& move = space.moves[id];
            if (move.part.slots & rest.blocked || bits::count(move.part.slots | rest.used) > room ||
                !move.fits(space.problem, site_))
                continue;
            const State result = space.triples.join(split.rest, move.state);
            if (result != IMPOSSIBLE) visit(result, split.touching, id);
        }
    }

private:
    Site site_;
    std::vector<uint64_t> key_;
};

template <class Value>
class TableWalk {
public:
    struct Entry {
        State state;
        Value value;
    };

    explicit TableWalk(NiceHost& host)
        : host_(host), space_(host.space), triples_(host.space.triples) {}

    Value total;
    State completed = IMPOSSIBLE;  // the whole pattern, if the last step reached it

    size_t steps_done() const { return next_; }
    bool finished() const { return next_ == host_.steps.size(); }
    const std::vector<Entry>& top() const { return stack_[depth_ - 1].entries; }

    // Whether the next step fits before the pacer reads `until`.
    bool can_afford(uint64_t until) const {
        int64_t pairs = 0;
        if (host_.steps[next_].type == NiceStep::JOIN)
            pairs = int64_t(top().size()) * stack_[depth_ - 2].entries.size();
        if (pairs > space_.most_work) throw TooLarge{};
        return space_.pacer.steps() + pairs / 8 < until;
    }

    void step() {
        host_.prefetch_after(next_);
        completed = IMPOSSIBLE;
        space_.walk_node([&] { apply(host_.steps[next_++]); });
    }

private:
    struct Table {
        std::vector<Entry> entries;
        int forgotten = 0;
    };
    struct Operand {
        Summary summary;
        const Entry* entry;
    };

    void apply(NiceStep step) {
        switch (step.type) {
            case NiceStep::LEAF:
                return leaf();
            case NiceStep::INTRODUCE:
                return introduce(step.argument);
            case NiceStep::FORGET:
                return forget(step.argument);
            case NiceStep::JOIN:
                return join();
        }
    }

    void leaf() {
        if (depth_ == stack_.size()) stack_.emplace_back();
        Table& table = stack_[depth_++];
        table.entries.assign(1, {NOTHING_MAPPED, Value(1)});
        table.forgotten = 0;
    }

    void introduce(int child) {
        const NiceHost::Growth growth = host_.growth_of(child);
        for (Entry& entry : stack_[depth_ - 1].entries) {
            space_.pacer.step(2);
            entry.state = triples_.spread(entry.state, growth.slots, growth.id);
        }
    }

    void forget(int node) {
        Table& table = stack_[depth_ - 1];
        begin_table(++table.forgotten);
        host_.enter(node);
        for (const Entry& entry : table.entries)
            host_.forget(entry.state, [&](State result, State touching, uint32_t move) {
                if (move == NO_ID) return add(result, entry.value);
                Value value = entry.value;
                value.multiply(space_.moves[move].ways);
                add(result, triples_.has_repeats(touching) ? ordered(value, touching) : value);
            });
        table.entries.swap(fresh_);
    }

    void join() {
        Table &kept = stack_[depth_ - 2], &other = stack_[--depth_];
        begin_table(kept.forgotten += other.forgotten);
        const bool kept_is_larger = kept.entries.size() > other.entries.size();
        operands_.clear();
        for (const Entry& entry : (kept_is_larger ? other : kept).entries)
            operands_.push_back({triples_.summary(entry.state), &entry});
        std::sort(operands_.begin(), operands_.end(), [](const Operand& a, const Operand& b) {
            return a.summary.size != b.summary.size ? a.summary.size < b.summary.size
                                                    : a.entry < b.entry;
        });
        partners_.resize(operands_.size());
        for (const Entry& entry : (kept_is_larger ? kept : other).entries)
            join_with_operands(entry);
        kept.entries.swap(fresh_);
    }

    void join_with_operands(const Entry& entry) {
        const Summary own = triples_.summary(entry.state);
        const int room = space_.problem.pattern.nodes - own.size - bits::count(own.used);
        // Three short loops, since one long one would wait on mispredictions and cache misses.
        size_t seen = 0, count = 0;
        for (; seen < operands_.size() && operands_[seen].summary.size <= room; ++seen) {
            partners_[count] = operands_[seen].entry;
            count += own.may_join(operands_[seen].summary);
        }
        for (size_t i = 0; i < count; ++i) triples_.prefetch_join(entry.state, partners_[i]->state);
        for (size_t i = 0; i < count; ++i) {
            const State joined = triples_.join(entry.state, partners_[i]->state);
            if (joined == IMPOSSIBLE) continue;
            Value product;
            product.add_product(entry.value, partners_[i]->value);
            add(joined, product);
        }
        space_.pacer.step(2 + seen + 3 * count);
        space_.require_credit();
    }

    void begin_table(int forgotten) {
        fresh_.clear();
        least_size_ = space_.problem.pattern.nodes - (host_.tree.size() - forgotten);
    }

    void add(State state, const Value& value) {
        if (state >= index_.size()) {
            index_.resize(triples_.count() + 64);
            space_.require_room(index_.size() * (4 + 3 * sizeof(Entry)));
        }
        uint32_t& at = index_[state];  // valid only if the entry there names the state
        if (at < fresh_.size() && fresh_[at].state == state) return fresh_[at].value.add(value);
        if (triples_.is_complete(state)) {
            completed = state;
            total.add(triples_.has_repeats(state) ? ordered(value, state) : value);
        } else if (triples_.summary(state).size >= least_size_) {
            at = uint32_t(fresh_.size());
            fresh_.push_back({state, value});
        }
    }

    // Multiplies by the number of ways to order the equal parts of a state.
    Value ordered(Value value, State state) {
        parts_.clear();
        triples_.read(state, parts_);
        for (const Part& part : parts_)
            for (uint32_t factor = 2; factor <= part.copies; ++factor)
                value.multiply(factor);
        return value;
    }

    NiceHost& host_;
    TripleSpace& space_;
    Triples& triples_;
    size_t next_ = 0, depth_ = 0;
    std::vector<Table> stack_;
    std::vector<Entry> fresh_;
    std::vector<uint32_t> index_;
    int least_size_ = 0;  // a smaller state would need more host nodes than are left
    std::vector<Operand> operands_;
    std::vector<const Entry*> partners_;
    std::vector<Part> parts_;
};

}  // namespace mp
