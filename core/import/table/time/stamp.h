#pragma once

// One date or time as it is written.

#include "core/import/table/headings.h"

#include <array>

namespace lucilia {

/// The parts of a date or a time of the clock, before anything says what its numbers stand for.
struct Stamp {
    struct Field {
        qint64 value = 0;
        int digits = 0; ///< none for the name of a month
    };

    std::array<Field, 3> fields = {};
    int count = 0;
    QString month = {};               ///< its name, in lower case
    TimePart mark = TimePart::None;   ///< such as the W of 2020-W47
    QChar separator = {};             ///< after the first field
    std::optional<double> clock = {}; ///< in seconds, less the offset of its zone
    bool hasSeconds = false;
    bool hasFraction = false;
    QString zone = {}; ///< a name such as CET, whose offset is not known

    /// None if the cell has anything that no date has.
    static std::optional<Stamp> of(const QString& cell);
    /// Whether it is a date or a time even with no column around it to say so.
    bool isEvident() const;
};

/// A time that is written with its unit: 36 h, day 3, or 1 day 12:00.
struct Duration {
    double seconds = 0;
    TimeUnit unit = TimeUnit::Days; ///< the first that is named

    static std::optional<Duration> of(const QString& cell);
};

} // namespace lucilia
