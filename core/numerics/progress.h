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

    /// For a step of a larger analysis, which does its own reporting.
    Progress silent() const { return {stop}; }
};

} // namespace lucilia
