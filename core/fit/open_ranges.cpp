// One search of very wide ranges would spend its trials on runs that are stiff and far from the
// data. So several narrow searches are made: around the values in the model's text, around the
// magnitudes that the data suggests, and then around the best fit while it lies on a bound.

#include "core/fit/open_ranges.h"

#include "core/base/input_error.h"
#include "core/base/names.h"
#include "core/fit/magnitudes.h"

namespace lucilia {
namespace {

/// The factor by which a range reaches to either side of its middle.
constexpr double reach = 30;
constexpr int mostMoves = 4;

class RangeSearch {
public:
    RangeSearch(const Model& model, FitProblem problem, const std::vector<RangeBasis>& bases,
                const Progress& progress, const FitListener& onBetter)
        : m_model(model)
        , m_problem(std::move(problem))
        , m_bases(bases)
        , m_progress(progress)
        , m_onBetter(onBetter)
    {
    }

    Fit run()
    {
        const Vector sizes = magnitudesOf(m_model, m_problem);
        const FitProblem ofText = around(sizes, RangeBasis::Unknown);
        const FitProblem ofData = around(sizes, RangeBasis::Guessed);
        const bool isGuessed = std::ranges::count(m_bases, RangeBasis::Guessed) > 0;
        bool hasLeft = isFarFrom(sizes) && attempt(ofData);
        if (!m_best || m_best->isDoubtful) {
            hasLeft = !attempt(ofText) && hasLeft;
        }
        if (isGuessed && !isFarFrom(sizes) && (!m_best || !m_best->notes.warnings().empty())) {
            hasLeft = attempt(ofData);
        }
        if (!m_best || m_best->isDoubtful) {
            tryEitherSign(sizes);
        }
        if (!m_best) {
            throw InputError(m_failure);
        }
        for (int move = 0; move < mostMoves && (m_isPressing || m_best->isDoubtful); ++move) {
            if (!attempt(aroundBest())) {
                break;
            }
            hasLeft = true;
        }
        if (hasLeft && isGuessed) {
            m_best->notes.add(
                {Note::Kind::Assumption, "the search left the first ranges, as that fits better"});
        }
        m_best->notes.add(notesOnSigns());
        return *m_best;
    }

private:
    /// The problem with ranges around `sizes`, for the sides whose basis is `tightest` or looser.
    FitProblem around(const Vector& sizes, RangeBasis tightest) const
    {
        FitProblem problem = m_problem;
        for (int side = 0; side < sizeOf(sizes); ++side) {
            FreeParameter& each = problem.free[side];
            if (m_bases[side] < tightest || sizes[side] == 0) {
                continue;
            }
            const double most = reach * sizes[side];
            Range& range = each.range;
            range = range.min >= 0   ? Range{sizes[side] / reach, most}
                    : range.max <= 0 ? Range{-most, -sizes[side] / reach}
                                     : Range{-most, most};
            // The data can show little of a delay beyond half of its length.
            if (const double longest = m_problem.measurements.back().time / 2;
                std::ranges::count(m_model.delayLengths(), m_model.parameterInputs[each.index]) >
                    0 &&
                longest > sizes[side]) {
                range.max = std::min(range.max, longest);
            }
            problem.at[each.index] = std::copysign(sizes[side], range.at(0.5));
        }
        return problem;
    }

    /// Whether a guessed range is so far from its estimated size that the model's text seems to be
    /// in other units than the data. Runs in that range may be very long.
    bool isFarFrom(const Vector& sizes) const
    {
        constexpr double far = reach * reach;
        for (int side = 0; side < sizeOf(sizes); ++side) {
            const Range& range = m_problem.free[side].range;
            const double ratio = std::max(-range.min, range.max) / sizes[side];
            if (m_bases[side] == RangeBasis::Guessed && (ratio > far || ratio < 1 / far)) {
                return true;
            }
        }
        return false;
    }

    FitProblem aroundBest() const
    {
        Vector sizes;
        std::ranges::transform(m_best->parameters, std::back_inserter(sizes),
                               [](const FittedParameter& each) { return std::abs(each.value); });
        FitProblem problem = around(sizes, RangeBasis::Guessed);
        for (int side = 0; side < sizeOf(sizes); ++side) {
            problem.at[problem.free[side].index] = m_best->parameters[side].value;
        }
        return problem;
    }

    /// Lets unknown parameters other than delays be negative, if some data is. Population models
    /// have positive parameters, but such data is of something else, as in x′ = ax + bx(t − τ).
    void tryEitherSign(const Vector& sizes)
    {
        const FitProblem positive = m_problem;
        const std::vector<int> delays = m_model.delayParameters();
        bool isOpen = false;
        for (int side = 0; side < sizeOf(m_bases); ++side) {
            FreeParameter& each = m_problem.free[side];
            if (m_bases[side] == RangeBasis::Unknown &&
                std::ranges::count(delays, each.index) == 0) {
                each.range = {-1, 1};
                isOpen = true;
            }
        }
        const double least =
            std::ranges::min(m_problem.measurements, {}, &Measurement::value).value;
        if (!isOpen || least >= 0 || !attempt(around(sizes, RangeBasis::Unknown))) {
            m_problem = positive;
        }
    }

    Notes notesOnSigns() const
    {
        Notes notes;
        for (int side = 0; side < sizeOf(m_bases); ++side) {
            if (m_bases[side] == RangeBasis::Unknown && m_problem.free[side].range.min >= 0) {
                notes.add({Note::Kind::Assumption,
                           "with no value and no range, {names} {was|were} taken to be positive",
                           {.variables = {symbolText(m_problem.free[side].name)}}});
            }
        }
        return notes;
    }

    /// Whether a fitted value lies on a bound, other than zero, that the user did not give.
    bool presses(const Fit& fit, const FitProblem& problem) const
    {
        for (int side = 0; side < sizeOf(m_bases); ++side) {
            const double value = fit.parameters[side].value;
            const Range& range = problem.free[side].range;
            if (m_bases[side] != RangeBasis::Given && value != 0 &&
                (value == range.min || value == range.max)) {
                return true;
            }
        }
        return false;
    }

    /// Fits `problem`, and returns whether that fit has become the best.
    bool attempt(const FitProblem& problem)
    {
        // A new fit must lower the sum by this many variances, which is more than chance would.
        constexpr double gain = 15;
        const double wanted = m_best ? m_best->sum / (1 + (gain / m_best->points)) : INFINITY;
        // Each attempt gets half of the remaining progress, since their number is not known.
        const double left = std::pow(0.5, m_attempts++);
        const Progress share = m_progress.part(1 - left, 1 - (left / 2));
        try {
            Fit fit = fitModel(m_model, problem, share, [&](const Parameters& at, double sum) {
                if (sum < wanted) {
                    m_onBetter(at, sum);
                }
            });
            const bool isPressing = presses(fit, problem);
            if (fit.sum < (m_isPressing && !isPressing ? m_best->sum : wanted)) {
                m_best = std::move(fit);
                m_isPressing = isPressing;
                return true;
            }
        } catch (const InputError& error) {
            m_failure = m_failure.empty() ? error.what() : m_failure;
        } catch (const Spent&) {
            if (!m_best) {
                throw;
            }
            m_best->notes.add(cutShort("the search beyond the ranges"));
        }
        return false;
    }

    const Model& m_model;
    FitProblem m_problem;
    const std::vector<RangeBasis>& m_bases;
    const Progress& m_progress;
    const FitListener& m_onBetter;
    std::optional<Fit> m_best;
    bool m_isPressing = false;
    int m_attempts = 0;
    std::string m_failure; ///< the first error of an attempt
};

} // namespace

Fit fitBeyondRanges(const Model& model, const FitProblem& problem,
                    const std::vector<RangeBasis>& bases, const Progress& progress,
                    const FitListener& onBetter)
{
    return std::ranges::count(bases, RangeBasis::Given) == std::ssize(bases)
               ? fitModel(model, problem, progress, onBetter)
               : RangeSearch(model, problem, bases, progress, onBetter).run();
}

} // namespace lucilia
