#pragma once

#include "core/base/shared_vector.h"
#include "core/fit/fit_result.h"
#include "core/language/compiler.h"

namespace lucilia {

/// The limit on the points of all series together. It makes a study of some 15 MB.
constexpr int mostDataPoints = 200'000;

/// The name of a scale, such as "square roots".
std::string scaleText(FitScale scale);

struct DataSeries {
    std::string heading;
    /// A variable or an output. If the model has none of this name, the series is kept but not
    /// used.
    std::string observable;
    /// The points in order of time. Copies share them, as a study is copied at every move of a
    /// slider.
    SharedVector times = {};
    SharedVector values = {};

    bool operator==(const DataSeries&) const = default;
    std::optional<int> observableIn(const Model& model) const;
};

struct DataSet {
    std::string source;   ///< such as "counts.csv, set 1"
    std::string timeName; ///< such as "day"
    std::vector<DataSeries> series = {};
    double start = 0; ///< the data's time at t = 0
    /// Whether the points up to the start are the history of the variables that they observe.
    bool isHistory = false;
    FitScale scale = FitScale::Plain;

    bool operator==(const DataSet&) const = default;
    /// From the first time to the last.
    Range span() const;
    int points() const;
    /// Whether a point at one of the data's times is compared with the model.
    bool isFitted(double time) const { return isHistory ? time > start : time >= start; }
    /// Histories that interpolate the points linearly, and are constant beyond them. There are none
    /// unless the data `isHistory`.
    HistoryTexts historiesFor(const Model& model) const;
    bool givesHistoryOf(const std::string& variable) const;
};

} // namespace lucilia
