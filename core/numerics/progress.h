#pragma once

#include <exception>
#include <functional>
#include <stop_token>

namespace lucilia {

/// Thrown out of an analysis that was asked to stop, so that half a result is never taken for one.
struct Stopped : std::exception {
    const char* what() const noexcept override { return "the computation was stopped"; }
};

/// How the caller of an analysis stops it and hears how far it has come.
struct Progress {
    std::stop_token stop = {};
    std::function<void(double fraction)> onAdvance = {};

    void throwIfStopped() const
    {
        if (stop.stop_requested()) {
            throw Stopped();
        }
    }

    void advance(double fraction) const
    {
        throwIfStopped();
        if (onAdvance) {
            onAdvance(fraction);
        }
    }

    /// For the step of a larger analysis that takes it `from` one fraction `to` another.
    Progress part(double from, double to) const
    {
        if (!onAdvance) {
            return silent();
        }
        return {stop,
                [=, report = onAdvance](double done) { report(from + (done * (to - from))); }};
    }

    /// For one of so many equal steps.
    Progress step(int index, int count) const
    {
        return part(1.0 * index / count, (index + 1.0) / count);
    }

    /// For a step of a larger analysis, which does its own reporting.
    Progress silent() const { return {stop}; }
};

} // namespace lucilia
