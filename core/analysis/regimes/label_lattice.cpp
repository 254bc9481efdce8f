#include "core/analysis/regimes/label_lattice.h"
#include "core/base/transformed.h"

#include <set>

namespace lucilia {
namespace {

/// The points keep off the edges, on which a rate may be zero.
double fractionAt(double index, int side)
{
    return std::lerp(0.005, 0.995, index / (side - 1));
}

/// The labels of the one, two or four points that are nearest to a point of the doubled lattice.
std::set<Label> labelsAround(const LabelLattice& coarse, int column, int row)
{
    std::set<Label> around;
    for (const int up : {row / 2, (row + 1) / 2}) {
        for (const int across : {column / 2, (column + 1) / 2}) {
            around.insert(coarse.labels[(up * coarse.side) + across]);
        }
    }
    return around;
}

/// Gives each point of `finer` the label of its neighbours in `coarse`. Returns the new points that
/// need a run of their own, mostly because those neighbours differ.
std::vector<int> inherit(const LabelLattice& coarse, const Labelling& labelling,
                         LabelLattice& finer)
{
    std::vector<int> open;
    for (int cell = 0; cell < sizeOf(finer.labels); ++cell) {
        const auto [row, column] = std::div(cell, finer.side);
        const std::set<Label> around = labelsAround(coarse, column, row);
        finer.labels[cell] = *around.rbegin();
        const bool isNew = column % 2 != 0 || row % 2 != 0;
        if (isNew && (around.size() - around.count(std::nullopt) > 1 ||
                      !labelling.mayInherit(finer.labels[cell], finer.placeOf(cell)))) {
            open.push_back(cell);
        }
    }
    return open;
}

} // namespace

Point LabelLattice::placeOf(int cell) const
{
    const auto [row, column] = std::div(cell, side);
    return {fractionAt(column, side), fractionAt(row, side)};
}

std::vector<Polyline> LabelLattice::outlinesOf(const Vector& field, const Progress& progress) const
{
    std::vector<Polyline> outlines = islandsOf(field, side, progress);
    for (Polyline& outline : outlines) {
        for (Point& point : outline) {
            point = {fractionAt((point.x * side) - 0.5, side),
                     fractionAt((point.y * side) - 0.5, side)};
        }
    }
    return outlines;
}

LabelLattice labelPlane(const Context& context, const ParameterSlice& plane,
                        const GridOptions& options, const Labelling& labelling)
{
    constexpr int firstSide = 25;
    constexpr int finestSide = 97;
    const auto valuesAt = [&](Point point) { return plane(std::array{point.x, point.y}).values; };
    const auto firstValuesAt = [&](int column, int row) {
        return valuesAt({fractionAt(column, firstSide), fractionAt(row, firstSide)});
    };
    const double before = context.progress.budget->spent;
    const RunGrid grid =
        labelsOn(context.model(), firstSide, firstSide, firstValuesAt, options, context.progress);
    LabelLattice lattice(1 + ((firstSide - 1) / grid.stride));
    for (int cell = 0; cell < sizeOf(lattice.labels); ++cell) {
        const auto [row, column] = std::div(cell, lattice.side);
        lattice.labels[cell] = labelling.labelOf(
            grid.runs[grid.stride * ((row * firstSide) + column)].regime, lattice.placeOf(cell));
    }

    const double spent = context.progress.budget->spent - before;
    double runsLeft = sizeOf(lattice.labels) * (options.work - spent) / spent;
    while (lattice.side < finestSide) {
        LabelLattice finer((2 * lattice.side) - 1);
        const std::vector<int> open = inherit(lattice, labelling, finer);
        runsLeft -= sizeOf(open);
        if (runsLeft < 0) {
            break;
        }
        const std::vector<Parameters> places =
            transformed(open, [&](int cell) { return valuesAt(finer.placeOf(cell)); });
        for (int i = 0;
             const LongRun& run : labelsAt(context.model(), places, options, context.progress)) {
            const int cell = open[i++];
            finer.labels[cell] = labelling.labelOf(run.regime, finer.placeOf(cell));
        }
        lattice = std::move(finer);
    }
    return lattice;
}

} // namespace lucilia
