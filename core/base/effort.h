#pragma once

#include <array>
#include <cstdint>

namespace lucilia {

/// How hard an analysis tries. It decides how finely a result is resolved and how widely it is
/// sought. The `Budget` is separate: it only ends work that has run away.
enum class Effort : std::uint8_t {
    Drag,     ///< repeated for every slider at every move of another
    Screen,   ///< what the window shows
    Print,    ///< an exported figure
    Thorough, ///< the numbers that a command or a report prints
};

/// What one level of effort allows. Work is in the unit of the `Budget`.
struct Allowance {
    /// The number of starts per variable when equilibria are sought only once.
    int starts;
    /// Along a parameter, equilibria are sought at this many values. Each search has fewer starts,
    /// since only one of them needs to meet a branch.
    int seeds;
    int startsPerSeed;
    /// The curves of a chart are sought along this many lines each way.
    int lines;
    /// How far a curve may lie from the line through its points, as a share of the axes.
    double sag;
    /// The number of intervals along the axis of a curve that is computed point by point.
    int samples;
    /// The relative tolerance of a run whose extrema are wanted, and of one that only has to show
    /// its regime.
    double extremaTolerance;
    double regimeTolerance;
    /// The work up to which one run that has not settled is continued.
    double workToSettle;
    /// The work for all the runs of a diagram, a track or a chart. Costly models get fewer runs.
    double workForRuns;
    /// The work for one branch of periodic orbits.
    double workForBranch;
};

constexpr Allowance allowanceOf(Effort effort)
{
    // clang-format off
    constexpr std::array<Allowance, 4> table = {{
    //   equilibria    charts         tolerances    work
        { 4,  3, 3,    3, 4e-4, 200,  1e-5, 1e-5,   0.015, 0.2, 0.45}, // Drag
        { 6,  6, 4,    3, 4e-4, 200,  1e-6, 1e-5,   0.2,   2,   0.45}, // Screen
        { 6,  9, 6,    5, 5e-5, 600,  1e-6, 1e-5,   0.2,   2,   0.45}, // Print
        {30, 17, 8,    6, 2e-5, 600,  1e-6, 1e-6,   0.2,   3,   0.9},  // Thorough
    }};
    // clang-format on
    return table.at(static_cast<std::size_t>(effort));
}

} // namespace lucilia
