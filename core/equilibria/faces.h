#pragma once

#include "core/continuation/parameter_slice.h"
#include "core/equilibria/search/balance.h"
#include "core/equilibria/steady_equations.h"

namespace lucilia {

/// What tells the equilibria of one face from all others, whatever the parameters.
struct Composition {
    /// The face's number, counted from 0 among those that can hold an equilibrium. There is none if
    /// no variable vanishes.
    std::optional<int> face = {};
    std::vector<int> absent = {}; ///< the populations that are zero
    /// Whether the solution is a periodic model's cycle, which takes the place of an equilibrium.
    bool isCycle = false;

    bool operator==(const Composition&) const = default;
};

/// A set of variables that stay zero once they all are, such as an absent predator. Equilibria
/// are sought on each face separately, so that those on its edge cannot be mistaken for its own.
struct Face {
    enum class Role : std::uint8_t {
        Zero,
        /// Its vanishing would lead to a smaller face, so it is measured by its logarithm.
        Logarithmic,
        Plain,
    };

    std::vector<Role> roles;
    /// For each variable: whether something always produces it, so that however small it is, it is
    /// not zero by chance.
    std::vector<bool> isProduced;
    std::vector<int> free; ///< the variables that are not zero
    /// The diagonal blocks of the linearisation, whose roots together are all its roots.
    std::vector<std::vector<int>> blocks;

    /// For each next smaller face that no logarithm keeps away, the places in `free` of the
    /// variables that vanish on it.
    std::vector<std::vector<int>> openEdges;

    Composition composition;
    /// Whether some population only declines on it, so that it holds no equilibrium.
    bool isBarren = false;

    bool holds(const Vector& state) const;
    /// Whether the variables of a block are free, and not zero.
    bool isFreeBlock(int block) const { return roles[blocks[block][0]] != Role::Zero; }
};

struct Faces {
    std::vector<Face> all; ///< smallest first
    bool isComplete = true;

    /// The smallest face that holds a state.
    const Face& of(const Vector& state) const;
};

Faces findFaces(SteadyEquations& equations, GainLossBalance& balance, const ParameterSlice& slice);

/// One of a sequence of states without any special property, within `spread` e-folds of `scales`.
Vector genericState(const Vector& scales, int index, double spread);

} // namespace lucilia
