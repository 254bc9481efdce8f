#include "core/analysis/regimes/attractor_chart.h"

#include "core/analysis/regimes/attraction.h"
#include "core/analysis/runs/regime_map.h"
#include "core/analysis/runs/run_cost.h"
#include "core/bifurcation/plane/chart_repeats.h"
#include "core/model/structure/applicability.h"
#include "core/numerics/geometry/contour.h"
#include "core/orbits/plane/curve_search.h"
#include "core/orbits/states.h"

namespace lucilia {
namespace {

using Patch = AttractorChart::Patch;

/// How often each was seen.
template <typename Key> using Votes = std::map<Key, int>;

/// The one that has more than this share of the votes, if any has.
template <typename Key> std::optional<Key> winnerOf(const Votes<Key>& votes, double share)
{
    int total = 0;
    for (const auto& [key, count] : votes) {
        total += count;
    }
    const auto first =
        std::ranges::max_element(votes, {}, [](const auto& each) { return each.second; });
    return first != votes.end() && first->second > share * total ? std::optional(first->first)
                                                                 : std::nullopt;
}

/// Of the votes in a region. The rest are taken for samples right beside its border.
constexpr double nearlyAll = 0.85;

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
            // The rest is for the runs.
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
    struct Piece {
        Tile tile;
        int region = 0;
        Patch known = {};
        Attractors likely = {}; ///< the cycle that the lines found in some of its region
        Attractors own = {};    ///< and in the piece itself
        Votes<Regime> runs = {};
        Votes<Regime> probes = {}; ///< runs of its own, if its region is not the same throughout

        double area() const { return tile.width() * tile.heightAt(0.5); }
    };

    void show() const
    {
        if (m_onPartial) {
            m_onPartial(m_result);
        }
    }

    void followCurves()
    {
        // About a second of one core for a branch, two for half a curve, and five for all. Print
        // gets as much, so that it shows what the screen did.
        constexpr double workForOne = 1.5e7;
        constexpr double workForAll = 8e7;
        // Each adds up to four lines, through regions that none has crossed.
        constexpr int mostRounds = 2;
        SearchOptions branches = searchForStable(workForOne, m_context.threads);
        // No plot shows more digits.
        branches.accuracy = {.tolerance = 1e-6, .fineTolerance = 1e-6};
        CurveSearchOptions options{
            {m_options, branches.accuracy, branches.limits}, branches, workForAll};
        options.curves.chart.lines = 3;
        options.curves.limits.work = 2 * workForOne;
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

    /// Between the ends of two curves of one type that were lost, the regions on both sides are
    /// one. A line across the gap takes the curve up again.
    std::vector<CurveSearch::Line>
    linesThroughGaps(const std::vector<BifurcationCurve>& curves) const
    {
        // Of an axis. A narrower gap is a few pixels, and the ends of a wider one are unrelated.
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
        // Along each line: about one to a pixel.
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
        std::map<int, Votes<Attractors>> inRegion;
        std::map<const Piece*, Votes<Attractors>> inPiece;

        for (const CurveSearch::Line& line : lines) {
            const std::vector<StableArc> arcs = stableArcsOf(line.orbits);
            for (int k = 0; k < samples; ++k) {
                const double along = (k + 0.5) / samples;
                if (const Piece* piece = pieceAt(line.axis == 0 ? Point{along, line.level}
                                                                : Point{line.level, along})) {
                    // Of several cycles, the most doubled speaks for all: a line may miss the
                    // others.
                    const Attractors cycles = cyclesAt(arcs, along);
                    const Attractors vote =
                        cycles.empty()
                            ? cycles
                            : Attractors{{Regime::Periodic, std::min(cycles.back().doublings, 1)}};
                    ++inRegion[piece->region][vote];
                    ++inPiece[piece][vote];
                }
            }
        }
        std::map<double, const Piece*, std::greater<>> unseen; // by area
        for (Piece& piece : m_pieces) {
            if (inRegion.contains(piece.region)) {
                // Where a curve is missing or ends early, a region is not the same throughout, and
                // is left to the runs.
                piece.known.beyond =
                    winnerOf(inRegion[piece.region], nearlyAll).value_or(Attractors());
                piece.own = winnerOf(inPiece[&piece], nearlyAll).value_or(Attractors());
                Votes<Attractors> forCycles = inRegion[piece.region];
                forCycles.erase(Attractors());
                piece.likely = winnerOf(forCycles, nearlyAll).value_or(Attractors());
            } else {
                unseen[piece.area()] = &piece;
            }
        }
        return linesThrough(unseen);
    }

    static std::vector<CurveSearch::Line>
    linesThrough(const std::map<double, const Piece*, std::greater<>>& pieces)
    {
        // Of the plane: some tens of pixels.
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
            if (!piece.known.beyond.empty()) {
                patchLike(piece.known, 0).outlines.push_back(piece.tile.outline());
            }
        }
    }

    /// One in the middle of each cell of a square grid: on an edge, a rate may be zero. There are
    /// as many as a second or two allow.
    RunGrid makeRuns()
    {
        constexpr double costForAll = 2e7;
        constexpr Range columns{10, 96};
        constexpr int trialColumns = 4;
        // As in a regime map.
        constexpr double tolerance = 1e-5;
        const Model& model = m_context.model();
        const auto parametersAt = [&](int column, int row, int count) {
            return m_plane(std::array{(column + 0.5) / count, (row + 0.5) / count}).values;
        };
        GridOptions options{.run = RunChoice().settling(model, usualMapDuration(model, m_plane)),
                            .threads = m_context.threads,
                            .keepsExtrema = false};
        options.run.tolerance = tolerance;
        options.run.stepLimit = usualStepsToSettle;
        std::vector<Parameters> trials(static_cast<std::size_t>(trialColumns) * trialColumns);
        for (int cell = 0; cell < sizeOf(trials); ++cell) {
            // Out to the rim of the finest grid, where the hardest runs mostly are.
            const auto finest = static_cast<int>(columns.max);
            const auto spread = [&](int k) { return k * (finest - 1) / (trialColumns - 1); };
            trials[cell] =
                parametersAt(spread(cell % trialColumns), spread(cell / trialColumns), finest);
        }
        const RunCost cost = costOfRuns(model, trials, options, m_context.progress.silent());
        cost.limit(options.run, costForAll / 2);
        const auto count = static_cast<int>(
            std::clamp(std::sqrt(costForAll / cost.perRun), columns.min, columns.max));
        RunGrid grid =
            runGrid(model, count, count,
                    [&](int column, int row) { return parametersAt(column, row, count); }, options,
                    m_context.progress.silent(), {});
        for (int cell = 0; cell < sizeOf(grid.runs); ++cell) {
            takeShownRegime(model, parametersAt(cell % count, cell / count, count),
                            grid.runs[cell]);
        }
        probePieces(options);
        return grid;
    }

    /// Where the lines found a cycle in only a part of a region, a piece may be too thin for the
    /// grid.
    void probePieces(const GridOptions& options)
    {
        constexpr std::array places = {0.2, 0.5, 0.8};
        // Bounds the work, where nearly equal curves leave a sliver at each step.
        constexpr std::size_t mostPieces = 300;
        std::vector<Piece*> open;
        for (Piece& piece : m_pieces) {
            if (piece.known.beyond.empty() && !piece.likely.empty()) {
                open.push_back(&piece);
            }
        }
        std::ranges::stable_sort(open, std::greater(),
                                 [](const Piece* piece) { return piece->area(); });
        open.resize(std::min(open.size(), mostPieces));
        if (open.empty()) {
            return;
        }
        const auto parametersAt = [&](int place, int piece) {
            const Point point = open[piece]->tile.at(places.at(place), places.at(place));
            return m_plane(std::array{point.x, point.y}).values;
        };
        const RunGrid grid = runGrid(m_context.model(), sizeOf(places), sizeOf(open), parametersAt,
                                     options, m_context.progress.silent(), {});
        for (int cell = 0; cell < sizeOf(grid.runs); ++cell) {
            if (isConclusive(grid.runs[cell].regime)) {
                ++open[cell / grid.columns]->probes[grid.runs[cell].regime];
            }
        }
    }

    void addRuns()
    {
        // Fewer runs in a region may all lie on its border.
        constexpr int fewestRuns = 3;
        const RunGrid grid = makeRuns();
        std::vector<Piece*> pieces;
        std::map<int, Votes<Regime>> inRegion;
        Votes<int> openInRegion;
        for (int cell = 0; cell < sizeOf(grid.runs); ++cell) {
            const int row = cell / grid.columns;
            Piece* piece = pieces.emplace_back(
                pieceAt({((cell % grid.columns) + 0.5) / grid.columns, (row + 0.5) / grid.rows}));
            if (piece != nullptr && isConclusive(grid.runs[cell].regime)) {
                ++piece->runs[grid.runs[cell].regime];
            }
            if (piece != nullptr) {
                ++(isConclusive(grid.runs[cell].regime)
                       ? inRegion[piece->region][grid.runs[cell].regime]
                       : openInRegion[piece->region]);
            }
        }
        // A region whose runs agree gets their regime up to its exact border, and one in which
        // nothing else is known gets the commonest.
        for (Piece& piece : m_pieces) {
            Patch& known = piece.known;
            const bool isEmpty = known.beyond.empty() && !hasStableEquilibrium(known.linearRegime);
            const Votes<Regime>& votes = inRegion[piece.region];
            const std::optional<Regime> regime = winnerOf(votes, isEmpty ? 0 : nearlyAll);
            if (known.beyond.empty() && !piece.likely.empty() &&
                (winnerOf(votes, nearlyAll) == Regime::Periodic ||
                 winnerOf(piece.probes, nearlyAll) == Regime::Periodic)) {
                // The other lines have only missed the branch, or a curve that ends early.
                known.beyond = piece.likely;
            } else if (known.beyond.empty() && !piece.own.empty() &&
                       winnerOf(piece.runs, 0.5) == Regime::Periodic) {
                // A line may have grazed the piece, so most of its runs must bear the line out.
                known.beyond = piece.own;
            } else if (isEmpty && piece.probes.size() > 1) {
                // A border that is missing runs through it, so it has no one colour.
                known = withRun({LinearRegime::Undecided}, Regime::Unsettled);
            } else if (regime && votes.at(*regime) >= (isEmpty ? 1 : fewestRuns) &&
                       !explains(known.linearRegime, known.beyond, *regime)) {
                known = withRun(known, *regime);
            } else if (isEmpty && !regime && openInRegion.contains(piece.region)) {
                known = withRun(known, Regime::Unsettled);
            }
        }
        paintTiles();
        addIslands(grid, pieces);
    }

    /// What runs alone have found makes way for it, as one history has one fate.
    static Patch withRun(Patch patch, Regime regime)
    {
        std::erase_if(patch.beyond, [](const Attractor& each) { return each.isFromRuns; });
        patch.beyond.push_back({regime, 0, true});
        std::ranges::sort(patch.beyond);
        return patch;
    }

    /// Where runs find something else than the rest of their region.
    void addIslands(const RunGrid& grid, const std::vector<Piece*>& pieces)
    {
        const std::size_t first = m_result.patches.size();
        // For each new patch: 1 at its runs, −1 at the others, and 0 at those that show nothing.
        std::vector<Vector> fields;
        Vector others;
        std::ranges::transform(grid.runs, std::back_inserter(others), [](const LongRun& run) {
            return isConclusive(run.regime) ? -1 : 0;
        });
        for (std::size_t cell = 0; cell < pieces.size(); ++cell) {
            const Regime regime = grid.runs[cell].regime;
            if (pieces[cell] != nullptr && isConclusive(regime) &&
                !explains(pieces[cell]->known.linearRegime, pieces[cell]->known.beyond, regime)) {
                const Patch& patch = patchLike(withRun(pieces[cell]->known, regime), first);
                fields.resize(m_result.patches.size() - first, others);
                fields[&patch - &m_result.patches[first]][cell] = 1;
            }
        }
        // Of all runs. Fewer are specks along a border, and not worth a name in the legend.
        constexpr double leastShare = 0.004;
        for (std::size_t k = 0; k < fields.size(); ++k) {
            if (static_cast<double>(std::ranges::count(fields[k], 1)) >
                leastShare * sizeOf(fields[k])) {
                m_result.patches[first + k].isIsland = true;
                m_result.patches[first + k].outlines =
                    islandsOf(fields[k], grid.columns, m_context.progress);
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
