#pragma once

#include "app/report.h"
#include "core/output/table.h"
#include "core/simulation/simulation.h"

#include <QTemporaryFile>

namespace lucilia {

/// Prints a run block by block, so that no more than one is in memory. A table goes out as it
/// comes. JSON has a list for each column, so its blocks wait in a temporary file.
class RowPrinter {
public:
    enum class Format : std::uint8_t { Text, Csv, Json };

    /// `names` are those of the columns after the time.
    RowPrinter(Table::Line names, Format format) : m_names(std::move(names)), m_format(format) {}

    /// These throw if they cannot write.
    void add(Simulation rows);
    /// Prints the JSON members "t" and "values".
    void printJson();

private:
    void printTable(const Simulation& rows);
    void setAside(const Simulation& rows);
    void printColumn(int column);

    Table::Line m_names;
    Format m_format;
    std::vector<int> m_widths;
    bool m_hasHeadings = false;
    Simulation m_latest;
    QTemporaryFile m_earlier;
    std::vector<qint64> m_blockRows; ///< the rows of each block, which the file holds by columns
};

} // namespace lucilia
