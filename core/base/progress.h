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

/// How the caller of an analysis bounds it, stops it and hears how far it has come. Copies and
/// parts draw on the same budget.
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

    /// Whatever evaluates the equations calls this or `spend`, and so no loop over them lacks an
    /// end. False once the budget has run out.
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

    /// Before a store grows to this size.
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

    /// For an analysis with a new budget of so much work, and as much memory as this one has.
    Progress withBudget(double work) const;
    /// The same with a share of all the work that this one may do.
    Progress renewed(double share = 1) const { return withBudget(share * budget->work); }

    void advance(double fraction) const
    {
        throwIfStopped();
        if (onAdvance) {
            onAdvance(fraction);
        }
    }

    /// For the step of a larger analysis that takes it `from` one fraction `to` another.
    Progress part(double from, double to) const;

    /// For one of so many equal steps.
    Progress step(int index, int count) const
    {
        return part(1.0 * index / count, (index + 1.0) / count);
    }

    /// For a step of a larger analysis, which does its own reporting.
    Progress silent() const { return {stop, {}, budget}; }
};

} // namespace lucilia
