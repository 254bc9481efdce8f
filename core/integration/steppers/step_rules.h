// The arithmetic of an explicit step, for one run or for a vector of runs. Code for an instruction
// set must be compiled inside its namespace, so this file has no guard and is read once in each.
// Before it stand `Real`, `Mask`, the few functions of them used here, and LUCILIA_RULE.
//
// `k(s)` gives the rate at stage s of one variable.

/// Σ w_s k_s over the first `count` stages.
template <typename Rates>
LUCILIA_RULE Real weightedSum(const Tableau::Row& weights, std::size_t count, const Rates& k)
{
    Real sum = all(weights[0]) * k(0);
#pragma GCC unroll 7
    for (std::size_t stage = 1; stage < count; ++stage) {
        sum = weights[stage] == 0 ? sum : mulAdd(all(weights[stage]), k(stage), sum);
    }
    return sum;
}

/// x + h Σ a_sj k_j. The state of the last stage is the end of the step.
template <typename Rates>
LUCILIA_RULE Real stageState(std::size_t stage, Real start, Real h, const Rates& k)
{
    return mulAdd(h, weightedSum(Tableau::weights[stage], stage, k), start);
}

/// The solution of order 5 less that of order 4.
template <typename Rates> LUCILIA_RULE Real localError(Real h, const Rates& k)
{
    return h * weightedSum(Tableau::errorWeights, Tableau::stages, k);
}

/// The coefficients of the dense output in the fraction θ of the step: Hermite's cubic through the
/// values and rates at both ends, plus θ²(1 − θ)² h Σ d_s k_s.
template <typename Rates>
LUCILIA_RULE std::array<Real, 5> denseOutput(Real start, Real end, Real h, const Rates& k)
{
    const Real rise = end - start;
    const Real first = h * k(0);
    const Real last = h * k(Tableau::stages - 1);
    const Real bump = h * weightedSum(Tableau::denseWeights, Tableau::stages, k);
    return {start, first, (all(3) * rise) - (all(2) * first) - last + bump,
            first + last - (all(2) * rise) - (all(2) * bump), bump};
}

/// What the tolerance is relative to: a variable's size, or `cap` where that is less, but at
/// least a share of the size. The error e of a step is the greatest |local error| / (tolerance ×
/// scale) of any variable; for a single run `StepControl::measure` adds floors to that divisor.
LUCILIA_RULE Real errorScale(Real size, Real cap, Real leastShare)
{
    return greater(lesser(size, greater(cap, leastShare * size)), all(smallestValue));
}

/// Whether a step that should be `wanted` long ends on the next stop instead.
LUCILIA_RULE Mask reaches(Real time, Real wanted, Real stop)
{
    return isAtLeast(mulAdd(wanted, all(stepStretch), time), stop);
}

/// The next step's length over this one's, by PI control (Gustafsson 1991) with the powers of
/// DOPRI5 (Hairer and Wanner 1996) if the step is accepted, and by the plain rule if not:
///   0.9 e^−0.17 e_last^0.04,   or   0.9 e^−1/5.
/// It updates the last two arguments, which start as `powerBase(1)` and `greatestStepFactor`.
LUCILIA_RULE Real stepFactor(Real error, Mask isAccepted, Real& lastError, Real& ceiling)
{
    constexpr double safety = 0.9;
    constexpr double errorPower = 0.17;
    constexpr double memoryPower = 0.04;
    constexpr double rejectedPower = 0.2;
    // An estimate that is far off says little about the right length.
    constexpr double leastFactor = 0.1;
    // Zero has no negative power, and this error reaches the ceiling already.
    constexpr double leastError = 1e-10;
    // An error that was tiny by chance must not hold the next step back.
    constexpr double leastRemembered = 1e-4;

    const Real base = powerBase(greater(error, all(leastError)));
    const Real wanted =
        productOfPowers(safety, base, select(isAccepted, all(-errorPower), all(-rejectedPower)),
                        lastError, select(isAccepted, all(memoryPower), all(0)));
    const Real factor = lesser(greater(wanted, all(leastFactor)), ceiling);
    lastError = select(isAccepted, greater(base, powerBase(leastRemembered)), lastError);
    // The step after a rejection does not grow.
    ceiling = select(isAccepted, all(greatestStepFactor), all(1));
    return factor;
}
