#include "core/numerics/optimisation/least_squares.h"

#include "core/base/transformed.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/precision.h"

#include <utility>

namespace lucilia {
namespace {

/// The steps of the finite differences, as shares of the cube's side. The least stays clear of
/// rounding, and the greatest stays clear of curvature.
constexpr double firstIncrement = 1e-4;
constexpr double leastIncrement = 1e-8;
constexpr double greatestIncrement = 1e-2;
/// The damping is a share of the greatest entry of JᵀJ. It stays above `fullAccuracy`, which keeps
/// a singular system solvable.
constexpr double firstDamping = 1e-3;
/// Two dampings are tried at once, and this is their ratio.
constexpr double dampingRatio = 8;
/// After so many pairs of trials without a gain, a step is some 10⁹ times more damped than at
/// first.
constexpr int mostAttempts = 5;

double sumOf(const Vector& residuals)
{
    return residuals.empty() ? std::numeric_limits<double>::infinity() : dot(residuals, residuals);
}

/// One descent, with the sum's quadratic model at its point.
struct Walker {
    Descent* descent = nullptr;
    Vector residuals = {};
    Matrix normal = {};
    Vector gradient = {}; ///< Jᵀr
    double damping = firstDamping;
    int smallGains = 0;
    bool isDone = false;

    int size() const { return sizeOf(descent->point); }

    /// The two values of a coordinate between which its finite difference is taken.
    std::pair<double, double> endsOf(int i, bool isCentral) const
    {
        const double x = descent->point[i];
        const double h = descent->increments[i];
        if (isCentral) {
            return {std::max(x - std::abs(h), 0.0), std::min(x + std::abs(h), 1.0)};
        }
        return {x, x + h > 1 || x + h < 0 ? x - h : x + h};
    }

    void addProbes(std::vector<Vector>& points, bool isCentral) const
    {
        for (int i = 0; i < size(); ++i) {
            const auto [from, to] = endsOf(i, isCentral);
            for (const double end : {from, to}) {
                if (std::ranges::count(descent->held, i) == 0 && end != descent->point[i]) {
                    points.emplace_back(descent->point)[i] = end;
                }
            }
        }
    }

    /// Builds the quadratic model from the residuals at its probes, which it reads from `next` on.
    void linearise(std::vector<Vector>::const_iterator& next, const DescentRules& rules)
    {
        std::vector<Vector> columns(size(), Vector(residuals.size()));
        for (int i = 0; i < size(); ++i) {
            auto [from, to] = endsOf(i, rules.isCentral);
            // The point itself stands in for a probe that has failed.
            const auto take = [&](double& end) -> const Vector& {
                const double x = descent->point[i];
                if (std::ranges::count(descent->held, i) == 0 && end != x && !(next++)->empty()) {
                    return next[-1];
                }
                end = x;
                return residuals;
            };
            const Vector& first = take(from);
            const Vector& last = take(to);
            double& increment = descent->increments[i];
            if (from == to) {
                increment = -increment;
                continue;
            }
            columns[i] = scaled(plus(last, -1, first), 1 / (to - from));
            increment =
                std::copysign(std::clamp(rules.change / std::max(norm(columns[i]), rules.change),
                                         leastIncrement, greatestIncrement),
                              increment);
        }
        normal.reset(size(), size());
        gradient.resize(size());
        for (int i = 0; i < size(); ++i) {
            gradient[i] = dot(columns[i], residuals);
            for (int j = 0; j <= i; ++j) {
                normal(i, j) = normal(j, i) = dot(columns[i], columns[j]);
            }
        }
        isDone = !allFinite(normal.entries()) || !allFinite(gradient) || maxNorm(gradient) == 0;
    }

    /// The coordinate that first meets a face is held there, and the others are solved for again:
    /// merely cutting the step off would leave a narrow valley.
    Vector stepWith(double share) const
    {
        const Vector& x = descent->point;
        Matrix system = normal;
        Vector side = scaled(gradient, -1);
        for (int i = 0; i < size(); ++i) {
            system(i, i) += share * maxNorm(normal.entries());
        }
        std::vector<bool> isHeld(size());
        while (true) {
            const Vector step = LinearSolver(system)(side);
            int first = -1;
            double nearest = 1;
            for (int i = 0; i < size(); ++i) {
                const double room = (step[i] > 0 ? 1 - x[i] : x[i]) / std::abs(step[i]);
                if (!isHeld[i] && room < nearest) {
                    first = i;
                    nearest = room;
                }
            }
            if (first < 0) {
                return allFinite(step) ? step : Vector(size());
            }
            for (int j = 0; j < size(); ++j) {
                system(first, j) = j == first ? maxNorm(normal.entries()) : 0;
            }
            side[first] = system(first, first) * ((step[first] > 0 ? 1 : 0) - x[first]);
            isHeld[first] = true;
        }
    }

    void addTrials(std::vector<Vector>& points) const
    {
        for (const double share : {damping, damping / dampingRatio}) {
            points.push_back(clamped(plus(descent->point, 1, stepWith(share))));
        }
    }

    /// Moves to the better of its two trials, if that is a gain.
    bool take(std::span<const Vector> points, std::span<Vector> found, const DescentRules& rules)
    {
        const std::array sums = {sumOf(found[0]), sumOf(found[1])};
        const int better = sums[1] < sums[0] ? 1 : 0;
        const double gain = descent->sum - sums[better];
        if (!(gain > 0)) {
            damping *= dampingRatio * dampingRatio;
            // If the sum is this flat, its changes are only noise.
            isDone = -gain <= rules.settled * descent->sum;
            return false;
        }
        // One small gain does not end the descent, since that step may only have been damped too
        // much.
        constexpr int mostSmallGains = 2;
        smallGains = gain <= rules.settled * descent->sum ? smallGains + 1 : 0;
        damping = std::max(better == 1 ? damping / (2 * dampingRatio) : damping, fullAccuracy);
        descent->point = points[better];
        descent->sum = sums[better];
        residuals = std::move(found[better]);
        isDone = smallGains == mostSmallGains || descent->sum <= rules.goal;
        return true;
    }
};

std::vector<Walker> walkersFrom(std::span<Descent> descents, const Residuals& residuals)
{
    const std::vector<Vector> points = transformed(descents, &Descent::point);
    std::vector<Vector> found = residuals(points);
    std::vector<Walker> walkers;
    for (std::size_t i = 0; i < descents.size(); ++i) {
        descents[i].sum = sumOf(found[i]);
        descents[i].increments.resize(points[i].size(), firstIncrement);
        if (std::isfinite(descents[i].sum)) {
            walkers.push_back({&descents[i], std::move(found[i])});
        }
    }
    return walkers;
}

void linearise(std::vector<Walker>& walkers, const Residuals& residuals, const DescentRules& rules)
{
    std::vector<Vector> points;
    std::ranges::for_each(walkers,
                          [&](const Walker& each) { each.addProbes(points, rules.isCentral); });
    const std::vector<Vector> found = residuals(points);
    auto next = found.begin();
    std::ranges::for_each(walkers, [&](Walker& each) { each.linearise(next, rules); });
}

/// Each walker takes one step, or is marked as done.
void step(std::vector<Walker>& walkers, const Residuals& residuals, const DescentRules& rules)
{
    std::vector<Walker*> trying;
    for (Walker& walker : walkers) {
        if (!walker.isDone) {
            trying.push_back(&walker);
        }
    }
    for (int attempt = 0; attempt < mostAttempts && !trying.empty(); ++attempt) {
        std::vector<Vector> points;
        std::ranges::for_each(trying, [&](const Walker* each) { each->addTrials(points); });
        std::vector<Vector> found = residuals(points);
        std::vector<Walker*> left;
        for (std::size_t i = 0; i < trying.size(); ++i) {
            if (!trying[i]->take(std::span(points).subspan(2 * i), std::span(found).subspan(2 * i),
                                 rules) &&
                !trying[i]->isDone) {
                left.push_back(trying[i]);
            }
        }
        trying = left;
    }
    std::ranges::for_each(trying, [](Walker* each) { each->isDone = true; });
}

} // namespace

void descend(std::span<Descent> descents, const Residuals& residuals, const DescentRules& rules)
{
    std::vector<Walker> walkers = walkersFrom(descents, residuals);
    std::erase_if(walkers, [&](const Walker& each) { return each.descent->sum <= rules.goal; });
    for (int iteration = 0; iteration < rules.iterations && !walkers.empty(); ++iteration) {
        linearise(walkers, residuals, rules);
        step(walkers, residuals, rules);
        std::erase_if(walkers, [](const Walker& each) { return each.isDone; });
    }
}

Vector clamped(Vector point)
{
    std::ranges::for_each(point, [](double& x) { x = std::clamp(x, 0.0, 1.0); });
    return point;
}

Matrix normalMatrix(Descent descent, const Residuals& residuals, double change)
{
    std::vector<Walker> walkers = walkersFrom({&descent, 1}, residuals);
    // The first pass only learns the increments.
    for (int pass = 0; pass < 2; ++pass) {
        linearise(walkers, residuals, {.change = change, .isCentral = true});
    }
    const int size = sizeOf(descent.point);
    return walkers.empty() || !allFinite(walkers[0].normal.entries()) ? Matrix(size, size)
                                                                      : walkers[0].normal;
}

} // namespace lucilia
