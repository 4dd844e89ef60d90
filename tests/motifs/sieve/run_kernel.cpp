// Evaluates the sieve with one kernel, for a CPU that the tests can only emulate.
// Input: nodes, arcs, slots, fill, labelled gaps, unlabelled gaps, all roots, runs, seed, z,
// and then the offsets, the neighbors and the slot bits. Output: the sums by part and node.
#include <iostream>
#include <string>

#include "sieve/sieve.hpp"

template <class T>
std::vector<T> read(size_t count) {
    std::vector<T> values(count);
    for (T& value : values) std::cin >> value;
    return values;
}

int main(int, char** arguments) {
    int kernel = 0;
    while (std::string(arguments[1]) != mp::kernel_name(kernel)) ++kernel;
    if (!mp::kernel_runs_here(kernel)) return 1;

    mp::SieveQuery query;
    int nodes, arcs, seed, z;
    std::cin >> nodes >> arcs >> query.slot_count >> query.fill >> query.labelled_gaps >>
        query.unlabelled_gaps >> query.all_roots >> query.runs >> seed >> z;
    const auto offsets = read<mp::Arc>(nodes + 1);
    const auto neighbors = read<mp::Node>(arcs);
    const auto slots = read<uint64_t>(nodes);
    query.graph = {nodes, offsets.data(), neighbors.data(), nullptr};
    query.slots = slots.data();

    mp::Control control;
    mp::Sieve sieve(query, kernel);
    std::vector<uint8_t> sums(sieve.parts() * nodes);
    sieve.evaluate(seed, uint8_t(z), 0, query.blocks(), 1, control, sums.data());
    for (uint8_t sum : sums) std::cout << int(sum) << ' ';
}
