#pragma once

#include "core/fit/fit_result.h"
#include "core/integration/sampler.h"
#include "core/numerics/optimisation/least_squares.h"

#include <cstdint>

namespace lucilia {

/// A model's value on a scale. One that a scale has no place for is far from any data, not
/// undefined.
double onScale(FitScale scale, double value);

struct FreeParameter {
    int index = 0;
    Range range = {};
    std::string name = {}; ///< in the result
};

struct FitProblem {
    Parameters at; ///< those that are free are one more start
    std::vector<FreeParameter> free;
    std::vector<Measurement> measurements; ///< in order of time, from zero on
    FitScale scale = FitScale::Plain;
    unsigned seed = 1;
    int threads = 0;
};

/// The residuals of a model against data, as a function on the unit cube of the free parameters. A
/// side of the cube is logarithmic where its range has one sign, so that every decade is searched.
class Misfit {
public:
    /// Of a run while the ranges are searched.
    static constexpr double roughTolerance = 1e-4;

    Misfit(const Model& model, FitProblem problem, const Progress& progress);

    const Model& model() const { return m_dynamics->source(); }
    const FitProblem& problem() const { return m_problem; }
    int dimension() const { return sizeOf(m_problem.free); }
    int size() const { return sizeOf(m_data); }
    /// On the scale.
    const Vector& data() const { return m_data; }
    /// The sum that is left if each series is fitted by its mean.
    double variation() const { return m_variation; }

    double valueAt(int side, double fraction) const;
    double slopeAt(int side, double fraction) const;
    Parameters parametersAt(const Vector& point) const;
    /// The nearest to the problem's own values.
    Vector startingPoint() const;

    /// The same with only the first measurements, or with so many spread over all.
    Misfit first(int count) const;
    Misfit thinned(int count) const;
    /// For a run at the rough tolerance. A trial that needs more fails.
    void limitSteps(std::int64_t steps) { m_stepLimit = steps; }

    std::vector<SampledRun> runs(std::span<const Vector> points, double tolerance,
                                 const Progress& progress) const;
    /// Data minus model. Empty if the run has failed.
    Vector residualsOf(SampledRun run) const;
    /// Calls `take` with the number and the run of each point, on several threads.
    void forEachRun(std::span<const Vector> points, double tolerance,
                    const std::function<void(int, SampledRun)>& take) const;
    /// On several threads. The rules' `change` follows from the tolerance.
    void descend(std::span<Descent> descents, double tolerance, DescentRules rules) const;
    Matrix normalMatrixAt(const Descent& descent, double tolerance) const;

private:
    Misfit with(std::vector<Measurement> measurements) const;
    void scaleData();
    Residuals residuals(double tolerance, const Progress& progress) const;
    double changeFor(double tolerance) const;

    std::shared_ptr<const Dynamics> m_dynamics;
    FitProblem m_problem;
    Progress m_progress;
    Vector m_growths; ///< of each side: the logarithm of its last slope over its first
    Vector m_data;
    double m_variation = 0;
    std::int64_t m_stepLimit;
};

} // namespace lucilia
