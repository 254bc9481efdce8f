#include "core/fit/doubts.h"

#include "core/base/names.h"
#include "core/base/number_text.h"

#include <set>

namespace lucilia {
namespace {

Note doubt(const std::string& text)
{
    return {Note::Kind::Doubt, text};
}

std::string listOf(std::vector<std::string> words)
{
    const std::string last = words.back();
    words.pop_back();
    return words.empty() ? last : joined(words) + " and " + last;
}

/// The residuals of one series in order of time, with the model's values.
struct SeriesResiduals {
    Vector residuals;
    Vector fitted;
};

double rootMeanSquare(const Vector& values)
{
    return norm(values) / std::sqrt(values.size());
}

/// The autocorrelation Σ rᵢ rᵢ₊ₖ / Σ rᵢ² at lag k, averaged over the series by their lengths.
double autocorrelation(const std::map<int, SeriesResiduals>& all, int lag)
{
    double products = 0;
    double count = 0;
    for (const auto& [observable, series] : all) {
        const Vector& r = series.residuals;
        if (const double square = dot(r, r); square > 0 && lag < sizeOf(r)) {
            products +=
                sizeOf(r) * std::inner_product(r.begin() + lag, r.end(), r.begin(), 0.0) / square;
        }
        count += sizeOf(r);
    }
    return products / count;
}

/// How many times larger the residuals are in the upper third of the model's values than in the
/// lower.
double growthOfScatter(const SeriesResiduals& series)
{
    std::vector<std::pair<double, double>> pairs;
    pairs.reserve(series.fitted.size());
    for (std::size_t i = 0; i < series.fitted.size(); ++i) {
        pairs.emplace_back(series.fitted[i], series.residuals[i]);
    }
    std::ranges::sort(pairs);
    Vector lower;
    Vector upper;
    for (std::size_t i = 0; i < pairs.size() / 3; ++i) {
        lower.push_back(pairs[i].second);
        upper.push_back(pairs[pairs.size() - 1 - i].second);
    }
    return norm(upper) / norm(lower);
}

Notes notesOnScatter(const Misfit& misfit, const std::map<int, SeriesResiduals>& all)
{
    // With this many points, chance gives the ratio `unequal` in less than one fit in a hundred.
    constexpr std::size_t fewestPoints = 30;
    constexpr double unequal = 2.5;
    const FitScale scale = misfit.problem().scale;
    const std::vector<Quantity> observables = misfit.model().observables();
    Notes notes;
    std::map<double, std::string> scatters;
    for (const auto& [observable, series] : all) {
        const std::string& name = observables[observable].name;
        if (series.residuals.size() >= fewestPoints / 3) {
            scatters[rootMeanSquare(series.residuals)] = name;
        }
        const double growth = series.residuals.size() >= fewestPoints ? growthOfScatter(series) : 1;
        if (growth > unequal || growth < 1 / unequal) {
            const bool grows = growth > 1;
            const int next = static_cast<int>(scale) + (grows ? 1 : -1);
            notes.add(doubt("the residuals of " + name + " are larger where it is " +
                            (grows ? "high" : "low") + ", but the errors take them to be alike" +
                            (next >= 0 && next < sizeOf(fitScaleNames)
                                 ? std::string(": try the ") + fitScaleNames.at(next) + " scale"
                                 : "")));
        }
    }
    if (!scatters.empty() && scatters.rbegin()->first > unequal * scatters.begin()->first) {
        notes.add(doubt("the residuals of " + scatters.rbegin()->second +
                        " are far larger than those of " + scatters.begin()->second +
                        ", so it outweighs that series" +
                        (scale == FitScale::Log ? "" : ": the log scale may even them out")));
    }
    return notes;
}

std::vector<std::string> namesOf(const Fit& fit, const std::vector<int>& sides)
{
    std::vector<std::string> names;
    std::ranges::transform(sides, std::back_inserter(names),
                           [&](int side) { return symbolText(fit.parameters[side].name); });
    return names;
}

} // namespace

ResidualReview reviewResiduals(const Misfit& misfit, const Vector& residuals)
{
    // The sum of squares as a share of the data's variation. Below the first, the residuals are
    // only numerical error. Above the second, the fit is poor.
    constexpr double exactShare = 1e-8;
    constexpr double poorShare = 0.8;
    // Above this share, correlated residuals mean that the model has missed part of the shape.
    constexpr double missedShare = 1.0 / 3;
    // Independent residuals have an autocorrelation above `significant`/√n once in a hundred fits.
    // One below `leastCorrelation` hardly matters.
    constexpr double significant = 2.33;
    constexpr double leastCorrelation = 0.2;
    constexpr int mostLags = 1000;
    ResidualReview review;
    const double sum = dot(residuals, residuals);
    if (sum <= exactShare * misfit.variation()) {
        return review;
    }
    std::map<int, SeriesResiduals> all;
    for (int i = 0; i < misfit.size(); ++i) {
        SeriesResiduals& series = all[misfit.problem().measurements[i].observable];
        series.residuals.push_back(residuals[i]);
        series.fitted.push_back(misfit.data()[i] - residuals[i]);
    }
    if (sum > poorShare * misfit.variation()) {
        review.notes.add(doubt(
            "the model fits hardly better than the data's mean, or worse, so "
            "its values may mean little: check the ranges, and the values that are not free"));
        review.isPoor = true;
    }
    if (const double first = autocorrelation(all, 1);
        first > std::max(leastCorrelation, significant / std::sqrt(misfit.size()))) {
        // The variance of a mean grows by 1 + 2Σρₖ, summed while ρₖ is positive (Geyer 1992).
        double factor = 1;
        for (int lag = 1; lag <= mostLags && autocorrelation(all, lag) > 0; ++lag) {
            factor += 2 * autocorrelation(all, lag);
        }
        review.widening = std::sqrt(factor);
        review.notes.add(
            doubt("successive residuals are correlated (" + numberText(first, 2) +
                  "), so the errors and intervals are too small, by a factor of about " +
                  numberText(review.widening, 2)));
        if (!review.isPoor && sum > missedShare * misfit.variation()) {
            review.notes.add(doubt("the model leaves " +
                                   numberText(100 * sum / misfit.variation(), 2) +
                                   "% of the data's variation, and not as mere noise"));
            review.isPoor = true;
        }
    }
    review.notes.add(review.isPoor ? Notes() : notesOnScatter(misfit, all));
    return review;
}

Notes notesOnParameters(const Optimum& optimum, const Fit& fit)
{
    // A standard error of this share of the value leaves not even its first digit certain.
    constexpr double vague = 0.2;
    Notes notes;
    std::set<int> named;
    for (const std::vector<int>& sides : optimum.flat) {
        notes.add(
            doubt(sides.size() == 1
                      ? (fit.parameters[sides[0]].isLowOpen && fit.parameters[sides[0]].isHighOpen
                             ? "the data says nothing of "
                             : "the data only bounds ") +
                            namesOf(fit, sides)[0] + ", so its value is arbitrary"
                      : "the parameters " + listOf(namesOf(fit, sides)) +
                            " cannot be told apart: the data fixes only a combination of them"));
        named.insert(sides.begin(), sides.end());
    }
    for (std::vector<int> sides : optimum.shallow) {
        std::erase_if(sides, [&](int side) {
            const FittedParameter& each = fit.parameters[side];
            return each.error.value_or(0) <= vague * std::abs(each.value);
        });
        if (sides.size() > 1) {
            notes.add(
                doubt("the parameters " + listOf(namesOf(fit, sides)) +
                      " can hardly be told apart: a change in one is made up for by another"));
        }
    }
    std::vector<int> open;
    for (int side = 0; side < sizeOf(fit.parameters); ++side) {
        const FittedParameter& each = fit.parameters[side];
        const double place = optimum.best.point[side];
        if (named.contains(side)) {
            continue;
        }
        if (place == 0 || place == 1) {
            notes.add(doubt("the value of " + symbolText(each.name) + " sits on the " +
                            (place == 0 ? "lower" : "upper") + " bound of its range, " +
                            numberText(each.value) +
                            ", so the errors do not hold: widen the range, if that makes sense"));
        } else if (each.isLowOpen || each.isHighOpen) {
            open.push_back(side);
        }
    }
    if (!open.empty()) {
        notes.add(doubt("the data does not confine " + listOf(namesOf(fit, open)) +
                        ": the interval runs to the end of the range"));
    }
    return notes;
}

Notes notesOnMinima(const Misfit& misfit, const Optimum& optimum, const Minima& minima,
                    const Fit& fit)
{
    constexpr int digits = 4;
    // A minimum lies in another valley if it is this many times as far off as the interval's end.
    constexpr double apart = 2.5;
    Notes notes;
    const double limit =
        optimum.best.sum + (fit.widening * fit.widening * optimum.allowance(misfit.dimension()));
    for (const Descent& rival : minima.all) {
        std::vector<std::string> values;
        for (int side = 0; side < misfit.dimension() && rival.sum < limit; ++side) {
            const FittedParameter& own = fit.parameters[side];
            const double value = misfit.valueAt(side, rival.point[side]);
            if (value < std::lerp(own.value, own.low, apart) ||
                value > std::lerp(own.value, own.high, apart)) {
                values.push_back(symbolText(own.name) + " = " + numberText(value, digits));
            }
        }
        if (!values.empty()) {
            notes.add(doubt("another minimum is nearly as good, with the sum " +
                            numberText(rival.sum, digits + 1) + " at " + joined(values) +
                            "; the intervals leave it out"));
            break;
        }
    }
    if (minima.agreeing < 2) {
        notes.add(doubt("only one of " + std::to_string(minima.descents) +
                        " descents came to this minimum, so a better one may have been missed: "
                        "narrower ranges help, and so does a shorter stretch of data"));
    }
    if (2 * minima.failures > minima.trials) {
        notes.add({Note::Kind::Limit,
                   std::to_string(minima.failures) + " of " + std::to_string(minima.trials) +
                       " trial runs failed or took too many steps, and were left out"});
    }
    return notes;
}

} // namespace lucilia
