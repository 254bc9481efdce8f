#pragma once

#include "core/analysis/verdict/theory.h"
#include "core/reproduction/next_generation.h"
#include "core/simulation/long_run.h"
#include "core/simulation/positivity.h"

namespace lucilia {

/// The three kinds of evidence about one set of values: linear analysis, a long run, and the
/// theorems of the model's text.
struct Verdict {
    struct Contradiction {
        Statement theorem;
        std::string finding;
    };

    Setup setup;
    std::optional<Solutions> equilibria; ///< none if `noAnalysis` says why
    std::string noAnalysis;
    std::vector<Invasion> invasions;
    LongRun run;

    /// A longer run at a tighter tolerance, made for the final verdict. What both show is trusted.
    LongRun finerRun = {};
    std::optional<LossOfPositivity> loss = {};
    /// The theorems whose conditions hold. They are claims of the model's text, and are not proved
    /// here.
    std::vector<Statement> theorems;
    /// Where the equilibria and the run contradict those theorems.
    std::vector<Contradiction> contradictions;
    bool isTheoryBorrowed = false;

    /// Whether any part of a theorem's conclusion was checked against the computation.
    bool hasChecked(const Statement& theorem) const;
    /// Whether the model is periodic, so that cycles take the place of its equilibria.
    bool isPeriodic() const;
    /// How many periods of the forcing the run's cycle takes, if it is locked to them.
    std::optional<int> seasons() const;
    /// The state that best accounts for the run; null if there is none.
    const Solution* leading() const;
    /// Where the run ends, with zero for what vanishes.
    Vector reached() const;
    /// The populations that die out in the run.
    std::vector<int> lost() const;
    /// All notes, with the warnings first.
    Notes notes() const;
};

/// A run that has not settled is continued, and `onEarly` gets each interim verdict. Only the final
/// one is confirmed.
Verdict verdictOf(const Setup& setup, const Progress& progress = {},
                  const std::function<void(const Verdict&)>& onEarly = {});
/// Only the verdict's notes on contradicted theorems, with no more work than they need.
Notes contradictionsAt(const Setup& setup, const Progress& progress);

} // namespace lucilia
