#pragma once

// Splits one written date or time into its fields.

#include "core/import/table/headings.h"

#include <array>

namespace lucilia {

/// The fields of a date or a time of day, before it is known what its numbers stand for.
struct Stamp {
    struct Field {
        qint64 value = 0;
        int digits = 0; ///< 0 for the name of a month
    };

    std::array<Field, 3> fields = {};
    int count = 0;
    QString month = {};               ///< the month's name, in lower case
    TimePart mark = TimePart::None;   ///< such as the W of 2020-W47
    QChar separator = {};             ///< the character after the first field
    std::optional<double> clock = {}; ///< the time of day in seconds, less its zone's offset
    bool hasSeconds = false;
    bool hasFraction = false;
    QString zone = {}; ///< a name such as CET, whose offset is not known

    /// Parses a cell. None if it has anything that cannot be part of a date or a time.
    static std::optional<Stamp> of(const QString& cell);
    /// Whether this is clearly a date or a time, even without the rest of its column.
    bool isEvident() const;
};

/// A time that is written with its unit: 36 h, day 3, or 1 day 12:00.
struct Duration {
    double seconds = 0;
    TimeUnit unit = TimeUnit::Days; ///< the first unit that is named

    static std::optional<Duration> of(const QString& cell);
};

} // namespace lucilia
