#pragma once

#include "core/data/data_table.h"
#include "core/study/data_set.h"

namespace lucilia {

/// Of the model's time, where the data has dates.
enum class TimeUnit : std::uint8_t { Days, Weeks, Months, Years, Hours, Minutes, Seconds };
inline constexpr std::array<const char*, 7> timeUnitNames = {"days",  "weeks",   "months", "years",
                                                             "hours", "minutes", "seconds"};

/// What the columns of a table stand for, by their numbers.
struct ColumnChoice {
    int time = -1;
    std::map<int, std::string> observed = {}; ///< the variable or output
    /// Only the rows that have this label there; with none, the experiments are pooled.
    std::map<int, std::optional<QString>> experiments = {};
    TimeUnit unit = TimeUnit::Days;
};

/// Those of the chosen experiments.
std::vector<const DataTable::Row*> chosenRows(const DataTable& table, const ColumnChoice& choice);

int guessTime(const DataTable& table);
/// By the headings, or else in order. A column that picks an experiment observes nothing.
std::map<int, std::string> guessObserved(const DataTable& table, const ColumnChoice& choice,
                                         const Model& model);
/// All of it, with the first of any experiments.
ColumnChoice guessColumns(const DataTable& table, const Model& model);

/// The different labels in a column, in their order there; none unless they could name experiments.
QStringList labelsIn(const DataTable& table, int column);

/// A column that the choice says nothing of, and that tells several experiments apart.
struct Experiments {
    int column = 0;
    int row = 0; ///< where the second begins
    QStringList labels = {};
};

std::optional<Experiments> experimentsIn(const DataTable& table, const ColumnChoice& choice);

/// The chosen series, starting at their first time. Throws InputError, naming the row.
DataSet dataSetOf(const DataTable& table, const ColumnChoice& choice, const QString& source,
                  Notes& notes);

/// The data's time at a date. Throws InputError, also if the data had no dates.
double timeOfDate(const DataSet& data, const QString& date);
/// The series of both, with the settings of the first. None if they count different times, or are
/// too many.
std::optional<DataSet> merged(DataSet first, const DataSet& second);

} // namespace lucilia
