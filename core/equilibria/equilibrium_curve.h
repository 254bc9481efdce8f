#pragma once

#include "core/continuation/continuation.h"
#include "core/continuation/parameter_slice.h"
#include "core/equilibria/conservation.h"
#include "core/equilibria/faces.h"
#include "core/equilibria/search/balance.h"

namespace lucilia {

/// What every analysis of a model's equilibria starts from. One thread uses it at a time, and
/// all that is done with it draws on the budget that it was made with.
struct SteadyProblem {
    /// Throws InputError if the model depends on time anywhere in the slice, or is too large.
    SteadyProblem(const Model& source, const ParameterSlice& slice, const Progress& progress);

    /// Whether a block of a face holds a population that is absent there, and cannot turn negative.
    bool isAbsent(const Face& face, int block) const;

    /// The model with the populations declared that are inferred all over the slice, if any are.
    std::optional<Model> withPopulations;
    const Model& model;
    SteadyEquations equations;
    Conservation conservation;
    GainLossBalance balance;
    Faces faces;
};

/// The equilibria on one face over a slice. The unknowns are the free variables, on logarithmic
/// scales (far from zero, for those that may pass it), followed by the slice's coordinates:
///   y = perEFold log(x/unit),   or   y = perEFold asinh(x/unit).
/// The equations are f(x, …, x) = 0, each divided by the size of its terms, and one for each
/// conserved total.
class EquilibriumCurve : public JacobianCurve {
public:
    /// An e-fold in a variable counts as much as this share of a parameter's range. It trades
    /// detail where a variable changes fast against the steps spent on crossing decades.
    static constexpr double perEFold = 0.1;

    /// `near` gives the variables their signs and their units.
    EquilibriumCurve(SteadyProblem& problem, const Face& face, ParameterSlice slice,
                     const Vector& near);

    const Face& face() const { return m_face; }
    int stateUnknowns() const { return sizeOf(m_face.free); }
    /// Returns nothing if a logarithmic variable has the other sign.
    std::optional<Vector> unknownsOf(const Vector& state, const Vector& coordinates) const;
    Vector stateOf(const Vector& y) const;
    /// How the state changes along a direction in the unknowns.
    Vector stateChange(const Vector& y, const Vector& direction) const;
    /// The parameters at a point. The reference is valid until the next call.
    const ParameterSlice::Place& placeOf(const Vector& y) const;
    /// A number that is negative exactly where a population is negative.
    double margin(const Vector& y) const;

    bool evaluate(const Vector& y, Vector& residual, SparseMatrix& jacobian) override;
    /// The unknowns of an open edge that all reach or pass zero in a step, if there is one.
    std::vector<int> edgeMet(const Vector& from, const Vector& to) const;
    /// The branch of a smaller face may be crossed, at any angle, but only by a short step.
    bool permitsStep(const Vector& from, const Vector& to) override;

    /// Returns false where there is no linearisation.
    bool prepareLinearisation(const Vector& y);
    /// The linearisation just prepared at `y`, changing along `direction` if one is given.
    Characteristic linearisation(const Vector& y, const Vector& direction = {});
    /// One block of a linearisation, without the zero roots that conserved totals give it.
    Characteristic blockOf(const Characteristic& whole, int block) const;
    /// All the blocks at a point; none if it has no linearisation.
    std::vector<Characteristic> blocksAt(const Vector& y, const Vector& direction = {});

private:
    bool isLogarithmic(int unknown) const;
    /// dx/dy for one unknown.
    double stateDerivative(const Vector& y, int unknown) const;
    void addTotals(const Vector& y, Vector& residual, SparseMatrix& jacobian);

    SteadyProblem& m_problem;
    const Face& m_face;
    ParameterSlice m_slice;
    Vector m_units;
    std::vector<int> m_unknownOf; ///< for each variable; -1 if it is zero
    /// The last place and its coordinates are kept, since each is needed several times.
    mutable std::optional<std::pair<Vector, ParameterSlice::Place>> m_place;
};

} // namespace lucilia
