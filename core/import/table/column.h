#pragma once

#include "core/import/table/data_table.h"

namespace lucilia {

/// The rows of a table that are in use.
struct RowSelection {
    std::vector<int> rows = {};
    /// For each of `rows`, the number (from 0) of its experiment, where several are pooled.
    std::vector<int> groups = {};
};

/// The cells of one column, or of several that were joined. It keeps the rows that are not in use
/// too, since they still show how numbers and dates are written.
struct TableColumn {
    const DataTable& table;
    const RowSelection& chosen;
    QString heading;
    QStringList cells = {}; ///< one for each row of the table

    static TableColumn of(const DataTable& table, const RowSelection& chosen, int column);
    /// The column's name for a message, such as: column 'count'.
    QString name() const { return table.nameOf(heading); }
    /// A cell and its place for a message, such as: row 3: '12o' in column 'count'.
    QString cellText(int row) const;
};

/// Counts how often a list of times rises and falls, within each experiment.
struct TimeOrder {
    int rises = 0;
    int falls = 0; ///< a return to the first time, which starts a replicate, is not counted
    std::size_t lastFall = 0; ///< the index of the time after the last fall

    /// NaNs are skipped. Without `groups`, all times belong to one experiment.
    explicit TimeOrder(const std::vector<double>& times, const std::vector<int>& groups = {});
    /// Whether the times only rise or only fall.
    bool isOrdered() const { return rises == 0 || falls == 0; }
};

} // namespace lucilia
