#include "core/bifurcation/path_stability.h"

#include "core/spectrum/root_count.h"

namespace lucilia {

PathStability::PathStability(const SteadyProblem& problem, EquilibriumCurve& states,
                             ImplicitCurve& curve, const Path& path, const Vector& stations,
                             int mostUnstable, const Deflation& deflate, const Progress& progress)
    : m_problem(problem)
    , m_face(states.face())
{
    const auto blocksAt = [&](double position) {
        const std::optional<CurvePoint> point = path.at(curve, position);
        auto blocks =
            point ? states.blocksAt(point->at, point->tangent) : std::vector<Characteristic>();
        if (deflate && !blocks.empty()) {
            deflate(point->at, blocks);
        }
        return blocks;
    };
    std::map<double, std::vector<Characteristic>> atStations;
    Vector usable;
    for (const double position : stations) {
        progress.throwIfStopped();
        atStations[position] = blocksAt(position);
    }
    // Switches may lie ever nearer to an end that has no linearisation, as to a = 0 in x′ = f/a.
    for (const bool isFirst : {true, false}) {
        constexpr int decades = 4;
        const double end = isFirst ? stations.front() : stations.back();
        double inner = stations.size() > 1 ? stations[isFirst ? 1 : stations.size() - 2] : end;
        for (int k = 0; k < decades && atStations[end].empty() && !atStations[inner].empty(); ++k) {
            inner = end + ((inner - end) / 10);
            if (std::vector<Characteristic> blocks = blocksAt(inner); !blocks.empty()) {
                atStations[inner] = std::move(blocks);
            } else {
                break;
            }
        }
    }
    // A lone station without a linearisation, such as a rate's zero at the edge, is passed over.
    for (auto station = atStations.begin(); station != atStations.end(); ++station) {
        const auto isSingular = [&](auto other) {
            return other != atStations.end() && other->second.empty();
        };
        if (!isSingular(station) || isSingular(std::next(station)) || atStations.size() == 1 ||
            (station != atStations.begin() && isSingular(std::prev(station)))) {
            usable.push_back(station->first);
        }
    }
    for (int block = 0; block < sizeOf(m_face.blocks); ++block) {
        const auto equationAt = [&](double position) -> std::optional<Characteristic> {
            const auto known = atStations.find(position);
            const auto fresh =
                known == atStations.end() ? blocksAt(position) : std::vector<Characteristic>();
            const auto& blocks = known == atStations.end() ? fresh : known->second;
            return blocks.empty() ? std::nullopt : std::optional(blocks[block]);
        };
        // An absent population can only invade once: its further roots lead to negative states.
        const CrossingOptions options = problem.isAbsent(m_face, block)
                                            ? CrossingOptions{0, false}
                                            : CrossingOptions{mostUnstable, true};
        const Crossings& found = m_blocks.emplace_back(findCrossings(
            equationAt, usable, options, progress.step(block, sizeOf(m_face.blocks))));
        for (const Crossing& crossing : found.crossings) {
            m_events.push_back({block, crossing});
        }
        m_nearMisses.insert(m_nearMisses.end(), found.nearMisses.begin(), found.nearMisses.end());

        // A root that is on the axis both a third and two thirds of the way along is taken to stay
        // there.
        const auto isOnAxisAt = [&](std::size_t station) {
            const std::optional<Characteristic> equation = equationAt(usable[station]);
            if (!equation || found.countAt(usable[station]) != 0) {
                return false;
            }
            const std::optional<RootCount> roots =
                countRoots(*equation, -equation->margin(), progress);
            return roots && roots->count > 0;
        };
        m_isMarginal =
            m_isMarginal || (isOnAxisAt(usable.size() / 3) && isOnAxisAt(2 * usable.size() / 3));
    }
    std::ranges::sort(m_events, {}, [](const Event& event) { return event.crossing.position; });
}

LocalStability PathStability::localStabilityAt(double position) const
{
    std::vector<int> counts;
    counts.reserve(m_blocks.size());
    for (const Crossings& block : m_blocks) {
        counts.push_back(block.countAt(position));
    }
    LocalStability local = localStabilityOf(m_problem, m_face, counts);
    if (m_isMarginal && local.stability == Stability::Stable) {
        local.stability = Stability::Marginal;
    }
    return local;
}

} // namespace lucilia
