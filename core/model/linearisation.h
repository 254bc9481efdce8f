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

/// The coefficients that are not identically zero, argument by argument, of `rates` or by default
/// of the model's rates. The coefficient of a term inside an integral is a density in θ.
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

    /// Expands the delays that depend on the given `kinds` of input.
    MovingDelays(const Model& model, Graph& graph, int kinds, int order,
                 const ValueOf& valueOf = {});

    InputMap arguments; ///< the substitution, after which an argument's input stands for u
    /// For each delay, the two ends of τ with the arguments substituted, and the inputs σ that
    /// stand for them. The two ends of a point delay are equal.
    std::vector<std::array<NodeId, 2>> ends;
    std::vector<std::array<NodeId, 2>> held;
    std::vector<Derivative> derivatives; ///< the inputs u⁽ᵏ⁾(t − σ), from k = 1

    /// The held age σ, which for a distributed delay depends on θ.
    NodeId heldAge(Graph& graph, int delay) const;
};

/// Adds the variational equation to `model`, which began as a copy of `source`. Each variable that
/// has one of the `sizes` gets a new variable δx/size. Any further variable of `source` changes as
/// a multiple of one of those, as given by `followers`. The caller must add the histories and
/// initial values.
void addVariationalEquation(Model& model, const Model& source, const Vector& sizes,
                            const std::vector<std::pair<int, NodeId>>& followers);

} // namespace lucilia
