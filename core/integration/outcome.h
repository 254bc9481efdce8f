#pragma once

#include "core/base/note.h"

#include <cstdint>
#include <string>
#include <vector>

namespace lucilia {

/// Which variables are perturbed at the start of a run, so that it can leave an unstable
/// equilibrium.
enum class Perturbation : std::uint8_t { None, Present, All };
/// The relative size of that perturbation. It is a hundred times a sweep's tolerance, so that it is
/// not lost in the noise, and too small to change a conserved total visibly.
constexpr double perturbationShare = 1e-4;

/// A variable that moves by less than this share of its value has moved only by rounding.
constexpr double stillness = 1e-9;

/// How a run ended.
struct Outcome {
    enum class Status : std::uint8_t {
        Done,
        BadStart, ///< a delay, the history or an initial value makes no sense
        Diverged,
        Failed,
        Spent, ///< its budget ran out
    };

    Status status = Status::Done;
    std::string message; ///< why it stopped, and when
    Notes notes;         ///< what the user should know about a run that went on
    std::int64_t steps = 0;
    std::int64_t implicitSteps = 0; ///< how many of the steps were implicit
    double work = 0;                ///< what it took from its `Budget`

    bool isDone() const { return status == Status::Done; }
    /// The notes, and the reason for an early end, for a result that remains of use if the run
    /// fails.
    Notes notesWithEnd() const
    {
        Notes all = notes;
        if (!isDone()) {
            all.add({Note::Kind::Stopped, "the run stopped: " + message});
        }
        return all;
    }
};

/// The note on variables that have become too small for a double. It has no place yet.
Note underflowNote();

/// An inferred population that falls below zero by more than this share of its peak is truly
/// negative, and not just inexact.
constexpr double negativeShare = 1e-4;

Note negativePopulation(const std::string& name);
Note undefinedOutput(const std::string& name);

} // namespace lucilia
