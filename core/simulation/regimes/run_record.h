#pragma once

#include "core/simulation/long_run.h"
#include "core/simulation/regimes/extrema.h"

namespace lucilia {

class Integrator;

/// What is kept of a run as it goes, and the judgement of it at its end. The part after the
/// transient is cut into equal blocks; the transient is block -1. The rule for each regime is
/// stated in run_judgement.cpp.
class RunRecord {
public:
    /// This many blocks give a standard error that is itself good to a sixth. More would be
    /// shorter, and less independent.
    static constexpr int blocks = 20;

    RunRecord(const Dynamics& dynamics, Parameters at, const LongRunOptions& options);

    int blockOf(double time) const;
    double endOf(int block) const;

    void addRange(int block, int variable, const Range& range);
    Range covered(int variable) const { return m_envelopes[variable].whole; }
    /// Records a size that a variable had before this run.
    void addPeak(int variable, double size);
    /// Records the greatest size of the variational solution in part of a block.
    void addDisturbance(int block, double size);
    /// What to divide the disturbance by when its `size` has become extreme. Returns none unless
    /// `pastSize()`, its greatest size over the longest `delay`, is extreme too.
    std::optional<double> rescaling(double time, double size, double delay,
                                    const std::function<double()>& pastSize);
    ExtremumFinder& extrema() { return m_extrema; }
    /// When a stroboscopic run is sampled next; infinite for any other.
    double nextSample() const
    {
        return m_season > 0
                   ? m_season * (std::ceil(m_options.discard / m_season) + sizeOf(m_samples))
                   : INFINITY;
    }
    void addSample(double value) { m_samples.push_back(value); }
    /// Records all of the above for the step that the integrator has just taken.
    void addStep(Integrator& integrator);

    /// `perturbation` is the one that the run got at its start.
    LongRun judge(const Outcome& outcome, const Vector& state, Perturbation perturbation) const;

private:
    /// The ranges that one variable has covered in the parts of the run.
    struct Envelope {
        double peak = 0;
        Range whole = Range::none();
        Range transient = Range::none();
        Range firstBlock = Range::none();
        Range thirdQuarter = Range::none(); ///< of the time after the transient
        Range lastQuarter = Range::none();
        double rounding = 0; ///< the greatest rounding error of a step in the last quarter

        double width() const { return lastQuarter.width(); }
        bool vanishes() const;
        /// Whether it moves on in one direction without slowing, however slowly.
        bool drifts() const;
        /// Whether it covers much the same values in the last two quarters.
        bool recurs() const;
        /// Whether its peaks fall or multiply from the third quarter to the last, and it has not
        /// vanished.
        bool isOnItsWay() const;
    };

    std::optional<Estimate> largestExponent() const;
    /// The noise of a variable, as a share of its size.
    double noiseOf(const Envelope& envelope) const;
    /// Returns whether the run has any population. An inferred one that turns negative does not
    /// count, and gets a note.
    bool checkPopulations(LongRun& run) const;
    Perturbation balanceOf(const LongRun& run) const;
    double solutionGrowth() const;
    void judgeByExponent(LongRun& run) const;
    bool observesOutput() const { return m_options.variable >= m_dynamics->ownVariables; }
    const Envelope& observed() const
    {
        return m_envelopes[std::min(m_options.variable, m_dynamics->ownVariables)];
    }
    /// Records the observed output over part of the last step, which is halved until a quartic
    /// fits.
    void addOutput(Integrator& integrator, double from, double to, int& halvingsLeft);

    const Dynamics* m_dynamics;
    Parameters m_at;
    LongRunOptions m_options;
    ExtremumFinder m_extrema;
    std::vector<Envelope> m_envelopes;
    /// For each block, the logarithm of the disturbance's greatest size, with rescalings undone.
    std::array<double, blocks> m_logSizes = {};
    double m_lastOutput = 0;
    double m_season = 0;
    Vector m_samples;
    bool m_isOutputDefined = true;
    double m_logScale = 0; ///< the logarithm of all that the disturbance was divided by
    double m_nextRescaling = 0;
};

} // namespace lucilia
