#pragma once

// With the arguments y_j of `Model::arguments`, the equations x′ = f(t, y₁, y₂, …) have the
// linearisation
//   δx′ = Σ (∂f/∂y_j) δy_j,   δy_j = ∫ δx(t − s) dμ_j(s) − x′(t − τ_j) δτ_j.
// The last term is there only where a delay depends on the state, and vanishes at rest (Cooke and
// Huang 1996). Everything here follows from `variationOf`. New nodes go into `graph`, which is the
// model's or a copy of it.

#include "core/model/model.h"

#include <functional>

namespace lucilia {

/// Σ (∂g/∂y_j) δy_j for each g of `outputs`. `changes` has a δy_j for each argument.
std::vector<NodeId> variationOf(const std::vector<PastTerm>& arguments, Graph& graph,
                                std::span<const NodeId> outputs, std::span<const NodeId> changes);

/// ∂f_row/∂y, as a node or as a number.
template <typename Value> struct Coefficient {
    int row;
    PastTerm term;
    Value value;
};

/// All that are not identically zero, argument by argument: of the model's rates, or of these. That
/// of a term inside an integral is a density in θ.
std::vector<Coefficient<NodeId>> coefficientsOf(const Model& model, Graph& graph,
                                                std::span<const NodeId> rates = {});

/// The arguments as Taylor polynomials about delays that are held. Where a delay τ moves off its
/// held value σ,
///   u(t − τ) = Σ u⁽ᵏ⁾(t − σ) (σ − τ)ᵏ / k!,
/// so that derivatives of the equations, up to the order of the polynomials, take the move in.
struct MovingDelays {
    /// The variable x, from its coordinate u.
    using ValueOf = std::function<NodeId(int variable, NodeId coordinate)>;
    struct Derivative {
        PastTerm term;
        int order;
        NodeId input;
    };

    /// Of the delays that depend on the `kinds` of input.
    MovingDelays(const Model& model, Graph& graph, int kinds, int order,
                 const ValueOf& valueOf = {});

    InputMap arguments; ///< to substitute; an argument's input then stands for u
    /// For each delay, the two ends of τ with the arguments substituted, and the inputs σ for them.
    /// Those of a point delay are the same.
    std::vector<std::array<NodeId, 2>> ends;
    std::vector<std::array<NodeId, 2>> held;
    std::vector<Derivative> derivatives; ///< the inputs u⁽ᵏ⁾(t − σ), from k = 1

    /// σ, which for a spread depends on θ.
    NodeId heldAge(Graph& graph, int delay) const;
};

/// Adds δx/size, for each variable that has one of the `sizes`, to the variables of `model`, which
/// began as a copy of `source`, and the linearisation along the solution to its rates. Each further
/// variable of `source` changes as a multiple of one of those, which `followers` gives. The
/// histories and initial values are the caller's to add.
void addVariationalEquation(Model& model, const Model& source, const Vector& sizes,
                            const std::vector<std::pair<int, NodeId>>& followers);

} // namespace lucilia
