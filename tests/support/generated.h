#pragma once

#include "core/study/study.h"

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
    explicit Generated(int seed, bool isForced = false);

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
    void addForcing();

    std::mt19937 m_random;
    /// In x, y and z. A capital is the delayed value, and square brackets take the offset.
    QStringList m_rates;
    Vector m_history;
    double m_tau = 1;
    double m_p = 1;
    bool m_isSigned = false;
};

/// Makes a row, with the column `seed`, for each of `count` seeds. LUCILIA_SEEDS asks for more.
void addSeedRows(int count);

} // namespace lucilia
