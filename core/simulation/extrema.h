#pragma once

#include "core/simulation/trajectory.h"

namespace lucilia {

struct Extremum {
    double time = 0;
    double value = 0;
};

/// Collects the turning points of one variable from its dense output, step by step. A turn
/// counts only once the variable has come back from it by more than the integration's noise.
class ExtremumFinder {
public:
    explicit ExtremumFinder(double relativeNoise) : m_relativeNoise(relativeNoise) {}

    void addStep(double start, double length, const Quartic& piece);
    /// A value on the way, which may confirm the last turn.
    void add(Extremum point);

    const std::vector<Extremum>& maxima() const { return m_maxima; }
    const std::vector<Extremum>& minima() const { return m_minima; }

private:
    double m_relativeNoise;
    bool m_hasStarted = false;
    int m_direction = 0;
    Extremum m_furthest;
    std::vector<Extremum> m_maxima;
    std::vector<Extremum> m_minima;
};

} // namespace lucilia
