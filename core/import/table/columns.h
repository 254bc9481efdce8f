#pragma once

// Decides what the columns of a table stand for.

#include "core/import/table/column.h"
#include "core/model/model.h"

namespace lucilia {

/// The role of each column that is used, by its index.
struct ColumnChoice {
    /// Several columns either give one time together, or each give the time of their own block.
    std::set<int> time = {};
    std::map<int, std::string> observed = {}; ///< the variable or output that is measured
    /// Columns of labels, each with the label whose rows are kept. With no label, all are pooled.
    std::map<int, std::optional<QString>> experiments = {};

    bool uses(int column) const
    {
        return time.contains(column) || observed.contains(column) || experiments.contains(column);
    }
};

/// The rows of the chosen experiments.
RowSelection chosenRows(const DataTable& table, const ColumnChoice& choice);

/// Matches columns to variables and outputs by their headings or chosen labels, or else in order.
std::map<int, std::string> guessObserved(const DataTable& table, const ColumnChoice& choice,
                                         const Model& model);
/// Guesses the role of every column. If the table has several experiments, it chooses one.
ColumnChoice guessColumns(const DataTable& table, const Model& model, Inquiry& inquiry);

/// The distinct labels in a column, in order. Empty if there are too many to name experiments.
QStringList labelsIn(const DataTable& table, int column);

/// A column that has no role in the choice yet, and that tells experiments or series apart.
struct Experiments {
    int column = 0;
    int row = 0; ///< the index of the row where the second experiment begins
    QStringList labels = {};

    /// The labels that are names of the model's variables or outputs.
    QStringList labelsNamedIn(const Model& model) const;
};

std::optional<Experiments> experimentsIn(const DataTable& table, const ColumnChoice& choice);

} // namespace lucilia
