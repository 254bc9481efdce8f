#pragma once

#include "core/integration/dynamics.h"
#include "core/integration/history/trajectory.h"
#include "core/numerics/quadrature/panel_tree.h"

#include <cstdint>
#include <utility>

namespace lucilia {

/// Takes a model's integrals over the past in one run. A convolution keeps its G in a `PanelTree`,
/// so that its cost hardly depends on how many steps it spans. Any other is taken step by step.
class PastIntegrals {
public:
    /// A term's value at a time, in a step of the trajectory or in the history, which is step −1.
    using Reader = std::function<double(const PastTerm&, double time, int step)>;

    /// `values` is the run's, and has all that stays constant.
    PastIntegrals(const Dynamics& dynamics, const Trajectory& trajectory, Evaluator& values,
                  Reader reader, double tolerance);

    /// The value of an integral, or none if `node` is not one of the model's. The present values
    /// that it reads must be in `values`.
    std::optional<double> operator()(NodeId node);
    /// Whether an integral has reached into the last step since the last call.
    bool takeReadLastStep() { return std::exchange(m_readLastStep, false); }
    /// Call this after the steps before the last have been changed.
    void restart();
    /// How many panels of kernels have been integrated over so far.
    std::int64_t work() const { return m_work; }

private:
    /// What is kept of a convolution.
    struct Memory {
        std::vector<SeriesPanel> kernel = {}; ///< in θ
        std::vector<PowerPanel> inAges = {};
        PanelTree past = {}; ///< up to the last step
        double end = 0;
        std::vector<PowerPanel> lastStep = {};
        Vector lastStepAs = {}; ///< the start, length and pieces that those panels are for
        /// Cached pairs of a time and its sum over `past`, since each pass over a step reads them
        /// again.
        std::vector<std::pair<double, double>> sums = {};
    };

    double convolution(const PastIntegral& integral, Memory& memory);
    void keepUp(const PastIntegral& integral, Memory& memory, double earliest);
    void addHistory(const PastIntegral& integral, Memory& memory, double earliest);
    void fitLastStep(const PastIntegral& integral, Memory& memory);
    std::vector<SeriesPanel> panelsOver(const PastIntegral& integral, double from, double to,
                                        int step, double tolerance);
    double stepByStep(const PastIntegral& integral);
    std::array<double, 2> endsOf(int delay) const;

    const Dynamics& m_dynamics;
    const Trajectory& m_trajectory;
    Evaluator& m_values;
    Reader m_reader;
    double m_tolerance;
    std::vector<Memory> m_memories;
    bool m_readLastStep = false;
    std::int64_t m_work = 0;
};

} // namespace lucilia
