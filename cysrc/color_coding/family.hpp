// Perfect hash families and universal sets, whose members are produced by index.
//
// An (n, k)-perfect family holds, for every set of at most k of the points 0..n-1, a function to
// the labels 0..k-1 that is injective on it. An (n, k)-universal set holds, for every such set and
// every 0/1 pattern on it, a function that shows the pattern. Only the small greedy tables are
// stored, so memory does not grow with the size of the family. plan.hpp lists the constructions.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>
#include <utility>
#include <vector>

#include "color_coding/greedy.hpp"
#include "color_coding/plan.hpp"
#include "include/control.hpp"

namespace mp {

constexpr double kMaxFamilySize = 1e9;

class Family {
public:
    virtual ~Family() = default;
    int64_t points() const { return points_; }
    uint64_t size() const { return size_; }

    // Writes the label of every point under member `index`.
    void fill(uint64_t index, uint8_t* labels) const { fill_first(index, labels, points_); }
    virtual void fill_first(uint64_t index, uint8_t* labels, int64_t count) const = 0;

protected:
    Family(int64_t points, uint64_t size) : points_(points), size_(size) {}

    int64_t points_;
    uint64_t size_;
};

using FamilyPointer = std::shared_ptr<const Family>;

namespace families {

class Direct final : public Family {
public:
    Direct(FamilyKind kind, int64_t n, int k, uint64_t size)
        : Family(n, size), perfect_(kind == FamilyKind::perfect), last_(std::max(k - 1, 0)) {}

    void fill_first(uint64_t index, uint8_t* labels, int64_t count) const override {
        for (int64_t x = 0; x < count; ++x) {
            const int64_t place = std::min(x, last_);
            labels[x] = static_cast<uint8_t>(perfect_ ? place : index >> place & 1);
        }
    }

private:
    bool perfect_;
    int64_t last_;
};

class Table final : public Family {
public:
    Table(int64_t n, std::vector<uint8_t> rows)
        : Family(n, rows.size() / n), rows_(std::move(rows)) {}

    void fill_first(uint64_t index, uint8_t* labels, int64_t count) const override {
        std::copy_n(rows_.data() + index * points_, count, labels);
    }

private:
    std::vector<uint8_t> rows_;
};

// A splitter, one of whose maps is injective on any k points, followed by a family on its range.
class Composed final : public Family {
public:
    Composed(int64_t n, const FamilyPlan& plan, FamilyPointer inner)
        : Family(n, plan.maps * inner->size()), plan_(plan), inner_(std::move(inner)) {}

    void fill_first(uint64_t index, uint8_t* labels, int64_t count) const override {
        std::vector<uint8_t> inner(plan_.base);
        inner_->fill(index / plan_.maps, inner.data());
        const int64_t map = index % plan_.maps, base = plan_.base;
        if (plan_.construction == Construction::bits) {
            for (int64_t x = 0; x < count; ++x) labels[x] = inner[x >> map & 1];
            return;
        }
        // The lowest digit is the constant term, so a run of `base` points takes consecutive
        // values.
        for (int64_t start = 0; start < count; start += base) {
            int64_t value = evaluate(start, map);
            for (int64_t x = start; x < std::min(start + base, count); ++x) {
                labels[x] = inner[value];
                if (map < base && ++value == base) value = 0;
            }
        }
    }

private:
    // The polynomial whose coefficients are the digits of x; place `base` stands for infinity.
    int64_t evaluate(int64_t x, int64_t place) const {
        int64_t value = 0, power = 1, digit = 0;
        for (int i = 0; i < plan_.digits; ++i, x /= plan_.base) {
            digit = x % plan_.base;
            value = (value + digit * power) % plan_.base;
            power = power * place % plan_.base;
        }
        return place == plan_.base ? digit : value;
    }

    FamilyPlan plan_;
    FamilyPointer inner_;
};

// A union of products: the points before a cut follow one family, and the rest another.
class Split final : public Family {
public:
    explicit Split(int64_t n) : Family(n, 0) {}

    void add(int64_t cut, int label_offset, FamilyPointer left, FamilyPointer right) {
        starts_.push_back(size_);
        size_ += left->size() * right->size();
        parts_.push_back({cut, label_offset, std::move(left), std::move(right)});
    }

    void fill_first(uint64_t index, uint8_t* labels, int64_t count) const override {
        const auto place =
            std::upper_bound(starts_.begin(), starts_.end(), index) - starts_.begin() - 1;
        const Part& part = parts_[place];
        index -= starts_[place];
        part.left->fill_first(index % part.left->size(), labels, std::min(part.cut, count));
        if (count <= part.cut) return;
        part.right->fill_first(index / part.left->size(), labels + part.cut, count - part.cut);
        for (int64_t x = part.cut; x < count; ++x) labels[x] += part.label_offset;
    }

private:
    struct Part {
        int64_t cut;
        int label_offset;
        FamilyPointer left, right;
    };
    std::vector<Part> parts_;
    std::vector<uint64_t> starts_;
};

class Builder {
public:
    Builder(FamilyKind kind, Control& control) : kind_(kind), pacer_(control) {}

    FamilyPointer build(int64_t n, int k) {
        FamilyPointer& family = built_[{n, k}];
        if (!family) family = build(n, k, plan_family(kind_, n, k));
        return family;
    }

    FamilyPointer build(int64_t n, int k, const FamilyPlan& plan) {
        switch (plan.construction) {
            case Construction::direct:
                return std::make_shared<Direct>(kind_, n, k,
                                                static_cast<uint64_t>(plan.size.bound));
            case Construction::greedy:
                return table(static_cast<int>(n), k);
            case Construction::cuts:
                return cuts(n, k);
            case Construction::halves:
                return halves(n, k);
            default:
                return std::make_shared<Composed>(n, plan, build(plan.base, k));
        }
    }

private:
    // Tables are kept for the life of the process: there are a few hundred, of a few KB each.
    FamilyPointer table(int n, int k) {
        static std::mutex mutex;
        static std::map<std::tuple<FamilyKind, int, int>, FamilyPointer> tables;
        std::unique_lock<std::mutex> lock(mutex);
        FamilyPointer& kept = tables[{kind_, n, k}];
        if (kept) return kept;
        lock.unlock();  // a thread that waited here could not honor its deadline
        auto built = std::make_shared<Table>(n, greedy::Builder(kind_, n, k).build(pacer_));
        lock.lock();
        return kept = built;
    }

    FamilyPointer cuts(int64_t n, int k) {
        const int left = k / 2, right = k - left;
        auto split = std::make_shared<Split>(n);
        for (int64_t cut = left; cut <= n - right; ++cut) {
            split->add(cut, offset(left), build(n - right, left), build(n - left, right));
        }
        return split;
    }

    FamilyPointer halves(int64_t n, int k) {
        const int64_t cut = n / 2;
        auto split = std::make_shared<Split>(n);
        for (int left = 0; left <= k && left <= cut; ++left) {
            if (k - left > n - cut) continue;
            split->add(cut, offset(left < k ? left : 0), build(cut, left),
                       build(n - cut, k - left));
        }
        return split;
    }

    int offset(int labels_taken) const { return kind_ == FamilyKind::perfect ? labels_taken : 0; }

    FamilyKind kind_;
    Pacer pacer_;
    std::map<std::pair<int64_t, int>, FamilyPointer> built_;
};

}  // namespace families

inline FamilyPointer build_family(FamilyKind kind, int64_t n, int k, Control& control) {
    if (family_bound(kind, n, k) > kMaxFamilySize) {
        throw OverLimit(
            "an answer without error needs a family of more than 1e9 colorings here; "
            "pass a small positive `error`, or use method='search'");
    }
    return families::Builder(kind, control).build(n, k);
}

// For tests: the planner prefers `cuts` only at sizes that cannot be checked exhaustively.
inline FamilyPointer build_by_cuts(FamilyKind kind, int64_t n, int k, Control& control) {
    return families::Builder(kind, control).build(n, k, {Construction::cuts});
}

}  // namespace mp
