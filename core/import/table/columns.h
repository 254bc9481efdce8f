#pragma once

// What the columns of a table stand for.

#include "core/import/table/column.h"
#include "core/model/model.h"

namespace lucilia {

/// By the columns' numbers.
struct ColumnChoice {
    /// Several give the time together, or each that of its own block.
    std::set<int> time = {};
    std::map<int, std::string> observed = {}; ///< the variable or output
    /// Only the rows that have this label there; with none, the experiments are pooled.
    std::map<int, std::optional<QString>> experiments = {};

    bool uses(int column) const
    {
        return time.contains(column) || observed.contains(column) || experiments.contains(column);
    }
};

/// Those of the chosen experiments.
RowSelection chosenRows(const DataTable& table, const ColumnChoice& choice);

/// By the headings or the chosen labels, or else in order.
std::map<int, std::string> guessObserved(const DataTable& table, const ColumnChoice& choice,
                                         const Model& model);
/// All of it, with one of any experiments.
ColumnChoice guessColumns(const DataTable& table, const Model& model, Inquiry& inquiry);

/// The different labels in a column, in their order there; none unless they could name experiments.
QStringList labelsIn(const DataTable& table, int column);

/// A column that the choice says nothing of, and that tells several experiments or series apart.
struct Experiments {
    int column = 0;
    int row = 0; ///< the index of the one where the second begins
    QStringList labels = {};

    /// Those that are the names of variables or outputs.
    QStringList labelsNamedIn(const Model& model) const;
};

std::optional<Experiments> experimentsIn(const DataTable& table, const ColumnChoice& choice);

} // namespace lucilia
