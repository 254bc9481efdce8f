#pragma once

#include "core/model/chart_definition.h"

#include <future>

namespace lucilia {

/// Histories that replace those in a model's text: variable → expression. A key that ends in `(0)`
/// replaces the variable's initial value instead.
using HistoryTexts = std::map<std::string, std::string>;

/// A part of a theorem's conclusion that a computation could contradict.
struct Claim {
    enum class Kind : std::uint8_t {
        DiesOut,
        Persists,
        Settles,
        Bounded,
        AttractsAll,
        Stable,
        Unstable
    };
    /// The equilibria that a claim of stability may mean.
    enum class State : std::uint8_t { Any, Positive, Boundary, Zero };

    Kind kind;
    State state = State::Any;
    /// The variables that each die out or persist. If empty, the claim is about the whole solution.
    std::vector<int> variables = {};

    bool needsRun() const { return kind != Kind::Stable && kind != Kind::Unstable; }
};

/// A conclusion that a paper draws where a condition on the parameters holds.
struct Theorem {
    std::string name;
    std::string conclusion;
    NodeId condition = 0;
};

/// The result of reading a model's theorems for claims that can be checked.
struct TheoremReading {
    /// Whether they were stated for other equations, as when a built-in model has been edited.
    bool isBorrowed = false;
    /// The parts of each conclusion that can be checked.
    std::map<std::string, std::vector<Claim>> claims = {};
};

/// A model with its text, and with what a paper says about it. The nodes are those of the model's
/// graph.
struct AnnotatedModel : Model {
    std::string text;            ///< the source that it was compiled from
    HistoryTexts givenHistories; ///< the histories that it was compiled with
    std::string title;
    std::string source;
    std::vector<Formula> equations; ///< as they are typeset
    Notes notes;                    ///< on how the text was read
    std::vector<Quantity> shown;    ///< thresholds and other numbers of interest
    std::vector<Theorem> theorems;
    std::vector<ChartDefinition> charts;

    /// Reading the theorems takes some milliseconds, and so is deferred until it is needed.
    std::shared_future<TheoremReading> reading;

    bool hasBorrowedTheory() const { return reading.valid() && reading.get().isBorrowed; }
    std::vector<Claim> claimsIn(const std::string& conclusion) const
    {
        return reading.valid() && reading.get().claims.contains(conclusion)
                   ? reading.get().claims.at(conclusion)
                   : std::vector<Claim>();
    }
    /// Null if there is none of this name.
    const ChartDefinition* findChart(const std::string& name) const
    {
        const auto chart = std::ranges::find(charts, name, &ChartDefinition::name);
        return chart == charts.end() ? nullptr : &*chart;
    }
};

} // namespace lucilia
