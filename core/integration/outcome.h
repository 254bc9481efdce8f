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

/// The text of the note on a variable that has become too small for a double.
inline const std::string underflowText =
    "{names} {falls|fall} below 1e-290 at t = {time} and {is|are} taken for zero";

/// An inferred population that falls below zero by more than this share of its peak is truly
/// negative, and not just inexact.
constexpr double negativeShare = 1e-4;

inline Note negativePopulation(const std::string& name)
{
    return {Note::Kind::Doubt,
            "{names} {is|are} taken for {a population|populations}, but {turns|turn} negative",
            {.variables = {name}}};
}

inline Note undefinedOutput(const std::string& name)
{
    return {Note::Kind::Doubt,
            "the {output|outputs} {names} {is|are} undefined at some times",
            {.variables = {name}}};
}

} // namespace lucilia
