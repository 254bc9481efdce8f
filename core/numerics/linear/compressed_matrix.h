#pragma once

#include "core/numerics/linear/sparse_solver.h"

namespace lucilia {

/// A matrix by columns, with each row moved to the place of its expected pivot.
template <typename Number> struct CompressedMatrix {
    using Entries = std::vector<BasicSparseEntry<Number>>;

    struct Slot {
        int i;
        int j;
        int index; ///< the place in `values` that the entry is added to
    };

    int size() const { return sizeOf(starts) - 1; }
    int placeOf(int row) const { return places.empty() ? row : places[row]; }

    /// Takes new entries, and returns whether they are in the same places as the last ones.
    bool assign(int order, const Entries& entries)
    {
        const bool isAlike =
            order == size() &&
            std::ranges::equal(entries, slots, [](const auto& entry, const Slot& slot) {
                return entry.i == slot.i && entry.j == slot.j;
            });
        if (!isAlike) {
            arrange(order, entries);
        }
        values.assign(rows.size(), 0);
        for (std::size_t k = 0; k < entries.size(); ++k) {
            values[slots[k].index] += entries[k].amount;
        }
        return isAlike;
    }

    void arrange(int order, const Entries& entries)
    {
        std::vector<int> ends(order + 1);
        std::ranges::for_each(entries, [&](const auto& entry) { ++ends[entry.j + 1]; });
        std::partial_sum(ends.begin(), ends.end(), ends.begin());
        std::vector<int> byColumn(entries.size());
        for (int k = 0; k < sizeOf(entries); ++k) {
            byColumn[ends[entries[k].j]++] = k;
        }
        std::vector<int> latest(order, -1);
        slots.resize(entries.size());
        rows.clear();
        starts = {0};
        for (int column = 0, next = 0; column < order; ++column) {
            for (; next < ends[column]; ++next) {
                const int row = entries[byColumn[next]].i;
                if (latest[row] < starts.back()) {
                    latest[row] = sizeOf(rows);
                    rows.push_back(placeOf(row));
                }
                slots[byColumn[next]] = {row, column, latest[row]};
            }
            starts.push_back(sizeOf(rows));
        }
    }

    std::vector<Number> times(const std::vector<Number>& x) const
    {
        std::vector<Number> product(x.size());
        for (int column = 0; column < size(); ++column) {
            for (int k = starts[column]; k < starts[column + 1]; ++k) {
                product[rows[k]] += values[k] * x[column];
            }
        }
        return product;
    }

    std::vector<int> places;
    std::vector<Slot> slots;
    std::vector<int> starts;
    std::vector<int> rows;
    std::vector<Number> values;
};

} // namespace lucilia
