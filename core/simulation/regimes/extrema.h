#pragma once

#include "core/integration/history/trajectory.h"

namespace lucilia {

struct Extremum {
    double time = 0;
    double value = 0;
};

/// Collects the turning points of one variable from its dense output, step by step. A turn
/// counts only once the variable has come back from it by more than the integration's noise.
class ExtremumFinder {
public:
    explicit ExtremumFinder(double relativeNoise, double leastTurn = 0)
        : m_relativeNoise(relativeNoise)
        , m_leastTurn(leastTurn)
    {
    }

    void setRelativeNoise(double noise) { m_relativeNoise = noise; }
    void setLeastTurn(double turn) { m_leastTurn = turn; }
    void addStep(double start, double length, const Quartic& piece);
    /// Adds a point of the solution, which may confirm the last turn.
    void add(Extremum point);

    const std::vector<Extremum>& maxima() const { return m_maxima; }
    const std::vector<Extremum>& minima() const { return m_minima; }
    /// The maxima from which the variable falls by more than `depth`.
    std::vector<Extremum> prominentMaxima(double depth) const;

private:
    double m_relativeNoise;
    double m_leastTurn;
    bool m_hasStarted = false;
    int m_direction = 0;
    Extremum m_furthest;
    std::vector<Extremum> m_maxima;
    std::vector<Extremum> m_minima;
};

} // namespace lucilia
