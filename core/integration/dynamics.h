#pragma once

#include "core/integration/events/state_marks.h"
#include "core/integration/events/time_marks.h"
#include "core/integration/gaps.h"
#include "core/model/linearisation.h"

#include <functional>

namespace lucilia {

/// A history given as a function of the variable and the time.
using Past = std::function<double(int, double)>;

/// An integral over the past, with what it reads.
struct PastIntegral {
    NodeId node = 0;
    std::vector<PastTerm> terms = {};
    int delay = 0; ///< the distributed delay that it runs over; the first, if it has several

    /// The form ∫ k(θ) G(t − age) dθ. The kernel k is fixed for a run, and so are the limits unless
    /// k is 1.
    struct Convolution {
        NodeId kernel;
        NodeId past;
        Tape kernelTape;
        Tape pastTape; ///< computes G from the terms and the `time` that is read
        NodeId time;
    };
    std::optional<Convolution> convolution = {};
};

/// A model made ready to integrate. It never changes, so the runs of a sweep share one.
struct Dynamics {
    /// The variables are the model's own, then its gaps if `withGaps`, and then `disturbances`
    /// copies of its variational equation, which measures how a small disturbance grows.
    explicit Dynamics(Model given, int disturbances = 0, bool withGaps = true);

    bool hasDisturbance() const { return model.dimension() > firstDisturbance; }
    /// The model without its gaps. It may still have the disturbances.
    const Model& source() const { return withoutGaps ? *withoutGaps : model; }

    Model model;
    std::optional<Model> withoutGaps;
    int ownVariables;
    Vector sizes; ///< the natural sizes, and 1 for a gap
    std::vector<Gap> gaps;
    int firstDisturbance;

    Tape ofParameters; ///< all that stays constant in a run
    Tape rates;
    Tape outputs;
    Tape initialValues;
    std::vector<Tape> histories;
    std::vector<Tape> delays;
    std::vector<Tape> historyDerivatives; ///< for the variables that a neutral term reads
    std::vector<NodeId> historySlopes;
    std::vector<Tape> thresholds; ///< for the length and the speeds
    std::vector<Tape> events;     ///< for the values that they set
    /// The conditions of the events that wait for one, and functions that change sign where one
    /// turns true.
    Tape conditions;
    std::vector<NodeId> triggers;
    std::vector<PastIntegral> integrals;

    std::vector<std::vector<PastTerm>> termsByDelay;

    std::vector<NodeId> termSizes; ///< the size of the terms in each rate
    Tape termSizeTape;
    /// For each rate, how much the errors of the state and rounding affect it.
    std::vector<NodeId> sensitivities;

    std::vector<NodeId> roundingErrors;
    /// For each term with a variable delay, an input for the error from rounding the time that it
    /// reads.
    InputMap readingErrors;
    std::vector<NodeId> sizeCaps; ///< inputs for the upper limit on each variable's size
    Tape noiseTape;
    std::vector<TimeMark> rateMarks;
    std::vector<TimeMark> marksWithOutputs;
    std::vector<TimeMark> historyMarks;
    StateMarks stateMarks;
    /// A power of a constant multiple of a variable, which no condition guards.
    struct Root {
        int variable;
        NodeId exponent;
        std::vector<NodeId> factors;
    };
    std::vector<Root> roots;
    /// Whether the rates have a ratio of products of variables, which could underflow to zero.
    bool mayUnderflow = false;
    bool lacksExponents = false; ///< its variational equation would mislead
    bool isForced = false;       ///< whether the time or events drive it

    std::vector<Coefficient<NodeId>> jacobian;
    Tape jacobianTape;

    /// What a step takes from a `Budget`.
    struct Work {
        double laneStep = 0;
        double stage = 0; ///< one evaluation of the rates in a single run
        double implicitStage = 0;
        double kernelPanel = 0; ///< one panel of the kernel of an integral
        double mixing = 0;      ///< adding one piece of a disturbance to another
    } work;

private:
    void prepareReadings();
    void recordTapes();
};

} // namespace lucilia
