// The switches along one of a model's parameters, however wide its range.

#include "core/bifurcation/line/switches.h"

#include "core/equilibria/search/equilibria.h"

#include <algorithm>

namespace lucilia {
namespace {

/// One search tells apart about six digits of its range, so no piece is wider than this many times
/// the values that it is meant to show.
constexpr double widestPiece = 1e4;

/// The ends of the pieces: one around zero, at the size that the model gives the parameter, and
/// ever wider ones beyond it.
Vector cutsOf(const Range& range, double usual)
{
    Vector cuts = {range.min, range.max};
    // This factor moves the cuts off the round values, where switches often lie.
    constexpr double offRound = 1.037;
    // A cut is made only if the range reaches this many times as far, so that no piece is a sliver.
    constexpr double leastOverhang = 2;
    const double first = offRound * widestPiece * (usual != 0 ? std::abs(usual) : 1);
    const double reach = std::max(-range.min, range.max);
    for (double cut = first; leastOverhang * cut < reach && !range.log; cut *= widestPiece) {
        for (const double value : {-cut, cut}) {
            if (value > range.min && value < range.max) {
                cuts.push_back(value);
            }
        }
    }
    // On a logarithmic scale, the digits that a search tells apart are those of the exponent.
    constexpr double widestLogarithmic = 1e16;
    for (double cut = offRound * widestLogarithmic * range.min;
         range.log && leastOverhang * cut < range.max; cut *= widestLogarithmic) {
        cuts.push_back(cut);
    }
    std::ranges::sort(cuts);
    return cuts;
}

void append(Switches& whole, Switches piece)
{
    std::ranges::move(piece.points, std::back_inserter(whole.points));
    std::ranges::move(piece.others, std::back_inserter(whole.others));
    std::ranges::move(piece.branches, std::back_inserter(whole.branches));
    whole.notes.add(piece.notes);
    for (const RegimeInterval& interval : piece.intervals) {
        append(whole.intervals, interval);
    }
}

} // namespace

Switches findSwitches(const Model& model, const Parameters& at, int parameter, const Range& range,
                      const SwitchOptions& options, const Progress& progress)
{
    Switches whole;
    const Vector cuts = cutsOf(range, model.parameters[parameter].value);
    for (int i = 1; i < sizeOf(cuts); ++i) {
        const Range piece{cuts[i - 1], cuts[i], range.log};
        const ParameterSlice line = ParameterSlice::line(model, at, parameter, piece);
        const auto search = [&] {
            SteadyProblem problem(model, line, progress);
            for (const double end : {0.0, 1.0}) {
                if (options.needsDelays) {
                    model.checkDelays(line.valuesAt(end));
                }
            }
            append(whole, findSwitches(problem, line, piece, piece.fractionOf(at[parameter]),
                                       options, progress.step(i - 1, sizeOf(cuts) - 1)));
        };
        if (!progress.attempt(search)) {
            append(whole, {.intervals = {{piece.min, piece.max, LinearRegime::Undecided}},
                           .notes = {cutShort("the search for switches")}});
        }
    }
    return whole;
}

} // namespace lucilia
