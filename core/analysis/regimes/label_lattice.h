#pragma once

#include "core/analysis/regimes/attraction.h"
#include "core/numerics/geometry/contour.h"

namespace lucilia {

/// What a run adds to the attractors that continuation has found, which may be nothing. A run that
/// has not settled has no label.
using Label = std::optional<Attractors>;

/// Labels at evenly spaced points of a plane, row by row. Points are in fractions of the axes.
struct LabelLattice {
    explicit LabelLattice(int count) : side(count), labels(static_cast<std::size_t>(count) * count)
    {
    }

    Point placeOf(int cell) const;
    /// The smoothed outlines of the points at which `field` is positive.
    std::vector<Polyline> outlinesOf(const Vector& field, const Progress& progress) const;

    int side;
    std::vector<Label> labels;
};

struct Labelling {
    std::function<Label(Regime, Point)> labelOf;
    /// Whether a point can take the label on which its neighbours agree.
    std::function<bool(const Label&, Point)> mayInherit;
};

/// Makes runs on a coarse lattice, and refines that where neighbouring labels differ, as far as the
/// work allows.
LabelLattice labelPlane(const Context& context, const ParameterSlice& plane,
                        const GridOptions& options, const Labelling& labelling);

} // namespace lucilia
