#pragma once

#include "core/study/study.h"

#include <map>
#include <random>

namespace lucilia {

/// A way to write a model that changes none of its answers.
struct Disguise {
    double timeUnit = 1;
    Vector units = {};       ///< of the variables; none: all 1
    double offset = 0;       ///< added to some sums in the equations, and taken off again
    bool isReversed = false; ///< the order of the equations
};

/// A random model of one of the field's families, with the parameters `tau` and `p`.
class Generated {
public:
    /// What a model has beyond its family's equations with a constant delay.
    enum class Kind : std::uint8_t { Plain, Forced, Kernel, Threshold, Neutral, Seasonal, Pulsed };

    explicit Generated(int seed, Kind kind = Kind::Plain);

    bool isClosed() const { return m_isClosed; }

    QString text(const Disguise& disguise = {}) const;
    Disguise randomDisguise();
    /// A disguised model's state in the plain one's order and units.
    Vector plain(Vector state, const Disguise& disguise) const;
    double uniform(double low, double high);

private:
    QString number(double low, double high);
    void makePopulation();
    void makePredation();
    void makeEpidemic();
    void makeToggle();
    void makeNeurons();
    void makeClosedEpidemic();
    void makeGame();
    void addForcing();

    std::mt19937 m_random;
    Kind m_kind;
    QString m_season; ///< the period of seasons or pulses
    /// In x, y and z. A capital is the delayed value, and square brackets take the offset.
    QStringList m_rates;
    Vector m_history;
    double m_tau = 1;
    double m_p = 1;
    bool m_isSigned = false;
    bool m_isClosed = false;
};

/// Counts the cases that a property really compared, so that one which skips most of them fails.
class Tally {
public:
    void add(bool isCompared);
    /// Empty if each property compared at least this share of its cases, or had too few to tell.
    QString shortfalls(double leastShare) const;

private:
    std::map<QString, std::pair<int, int>> m_counts; ///< by the test that is running
};

/// Makes a row, with the column `seed`, for each of `count` seeds. LUCILIA_SEEDS asks for more.
void addSeedRows(int count);

} // namespace lucilia
