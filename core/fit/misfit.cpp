#include "core/fit/misfit.h"

#include "core/base/parallel.h"
#include "core/integration/lanes/lane_block.h"

#include <atomic>
#include <numbers>
#include <numeric>

namespace lucilia {
namespace {

/// The limit on steps until trial runs have shown what is usual: some hundredths of a second.
constexpr std::int64_t firstStepLimit = 50'000;

double growthOf(const Range& range)
{
    // A range from zero is logarithmic down to a twentieth of its end, and linear below.
    constexpr double fromZero = 3;
    if (range.min < 0 && range.max > 0) {
        return 0;
    }
    return range.min == 0   ? fromZero
           : range.max == 0 ? -fromZero
                            : std::log(std::abs(range.max)) - std::log(std::abs(range.min));
}

/// Splits `count` items into shares of at most `most`, and calls `work(first, size, progress)` for
/// each in parallel. The shares depend on the number of threads, so the budget is charged only once
/// all are done. If they overrun it, all of it is spent.
void inShares(int count, int most, int threads, const Progress& progress,
              const std::function<void(int, int, const Progress&)>& work)
{
    const int shares = std::max((count + most - 1) / most, std::min(count, threadCount(threads)));
    const double left = progress.workLeft();
    Vector spent(shares);
    std::atomic<double> sofar = 0;
    try {
        parallelFor(shares, threads, [&](int share) {
            const int first = share * count / shares;
            const Progress own = progress.withBudget(left - sofar);
            work(first, ((share + 1) * count / shares) - first, own);
            spent[share] = own.budget->spent;
            if (sofar.fetch_add(spent[share]) + spent[share] > left) {
                throw Spent();
            }
        });
    } catch (const Spent&) {
        progress.budget->spent =
            std::max(progress.budget->spent, std::nextafter(progress.budget->work, INFINITY));
        throw;
    }
    progress.spend(std::accumulate(spent.begin(), spent.end(), 0.0));
}

} // namespace

double onScale(FitScale scale, double value)
{
    switch (scale) {
    case FitScale::Sqrt:
        return std::copysign(std::sqrt(std::abs(value)), value);
    case FitScale::Log:
        return std::log(std::max(value, std::numeric_limits<double>::min()));
    case FitScale::Plain:
        break;
    }
    return value;
}

Misfit::Misfit(const Model& model, FitProblem problem, const Progress& progress)
    : m_dynamics(std::make_shared<const Dynamics>(model))
    , m_problem(std::move(problem))
    , m_progress(progress.silent())
    , m_stepLimit(firstStepLimit)
{
    std::ranges::transform(m_problem.free, std::back_inserter(m_growths), growthOf,
                           &FreeParameter::range);
    scaleData();
}

void Misfit::scaleData()
{
    m_data.clear();
    std::map<int, std::pair<double, int>> means;
    m_variation = 0;
    for (const Measurement& each : m_problem.measurements) {
        const double value = m_data.emplace_back(onScale(m_problem.scale, each.value));
        // Welford's recurrence.
        auto& [mean, count] = means[each.observable];
        const double offset = value - mean;
        mean += offset / ++count;
        m_variation += offset * (value - mean);
    }
}

double Misfit::valueAt(int side, double fraction) const
{
    const double growth = m_growths[side];
    const Range& range = m_problem.free[side].range;
    return std::lerp(range.min, range.max,
                     growth == 0 ? fraction : std::expm1(growth * fraction) / std::expm1(growth));
}

double Misfit::slopeAt(int side, double fraction) const
{
    const double growth = m_growths[side];
    const Range& range = m_problem.free[side].range;
    return (range.max - range.min) *
           (growth == 0 ? 1 : growth * std::exp(growth * fraction) / std::expm1(growth));
}

Parameters Misfit::parametersAt(const Vector& point) const
{
    Parameters at = m_problem.at;
    for (int side = 0; side < dimension(); ++side) {
        at[m_problem.free[side].index] = valueAt(side, point[side]);
    }
    return at;
}

Vector Misfit::startingPoint() const
{
    Vector point;
    for (int side = 0; side < dimension(); ++side) {
        const auto& [index, range, name] = m_problem.free[side];
        const double growth = m_growths[side];
        const double share =
            std::clamp((m_problem.at[index] - range.min) / (range.max - range.min), 0.0, 1.0);
        point.push_back(
            growth == 0 ? share : std::min(std::log1p(share * std::expm1(growth)) / growth, 1.0));
    }
    return point;
}

Misfit Misfit::with(std::vector<Measurement> measurements) const
{
    Misfit part = *this;
    part.m_problem.measurements = std::move(measurements);
    part.scaleData();
    return part;
}

Misfit Misfit::first(int count) const
{
    return with({m_problem.measurements.begin(), m_problem.measurements.begin() + count});
}

Misfit Misfit::thinned(int count) const
{
    // The golden ratio's irrational step cannot fall in with a cycle or with the order of series.
    std::vector<Measurement> kept;
    for (int i = 0; i < size(); ++i) {
        if (std::fmod(i * (std::numbers::phi - 1), 1) * size() < count) {
            kept.push_back(m_problem.measurements[i]);
        }
    }
    return with(kept);
}

std::vector<SampledRun> Misfit::runs(std::span<const Vector> points, double tolerance,
                                     const Progress& progress) const
{
    // The error of a step is proportional to this power of its length.
    constexpr double order = 5;
    std::vector<Parameters> sets;
    std::ranges::transform(points, std::back_inserter(sets),
                           [&](const Vector& point) { return parametersAt(point); });
    const double steps =
        static_cast<double>(m_stepLimit) * std::pow(roughTolerance / tolerance, 1 / order);
    return sampleRuns(*m_dynamics, sets, m_problem.measurements, {tolerance, std::lround(steps)},
                      progress);
}

Vector Misfit::residualsOf(SampledRun run) const
{
    Vector residuals = std::move(run.values);
    for (std::size_t i = 0; i < residuals.size(); ++i) {
        residuals[i] = m_data[i] - onScale(m_problem.scale, residuals[i]);
    }
    if (residuals.size() != m_data.size() || !std::isfinite(dot(residuals, residuals))) {
        residuals.clear();
    }
    return residuals;
}

Residuals Misfit::residuals(double tolerance, const Progress& progress) const
{
    return [this, tolerance, progress](const std::vector<Vector>& points) {
        std::vector<Vector> all;
        for (SampledRun& run : runs(points, tolerance, progress)) {
            all.push_back(residualsOf(std::move(run)));
        }
        return all;
    };
}

void Misfit::forEachRun(std::span<const Vector> points, double tolerance,
                        const std::function<void(int, SampledRun)>& take) const
{
    // This many runs in a batch keep the vector lanes busy.
    constexpr int mostAtOnce = 8 * laneCount;
    inShares(sizeOf(points), mostAtOnce, m_problem.threads, m_progress,
             [&](int first, int count, const Progress& own) {
                 for (SampledRun& run : runs(points.subspan(first, count), tolerance, own)) {
                     take(first++, std::move(run));
                 }
             });
}

double Misfit::changeFor(double tolerance) const
{
    // A run's error is relative to its values (absolute on the log scale), and mostly cancels
    // between nearby points. What is left must not swamp a small variation in the data.
    const double length = m_problem.scale == FitScale::Log ? std::sqrt(size()) : norm(m_data);
    const double amplitude = m_variation > 0 ? std::min(std::sqrt(m_variation), length) : length;
    return std::sqrt(tolerance * (length > 0 ? length * amplitude : 1));
}

void Misfit::descend(std::span<Descent> descents, double tolerance, DescentRules rules) const
{
    // One thread holds at most 64 MB of residuals. It needs only enough descents to fill the lanes.
    constexpr int mostNumbers = 8'000'000;
    rules.change = changeFor(tolerance);
    const int most = std::clamp(mostNumbers / (2 * dimension() * size()), 1, 2 * laneCount);
    inShares(sizeOf(descents), most, m_problem.threads, m_progress,
             [&](int first, int count, const Progress& own) {
                 lucilia::descend(descents.subspan(first, count), residuals(tolerance, own), rules);
             });
}

Matrix Misfit::normalMatrixAt(const Descent& descent, double tolerance) const
{
    return normalMatrix(descent, residuals(tolerance, m_progress.withBudget(INFINITY)),
                        changeFor(tolerance));
}

} // namespace lucilia
