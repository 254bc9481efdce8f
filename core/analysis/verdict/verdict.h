#pragma once

#include "core/analysis/verdict/theory.h"
#include "core/asymptotics/long_run.h"
#include "core/asymptotics/positivity.h"
#include "core/reproduction/next_generation.h"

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

    /// The run once more, longer and finer, once the verdict is final: what the two share is right.
    LongRun finerRun = {};
    std::optional<LossOfPositivity> loss = {};
    /// Those whose conditions hold. Nothing proves them: they are the claims of the model's text.
    std::vector<Statement> theorems;
    /// What the equilibria and the run show against them.
    std::vector<Contradiction> contradictions;
    bool isTheoryBorrowed = false;

    /// Whether any of its conclusion was held against the computation.
    bool hasChecked(const Statement& theorem) const;
    /// Whether the model is, so that cycles take the place of its equilibria.
    bool isPeriodic() const;
    /// How many periods of the forcing the run's cycle takes, if it is locked to them.
    std::optional<int> seasons() const;
    /// The state that best accounts for the run; null if there is none.
    const Solution* leading() const;
    /// Where the run ends, with zero for what vanishes.
    Vector reached() const;
    /// The populations that die out in the run.
    std::vector<int> lost() const;
    /// Warnings first.
    Notes notes() const;
};

/// A run that has not settled is repeated for longer, and `onEarly` gets each earlier verdict. Only
/// the final one is confirmed.
Verdict verdictOf(const Setup& setup, const Progress& progress = {},
                  const std::function<void(const Verdict&)>& onEarly = {});
/// The verdict's notes of contradiction alone, with no more work than they need.
Notes contradictionsAt(const Setup& setup, const Progress& progress);

} // namespace lucilia
