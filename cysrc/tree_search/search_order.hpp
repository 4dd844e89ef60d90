// The order in which the backtracking search places the nodes of a pattern.
#pragma once

#include <algorithm>
#include <map>
#include <tuple>

#include "include/control.hpp"
#include "tree_search/instance.hpp"

namespace mp {

// Starts at the most constrained node, goes depth first through the inner nodes, large subtrees
// first, and ends with the leaves. Twins are siblings whose subtrees are interchangeable.
struct SearchOrder {
    Rooting tree;
    std::vector<int32_t> sequence;
    std::vector<int32_t> children, first_child, child_count;
    std::vector<int32_t> earlier_twin, later_twins;

    SearchOrder(const TreeInstance& instance, Control& control)
        : tree(instance.rooted_at(choose_root(instance))),
          children(tree.order),
          first_child(instance.k, 0),
          child_count(instance.k, 0),
          earlier_twin(instance.k, -1),
          later_twins(instance.k, 0) {
        for (int32_t i = instance.k - 1; i > 0; --i) {
            first_child[tree.parent[children[i]]] = i;
            ++child_count[tree.parent[children[i]]];
        }
        sort_children(instance, control);
        fill_sequence(instance);
    }

private:
    static int32_t choose_root(const TreeInstance& instance) {
        const int32_t k = instance.k, n = instance.n;
        std::vector<int64_t> counts(1 + *std::max_element(instance.row_of, instance.row_of + k));
        for (size_t row = 0; row < counts.size(); ++row) {
            counts[row] = count_flags(instance.allowed + row * n, n);
        }
        bool is_path = true;
        for (int32_t p = 0; p < k; ++p) is_path &= instance.degree(p) <= 2;
        const auto rank = [&](int32_t p) {
            const int64_t count = instance.row_of[p] < 0 ? n : counts[instance.row_of[p]];
            return std::make_tuple(count, is_path ? instance.degree(p) : -instance.degree(p),
                                   instance.in_degree[p]);
        };
        int32_t root = 0;
        for (int32_t p = 1; p < k; ++p)
            if (rank(p) < rank(root)) root = p;
        return root;
    }

    void sort_children(const TreeInstance& instance, Control& control) {
        std::vector<int32_t> size(instance.k, 1), shape(instance.k), signature;
        std::map<std::vector<int32_t>, int32_t> shapes;
        Pacer pacer(control);
        for (int32_t i = instance.k - 1; i >= 0; --i) {
            const int32_t p = tree.order[i];
            int32_t* begin = children.data() + first_child[p];
            std::sort(begin, begin + child_count[p], [&](int32_t a, int32_t b) {
                return std::make_tuple(-size[a], shape[a], a) <
                       std::make_tuple(-size[b], shape[b], b);
            });
            for (int32_t c = child_count[p] - 1; c > 0; --c) {
                if (shape[begin[c]] != shape[begin[c - 1]]) continue;
                earlier_twin[begin[c]] = begin[c - 1];
                later_twins[begin[c - 1]] = later_twins[begin[c]] + 1;
            }
            signature.assign({instance.row_of[p], tree.way[p], instance.is_barred(p) ? p : -1});
            for (int32_t c = 0; c < child_count[p]; ++c) {
                signature.push_back(shape[begin[c]]);
                size[p] += size[begin[c]];
            }
            shape[p] = shapes.try_emplace(signature, int32_t(shapes.size())).first->second;
            pacer.step(64);
        }
    }

    void fill_sequence(const TreeInstance& instance) {
        std::vector<int32_t> stack{tree.order[0]}, leaves;
        while (!stack.empty()) {
            const int32_t p = stack.back();
            stack.pop_back();
            (child_count[p] > 0 || instance.is_barred(p) ? sequence : leaves).push_back(p);
            for (int32_t c = child_count[p] - 1; c >= 0; --c)
                stack.push_back(children[first_child[p] + c]);
        }
        sequence.insert(sequence.end(), leaves.begin(), leaves.end());
    }
};

}  // namespace mp
