#pragma once

#include "core/fit/fit_result.h"
#include "core/integration/sampler.h"
#include "core/numerics/optimisation/least_squares.h"

#include <cstdint>

namespace lucilia {

/// Transforms a value to a scale. A value outside its domain lands far from any data, not on NaN.
double onScale(FitScale scale, double value);

struct FreeParameter {
    int index = 0;
    Range range = {};
    std::string name = {}; ///< its name in the result
};

struct FitProblem {
    Parameters at; ///< all parameters; the values of the free ones are one start of the search
    std::vector<FreeParameter> free;
    std::vector<Measurement> measurements; ///< in order of time, from zero on
    FitScale scale = FitScale::Plain;
    unsigned seed = 1;
    int threads = 0;
};

/// The residuals of a model against data, as a function on the unit cube. Each side of the cube is
/// one free parameter, and is logarithmic if its range has one sign, so every decade is searched.
class Misfit {
public:
    /// The tolerance of runs during the global search.
    static constexpr double roughTolerance = 1e-4;

    Misfit(const Model& model, FitProblem problem, const Progress& progress);

    const Model& model() const { return m_dynamics->source(); }
    const FitProblem& problem() const { return m_problem; }
    int dimension() const { return sizeOf(m_problem.free); }
    int size() const { return sizeOf(m_data); }
    /// The measured values, transformed to the problem's scale.
    const Vector& data() const { return m_data; }
    /// The sum that is left if each series is fitted by its mean.
    double variation() const { return m_variation; }

    double valueAt(int side, double fraction) const;
    double slopeAt(int side, double fraction) const;
    Parameters parametersAt(const Vector& point) const;
    /// The point of the cube that is nearest to the problem's own values.
    Vector startingPoint() const;

    /// Copies that keep only `count` measurements: the first ones, or about so many from all over.
    Misfit first(int count) const;
    Misfit thinned(int count) const;
    /// Limits the steps of a run at the rough tolerance. A run that needs more counts as failed.
    void limitSteps(std::int64_t steps) { m_stepLimit = steps; }

    std::vector<SampledRun> runs(std::span<const Vector> points, double tolerance,
                                 const Progress& progress) const;
    /// Data minus model. Empty if the run has failed.
    Vector residualsOf(SampledRun run) const;
    /// Runs the model at each point, on several threads, and calls `take` with its index and run.
    void forEachRun(std::span<const Vector> points, double tolerance,
                    const std::function<void(int, SampledRun)>& take) const;
    /// Advances the descents, on several threads. `rules.change` is set from the tolerance.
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
    Vector m_growths; ///< for each side, the logarithm of its slope at 1 over its slope at 0
    Vector m_data;
    double m_variation = 0;
    std::int64_t m_stepLimit;
};

} // namespace lucilia
