#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <stop_token>

namespace lucilia {

/// Thrown out of an analysis that was asked to stop, so that half a result is never taken for one.
struct Stopped : std::exception {
    const char* what() const noexcept override { return "the computation was stopped"; }
};

/// Thrown when a budget runs out. `Progress::attempt` catches it where part of a result is of use.
struct Spent : std::exception {
    const char* what() const noexcept override
    {
        return "the analysis needs more work or memory than its budget allows";
    }
};

/// What an analysis may use. Work is counted and not timed, so that a result is the same on any
/// machine, but its unit is about a second of a fast core. One thread uses a budget at a time.
struct Budget {
    double work = 30;
    /// In bytes, for any one store that can grow, such as the past of a run.
    double memory = 200e6;
    double spent = 0;
};

/// Lets the caller of an analysis limit it, stop it and follow its progress. Copies and parts draw
/// on the same budget.
struct Progress {
    std::stop_token stop = {};
    std::function<void(double fraction)> onAdvance = {};
    std::shared_ptr<Budget> budget = std::make_shared<Budget>();

    void throwIfStopped() const
    {
        if (stop.stop_requested()) {
            throw Stopped();
        }
    }

    /// Charges work to the budget, and returns false once that has run out. Whatever evaluates the
    /// equations calls this or `spend`, so that every loop over them ends.
    bool affords(double work) const
    {
        throwIfStopped();
        budget->spent += work;
        return !isSpent();
    }

    void spend(double work) const
    {
        if (!affords(work)) {
            throw Spent();
        }
    }

    /// Call this before a store grows to this size, to check it against the budget.
    void reserve(double bytes) const
    {
        if (bytes > budget->memory) {
            throw Spent();
        }
    }

    bool isSpent() const { return budget->spent > budget->work; }
    double workLeft() const { return isSpent() ? 0 : budget->work - budget->spent; }

    /// Runs a step with a share of the work that is left. False if `Spent` has ended it.
    bool attempt(const std::function<void()>& step, double share = 1) const;

    /// A copy with a new budget of this much work, and the same limit on memory.
    Progress withBudget(double work) const;
    /// A copy with a new budget that is a share of this one's total work.
    Progress renewed(double share = 1) const { return withBudget(share * budget->work); }

    void advance(double fraction) const
    {
        throwIfStopped();
        if (onAdvance) {
            onAdvance(fraction);
        }
    }

    /// The progress of a step that takes a larger analysis `from` one fraction `to` another.
    Progress part(double from, double to) const;

    /// The progress of one of `count` equal steps.
    Progress step(int index, int count) const
    {
        return part(1.0 * index / count, (index + 1.0) / count);
    }

    /// A copy that reports nothing, for a step of an analysis that does its own reporting.
    Progress silent() const { return {stop, {}, budget}; }
};

} // namespace lucilia
