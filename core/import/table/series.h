#pragma once

// Makes a study's data from a table and a choice of its columns.

#include "core/analysis/data/data_set.h"
#include "core/import/table/columns.h"

namespace lucilia {

/// The chosen series, starting at their first time. Every row and column that is not used is named
/// in a note. Throws InputError, naming the row.
DataSet dataSetOf(const DataTable& table, const ColumnChoice& choice, const QString& source,
                  Inquiry& inquiry);
/// Like `dataSetOf`, but reads a text and guesses the roles of its columns.
DataSet guessedDataSet(const QString& text, const Model& model, Inquiry& inquiry);

/// The data's time at a date. Throws InputError, also if the data had no dates.
double timeOfDate(const DataSet& data, const QString& date);
/// The series of both sets, with the settings of the first. None if their times cannot be aligned,
/// or if they have too many points together.
std::optional<DataSet> merged(DataSet first, const DataSet& second);

} // namespace lucilia
