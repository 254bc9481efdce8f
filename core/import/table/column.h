#pragma once

#include "core/import/table/data_table.h"

namespace lucilia {

/// The rows of a table that are in use.
struct RowSelection {
    std::vector<int> rows = {};
    /// For each of those, its experiment among those that are pooled, from 0.
    std::vector<int> groups = {};
};

/// The cells of one column, or of several that were joined. Rows that are not in use still show how
/// the others are written.
struct TableColumn {
    const DataTable& table;
    const RowSelection& chosen;
    QString heading;
    QStringList cells = {}; ///< one for each row of the table

    static TableColumn of(const DataTable& table, const RowSelection& chosen, int column);
    /// Such as: column 'count'.
    QString name() const { return table.nameOf(heading); }
    /// Such as: row 3: '12o' in column 'count'.
    QString cellText(int row) const;
};

/// How a list of times goes on, within each experiment.
struct TimeOrder {
    int rises = 0;
    int falls = 0; ///< but for those that begin a further pass over times that were met before
    std::size_t lastFall = 0; ///< the place of the time that it falls to

    /// NaN is passed over. Without `groups`, all are of one.
    explicit TimeOrder(const std::vector<double>& times, const std::vector<int>& groups = {});
    /// Forwards or backwards.
    bool isOrdered() const { return rises == 0 || falls == 0; }
};

} // namespace lucilia
