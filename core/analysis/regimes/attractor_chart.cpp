#include "core/analysis/regimes/attractor_chart.h"

#include "core/analysis/regimes/attraction.h"
#include "core/analysis/regimes/label_lattice.h"
#include "core/base/transformed.h"
#include "core/bifurcation/plane/chart_repeats.h"
#include "core/model/structure/applicability.h"
#include "core/orbits/line/stable_arcs.h"
#include "core/orbits/plane/curve_search.h"
#include "core/orbits/states.h"

namespace lucilia {
namespace {

using Patch = AttractorChart::Patch;

template <typename Key> using Counts = std::map<Key, int>;

/// The key that has more than this share of the counts, if any has.
template <typename Key> std::optional<Key> commonestOf(const Counts<Key>& counts, double share)
{
    int total = 0;
    for (const auto& [key, count] : counts) {
        total += count;
    }
    const auto first =
        std::ranges::max_element(counts, {}, [](const auto& each) { return each.second; });
    return first != counts.end() && first->second > share * total ? std::optional(first->first)
                                                                  : std::nullopt;
}

/// If this share of the samples in a region agree, the rest are taken to lie right beside its
/// border.
constexpr double nearlyAll = 0.85;

/// A tile of the plane. Tiles that no curve separates form a region.
struct Piece {
    Tile tile;
    int region = 0;
    Patch known = {};           ///< from continuation
    bool isDivided = false;     ///< whether the lines disagree about its region
    Counts<Label> probes = {};  ///< runs of its own, if its region is not the same throughout
    Attractors background = {}; ///< what runs add throughout the tile

    double area() const { return tile.width() * tile.heightAt(0.5); }
};

class ChartRefiner {
public:
    ChartRefiner(const Context& context, const ChartChoice& choice,
                 const std::function<void(const AttractorChart&)>& onPartial)
        : m_context(context)
        , m_options(chartOptionsOf(context, choice))
        , m_plane(ParameterSlice::plane(context.model(), context.setup.values,
                                        choice.plane.definition, choice.plane.ranges))
        , m_onPartial(onPartial)
        , m_result{chartOfStates(context.model(), context.setup.values, choice.plane.definition,
                                 m_options, context.progress.silent().renewed())}
    {
    }

    AttractorChart run()
    {
        if (const auto refusal = refusalOf(Analysis::Orbits, m_context.model(),
                                           {m_plane.generic(), m_plane.moved()})) {
            m_context.note({{Note::Kind::Limit, refusal->cause()}});
            cutIntoPieces({});
        } else {
            // The curves get half of the budget, and the rest is for the runs.
            m_context.progress.attempt([&] { followCurves(); }, 0.5);
            paintTiles();
        }
        show();
        addRuns();
        if (m_context.progress.isSpent()) {
            m_result.chart.notes.add(cutShort("the search for what attracts"));
        }
        m_result.chart.notes = withCyclesSought(m_result.chart.notes);
        m_context.note(m_result.chart.notes);
        return std::move(m_result);
    }

private:
    void show() const
    {
        if (m_onPartial) {
            m_onPartial(m_result);
        }
    }

    void followCurves()
    {
        // All the curves together may take the work of this many branches.
        constexpr double branchesWorth = 5;
        // Each round adds up to four lines, through regions that no line has crossed.
        constexpr int mostRounds = 2;
        SearchOptions branches = searchForStable(m_context);
        // No plot shows more digits.
        branches.accuracy = {.tolerance = 1e-6, .fineTolerance = 1e-6};
        CurveSearchOptions options{{m_options, branches.accuracy, branches.limits},
                                   branches,
                                   branchesWorth * branches.limits.work};
        options.curves.chart.lines = allowanceOf(Effort::Screen).lines;
        options.curves.limits.work *= 2;
        std::optional<CurveSearch> search;
        search.emplace(m_context.model(), m_plane, m_result.chart, options, m_context.progress,
                       [&] {
                           m_result.curves = search->curves();
                           show();
                       });
        search->run();
        for (int round = 0;; ++round) {
            std::vector<CurveSearch::Line> wanted = cutIntoPieces(search->lines());
            std::ranges::move(linesThroughGaps(search->curves()), std::back_inserter(wanted));
            if (wanted.empty() || round == mostRounds) {
                if (!std::ranges::all_of(search->curves(), [](const BifurcationCurve& curve) {
                        return curve.lostAt.empty();
                    })) {
                    m_result.chart.notes.add(
                        {Note::Kind::Limit, "a curve of orbits could not be followed to its end"});
                }
                return;
            }
            search->scan(wanted);
        }
    }

    /// Where two curves of one type were lost, the gap between their ends joins the regions on both
    /// sides. A line across the gap picks the curve up again.
    std::vector<CurveSearch::Line>
    linesThroughGaps(const std::vector<BifurcationCurve>& curves) const
    {
        // Gaps are in fractions of an axis. A narrower one is a few pixels, and a wider one is no
        // gap in a single curve.
        constexpr Range gaps{0.02, 0.5};
        std::vector<std::pair<Bifurcation::Type, Point>> ends;
        for (const BifurcationCurve& curve : curves) {
            for (const Point end : curve.lostAt) {
                ends.emplace_back(curve.type, fractionsOf(end, m_options.ranges));
            }
        }
        // Each line costs its branches, so only the narrowest gap gets one.
        std::map<double, CurveSearch::Line> lines;
        for (const auto& [type, a] : ends) {
            for (const auto& [otherType, b] : ends) {
                if (const double gap = std::hypot(a.x - b.x, a.y - b.y);
                    type == otherType && gaps.contains(gap)) {
                    const bool isLevel = std::abs(a.x - b.x) > std::abs(a.y - b.y);
                    lines[gap] = {isLevel ? 1 : 0,
                                  isLevel ? std::midpoint(a.x, b.x) : std::midpoint(a.y, b.y)};
                }
            }
        }
        return lines.empty() ? std::vector<CurveSearch::Line>()
                             : std::vector{lines.begin()->second};
    }

    /// The parts of all curves that bound stability, in fractions of the axes.
    std::vector<Polyline> borders() const
    {
        std::vector<Polyline> lines;
        const auto add = [&](const std::vector<ChartPoint>& points) {
            for (std::size_t i = 1; i < points.size(); ++i) {
                if (points[i - 1].otherUnstable > 0 && points[i].otherUnstable > 0) {
                    continue;
                }
                const Point from = fractionsOf(points[i - 1].at, m_options.ranges);
                if (lines.empty() || lines.back().back() != from) {
                    lines.push_back({from});
                }
                lines.back().push_back(fractionsOf(points[i].at, m_options.ranges));
            }
        };
        std::ranges::for_each(m_result.chart.curves, add, &BifurcationCurve::points);
        std::ranges::for_each(m_result.curves, add, &BifurcationCurve::points);
        return lines;
    }

    Piece* pieceAt(Point point)
    {
        const auto piece = std::ranges::find_if(
            m_pieces, [&](const Piece& each) { return each.tile.contains(point); });
        return piece == m_pieces.end() ? nullptr : &*piece;
    }

    /// Gives each piece the cycles that the lines found in its region. Returns lines through the
    /// largest regions that none has crossed.
    std::vector<CurveSearch::Line> cutIntoPieces(const std::vector<CurveSearch::Line>& lines)
    {
        // This gives about one sample per pixel along each line.
        constexpr int samples = 400;
        const std::vector<Polyline> curves = borders();
        const double gap = touchingSags * m_options.sag;
        const std::vector<Tile> tiles = tileSquare(curves, gap);
        const std::vector<int> regions = regionsOf(tiles, curves, gap);
        m_pieces.clear();
        std::map<std::pair<int, LinearRegime>, int> parts;
        for (std::size_t i = 0; i < tiles.size(); ++i) {
            const Point middle = tiles[i].at(0.5, 0.5);
            const ChartRegion* linear = m_result.chart.regionAt(
                {m_options.ranges[0].at(middle.x), m_options.ranges[1].at(middle.y)});
            const Patch known =
                linear != nullptr ? Patch{linear->linearRegime, linear->survivors} : Patch();
            // A curve that ends just short of another, as at a resonance, leaves a gap.
            const auto part =
                parts.try_emplace({regions[i], known.linearRegime}, sizeOf(parts)).first;
            m_pieces.push_back({tiles[i], part->second, known});
        }
        std::map<int, Counts<Attractors>> inRegion;

        for (const CurveSearch::Line& line : lines) {
            const std::vector<StableArc> arcs = stableArcsOf(line.orbits);
            for (int k = 0; k < samples; ++k) {
                const double along = (k + 0.5) / samples;
                if (const Piece* piece = pieceAt(line.axis == 0 ? Point{along, line.level}
                                                                : Point{line.level, along})) {
                    // The most doubled cycle stands for all, since a line may miss the others.
                    const Attractors cycles = cyclesAt(arcs, along);
                    const Attractors seen =
                        cycles.empty()
                            ? cycles
                            : Attractors{{Regime::Periodic, std::min(cycles.back().doublings, 1)}};
                    ++inRegion[piece->region][seen];
                }
            }
        }
        std::map<double, const Piece*, std::greater<>> unseen; // by area
        for (Piece& piece : m_pieces) {
            if (inRegion.contains(piece.region)) {
                // Where a curve is missing or ends early, a region is not the same throughout, and
                // is left to the runs.
                const Label agreed = commonestOf(inRegion[piece.region], nearlyAll);
                piece.known.beyond = agreed.value_or(Attractors());
                piece.isDivided = !agreed;
            } else {
                unseen[piece.area()] = &piece;
            }
        }
        return linesThrough(unseen);
    }

    static std::vector<CurveSearch::Line>
    linesThrough(const std::map<double, const Piece*, std::greater<>>& pieces)
    {
        // A smaller share of the plane, some tens of pixels, is not worth a line.
        constexpr double leastArea = 3e-4;
        constexpr std::size_t mostLines = 4;
        std::vector<CurveSearch::Line> lines;
        std::set<int> regions;
        for (const auto& [area, piece] : pieces) {
            if (area > leastArea && lines.size() < mostLines &&
                regions.insert(piece->region).second) {
                lines.push_back({0, piece->tile.at(0.5, 0.5).y});
            }
        }
        return lines;
    }

    Patch& patchLike(const Patch& wanted, std::size_t first)
    {
        std::vector<Patch>& patches = m_result.patches;
        const auto found =
            std::find_if(patches.begin() + first, patches.end(), [&](const Patch& each) {
                return each.linearRegime == wanted.linearRegime &&
                       each.survivors == wanted.survivors && each.beyond == wanted.beyond;
            });
        return found != patches.end() ? *found : patches.emplace_back(wanted);
    }

    void paintTiles()
    {
        m_result.patches.clear();
        for (const Piece& piece : m_pieces) {
            Patch patch = withLabel(piece.known, piece.background);
            // If a piece's own runs disagree, a missing border runs through it.
            if (piece.probes.size() > 1 &&
                !knowsAttractor(piece.known.linearRegime, piece.known.beyond)) {
                patch.linearRegime = LinearRegime::Undecided;
            }
            if (!patch.beyond.empty()) {
                patchLike(patch, 0).outlines.push_back(piece.tile.outline());
            }
        }
    }

    Parameters valuesAt(Point point) const { return m_plane(std::array{point.x, point.y}).values; }

    /// What a run adds to the cycles and equilibria of its piece.
    static Label labelOf(Regime regime, const Piece* piece)
    {
        if (piece == nullptr || !isConclusive(regime)) {
            return std::nullopt;
        }
        if (explains(piece->known.linearRegime, piece->known.beyond, regime)) {
            return Attractors();
        }
        return Attractors{{regime, 0, true}};
    }

    static Patch withLabel(Patch patch, const Attractors& label)
    {
        std::ranges::copy(label, std::back_inserter(patch.beyond));
        std::ranges::sort(patch.beyond);
        return patch;
    }

    /// Where the lines disagree about a region, a border is missing, and each of its pieces is
    /// judged by runs of its own. It may be too thin for the lattice.
    void probeDividedRegions(const GridOptions& options)
    {
        constexpr std::array places = {0.2, 0.5, 0.8};
        // Nearly equal curves leave a sliver at each of their steps, and only the largest pieces
        // are worth their runs.
        constexpr std::size_t mostPieces = 300;
        std::vector<Piece*> open;
        for (Piece& piece : m_pieces) {
            if (piece.isDivided) {
                open.push_back(&piece);
            }
        }
        std::ranges::stable_sort(open, std::greater(), &Piece::area);
        open.resize(std::min(open.size(), mostPieces));
        std::vector<Parameters> probes;
        for (const Piece* piece : open) {
            std::ranges::transform(places, std::back_inserter(probes), [&](double place) {
                return valuesAt(piece->tile.at(place, place));
            });
        }
        for (std::size_t i = 0; const LongRun& run :
                                labelsAt(m_context.model(), probes, options, m_context.progress)) {
            Piece& piece = *open[i++ / places.size()];
            if (const Label label = labelOf(run.regime, &piece)) {
                ++piece.probes[label];
            }
        }
    }

    /// The label that fills a piece up to its exact border. Where no attractor is known, that is
    /// the commonest label of its region. Elsewhere nearly all runs must agree.
    static Label backgroundOf(const Piece& piece, Counts<Label> inRegion)
    {
        // Fewer runs in a region may all lie on its border.
        constexpr int fewestRuns = 3;
        const Attractors unsettled = {{Regime::Unsettled, 0, true}};
        const bool hasRuns = !inRegion.empty();
        inRegion.erase(std::nullopt);
        if (knowsAttractor(piece.known.linearRegime, piece.known.beyond)) {
            const Label label =
                commonestOf(piece.probes.empty() ? inRegion : piece.probes, nearlyAll)
                    .value_or(Label());
            return label && (!piece.probes.empty() || inRegion[label] >= fewestRuns) ? label
                                                                                     : Label();
        }
        return piece.probes.size() > 1
                   ? unsettled
                   : commonestOf(piece.probes.empty() ? inRegion : piece.probes, 0)
                         .value_or(hasRuns ? unsettled : Label());
    }

    void addRuns()
    {
        GridOptions options = labellingRuns(m_context, m_plane);
        options.run.tolerance = m_context.allowance().regimeTolerance;
        // The curves have taken most of the time that a chart is worth.
        options.work /= 2;
        options.run.workForAll = allowanceOf(Effort::Drag).workForRuns;
        // Where no attractor is known, a point cannot inherit the label which says that a run adds
        // nothing.
        const auto mayInherit = [&](const Label& label, Point point) {
            const Piece* piece = label == Attractors() ? pieceAt(point) : nullptr;
            return piece == nullptr ||
                   knowsAttractor(piece->known.linearRegime, piece->known.beyond);
        };
        const LabelLattice lattice =
            labelPlane(m_context, m_plane, options,
                       {[&](Regime regime, Point point) { return labelOf(regime, pieceAt(point)); },
                        mayInherit});
        std::vector<const Piece*> pieces(lattice.labels.size());
        probeDividedRegions(options);
        std::map<int, Counts<Label>> inRegion;
        for (int cell = 0; cell < sizeOf(lattice.labels); ++cell) {
            pieces[cell] = pieceAt(lattice.placeOf(cell));
            if (pieces[cell] != nullptr) {
                ++inRegion[pieces[cell]->region][lattice.labels[cell]];
            }
        }
        for (Piece& piece : m_pieces) {
            piece.background = backgroundOf(piece, inRegion[piece.region]).value_or(Attractors());
        }
        paintTiles();
        addIslands(lattice, pieces);
    }

    /// Paints the runs whose label is not that of their piece.
    void addIslands(const LabelLattice& lattice, const std::vector<const Piece*>& pieces)
    {
        const std::size_t first = m_result.patches.size();
        // For each new patch: 1 at its runs, −1 at the others, and 0 at those that show nothing.
        std::vector<Vector> fields;
        const Vector others =
            transformed(lattice.labels, [](const Label& label) { return label ? -1.0 : 0.0; });
        for (int cell = 0; cell < sizeOf(lattice.labels); ++cell) {
            const Piece* piece = pieces[cell];
            const Label& label = lattice.labels[cell];
            if (piece != nullptr && label && !label->empty() && label != piece->background) {
                const Patch& patch = patchLike(withLabel(piece->known, *label), first);
                fields.resize(m_result.patches.size() - first, others);
                fields[&patch - &m_result.patches[first]][cell] = 1;
            }
        }
        // A smaller share of the plane is specks along a border, and not worth a name in the
        // legend.
        constexpr double leastShare = 0.004;
        for (std::size_t k = 0; k < fields.size(); ++k) {
            Patch& patch = m_result.patches[first + k];
            patch.isIsland = true;
            if (static_cast<double>(std::ranges::count(fields[k], 1)) >
                leastShare * sizeOf(fields[k])) {
                patch.outlines = lattice.outlinesOf(fields[k], m_context.progress);
            }
        }
        std::erase_if(m_result.patches, [](const Patch& patch) { return patch.outlines.empty(); });
    }

    const Context& m_context;
    ChartOptions m_options;
    ParameterSlice m_plane;
    const std::function<void(const AttractorChart&)>& m_onPartial;
    AttractorChart m_result;
    std::vector<Piece> m_pieces;
};

} // namespace

const Patch* AttractorChart::patchAt(Point point) const
{
    const auto found = std::find_if(patches.rbegin(), patches.rend(), [&](const Patch& patch) {
        return encloses(patch.outlines, fractionsOf(point, chart.ranges));
    });
    return found == patches.rend() ? nullptr : &*found;
}

AttractorChart attractorChartOf(const Context& context, const ChartChoice& choice,
                                const std::function<void(const AttractorChart&)>& onPartial)
{
    return ChartRefiner(context, choice, onPartial).run();
}

} // namespace lucilia
