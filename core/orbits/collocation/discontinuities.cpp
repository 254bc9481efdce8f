#include "core/orbits/collocation/discontinuities.h"

#include "core/expression/integral.h"
#include "core/numerics/quadrature/univariate.h"

#include <set>

namespace lucilia {
namespace {

/// A jump in a higher derivative is lost in the error of a smooth cycle.
constexpr int highestOrder = 5;
/// Each discontinuity costs an interval. Further ones, the mildest, are left to the choice of the
/// mesh.
constexpr std::size_t mostDiscontinuities = 80;

double phaseOf(double time, double period)
{
    const double phase = (time / period) - std::floor(time / period);
    return std::min(phase, 1 - phase) < Profile::sameDiscontinuity ? 0 : phase;
}

} // namespace

Vector Discontinuities::atMesh(const Vector& mesh, const Vector& ofAnchors) const
{
    Vector result;
    result.reserve(mesh.size());
    for (std::size_t next = 1; const double point : mesh) {
        while (next + 1 < anchors.size() && point > anchors[next]) {
            ++next;
        }
        result.push_back(
            std::lerp(ofAnchors[next - 1], ofAnchors[next],
                      (point - anchors[next - 1]) / (anchors[next] - anchors[next - 1])));
    }
    return result;
}

DiscontinuityFinder::DiscontinuityFinder(const Model& model) : m_model(model), m_values(compile())
{
}

Graph DiscontinuityFinder::compile()
{
    Graph graph = m_model.graph;
    std::vector<NodeId> laws = m_model.laws();
    // A season inside an integral has its corners where it passes the ends.
    for (const NodeId integral : changingIntegrals(graph, laws)) {
        for (const NodeId end : {Graph::zero, Graph::one}) {
            laws.push_back(
                substitute(graph, std::array{graph[integral].a}, {{Graph::fraction, end}})[0]);
        }
    }
    m_marks = timeMarksOf(graph, m_model.time, laws);
    std::vector<NodeId> constants;
    for (NodeId id = 0; id < graph.size(); ++id) {
        if (graph[id].dependence == OnParameters) {
            constants.push_back(id);
        }
    }
    m_constants = record(graph, constants);
    std::vector<NodeId> changing = m_model.delayLengths();
    std::ranges::transform(m_model.thresholds, std::back_inserter(changing), &Threshold::speed);
    for (const NodeId node : changing) {
        if (graph.dependsOn(node, OnTime) && !graph.dependsOn(node, OnState)) {
            m_ofTime[node] = record(graph, {&node, 1}, OnTime);
        }
    }
    return graph;
}

double DiscontinuityFinder::valueAt(NodeId node, double time)
{
    m_values[m_model.time] = time;
    m_values.run(m_ofTime.at(node));
    return m_values[node];
}

Vector DiscontinuityFinder::returnsOf(const Delay& delay, double phase, double period)
{
    // No delay whose discontinuities are worth tracking turns so often in a period.
    constexpr int pieces = 32;
    // How far the phase that is read lies beyond the given one.
    const auto read = [&](double now) {
        return now - (valueAt(delay.length, now * period) / period) - phase;
    };
    Vector phases;
    for (int k = 0; k < pieces; ++k) {
        const Range piece{1.0 * k / pieces, (k + 1.0) / pieces};
        const double first = read(piece.min);
        const double last = read(piece.max);
        if (const double turn = std::floor(std::max(first, last));
            std::floor(std::min(first, last)) < turn) {
            phases.push_back(bracketedRoot([&](double now) { return read(now) - turn; }, piece.min,
                                           piece.max, first - turn, last - turn));
        }
    }
    return phases;
}

double DiscontinuityFinder::returnOf(const Threshold& threshold, double phase, double period,
                                     const Vector& switches)
{
    constexpr int mostPieces = 1000;
    const auto speed = [&](double now) { return period * valueAt(threshold.speed, now * period); };
    double left = m_values[threshold.level];
    for (int count = 0; count < mostPieces; ++count) {
        const auto next = std::ranges::upper_bound(switches, phase);
        const double end = next != switches.end() ? *next : 1;
        const auto excess = [&](double now) { return integrate(speed, phase, now) - left; };
        const double atEnd = excess(end);
        if (atEnd >= 0) {
            return bracketedRoot(excess, phase, end, -left, atEnd);
        }
        left = -atEnd;
        phase = end < 1 ? end : 0;
    }
    return NAN;
}

void DiscontinuityFinder::addPropagated(std::vector<Discontinuity>& discontinuities, double period)
{
    Vector switches;
    std::ranges::transform(discontinuities, std::back_inserter(switches), &Discontinuity::phase);
    std::ranges::sort(switches);
    const auto add = [&](double time, int order) {
        const double phase = phaseOf(time, 1);
        if (std::isfinite(phase) && order <= highestOrder &&
            std::ranges::none_of(discontinuities, [&](const Discontinuity& known) {
                return known.order <= order &&
                       std::abs(known.phase - phase) < Profile::sameDiscontinuity;
            })) {
            discontinuities.push_back({phase, order});
        }
    };
    for (std::size_t i = 0;
         i < discontinuities.size() && discontinuities.size() < mostDiscontinuities; ++i) {
        const Discontinuity discontinuity = discontinuities[i];
        // A season that is read through a delay switches there as it does now. For a constant
        // delay, that is among the marks.
        const int ofMoving = discontinuity.isSeason ? discontinuity.order : discontinuity.order + 1;
        for (const Delay& delay : m_model.delays) {
            const int order = delay.isNeutral ? std::max(discontinuity.order, 1)
                                              : discontinuity.order + (delay.distribution ? 2 : 1);
            const DelayDistribution distribution =
                delay.distribution.value_or(DelayDistribution{0, {delay.length, delay.length}});
            for (int end = 0; end < (distribution.isEndless ? 1 : 2) && !delay.isVariable; ++end) {
                add(discontinuity.phase + (m_values[distribution.ends[end]] / period), order);
            }
            if (m_ofTime.contains(delay.length) && !delay.distribution &&
                ofMoving <= highestOrder) {
                std::ranges::for_each(returnsOf(delay, discontinuity.phase, period),
                                      [&](double phase) { add(phase, std::min(order, ofMoving)); });
            }
        }
        for (const Threshold& threshold : m_model.thresholds) {
            if (m_ofTime.contains(threshold.speed) && !threshold.isAtStart() &&
                ofMoving <= highestOrder) {
                add(returnOf(threshold, discontinuity.phase, period, switches), ofMoving);
            }
        }
    }
}

Discontinuities DiscontinuityFinder::operator()(const Parameters& at, double period)
{
    // The search starts at an arbitrary share of the period, so that it does not start on a switch.
    constexpr double lead = 0.31830989;
    // A mild discontinuity that is nearer than this to another gains nothing by an interval of its
    // own.
    constexpr double leastGap = 1e-4;
    // Each occurrence of an event takes intervals of the mesh, and no budget has room for more in a
    // period.
    constexpr double mostEvents = 1e4;
    if (m_marks.empty() && !m_model.hasEvents(Event::Kind::Every)) {
        return {};
    }
    m_values.set(m_model.parameterInputs, at);
    m_values.run(m_constants);
    std::vector<Discontinuity> discontinuities;
    for (int index = 0; const Event& event : m_model.events) {
        const double gap = m_values[event.period];
        if (event.kind == Event::Kind::Every && gap > 0 && period > mostEvents * gap) {
            throw Spent();
        }
        for (int k = 0; event.kind == Event::Kind::Every && (k + 0.5) * gap < period && gap > 0;
             ++k) {
            discontinuities.push_back(
                {phaseOf(m_values[event.time] + (k * gap), period), 0, index});
        }
        ++index;
    }
    MarkSearch search(m_marks, m_model.time, m_values, lead * period, (1 + lead) * period, {});
    for (std::size_t count = 0; std::isfinite(search.next()) && count < 4 * mostDiscontinuities;
         ++count) {
        const double phase = phaseOf(search.next(), period);
        const bool isSwitch = search.pass();
        discontinuities.push_back({phase, isSwitch ? 1 : highestOrder, -1, isSwitch});
    }
    addPropagated(discontinuities, period);
    std::ranges::stable_sort(discontinuities, {}, &Discontinuity::order);
    // The phase of each anchor, with the events that happen there.
    std::map<double, std::vector<int>> anchors = {{0, {}}, {1, {}}};
    std::set<double> mild;
    for (const Discontinuity& discontinuity : discontinuities) {
        const double gap = discontinuity.order <= 1 ? Profile::sameDiscontinuity : leastGap;
        auto near = anchors.lower_bound(discontinuity.phase - gap);
        const bool isNew = near->first > discontinuity.phase + gap;
        if (discontinuity.order <= 1) {
            near = isNew ? anchors.try_emplace(discontinuity.phase).first : near;
            near->second.resize(near->second.size() + (discontinuity.event >= 0 ? 1 : 0),
                                discontinuity.event);
        } else if (const auto other = mild.lower_bound(discontinuity.phase - gap);
                   isNew && (other == mild.end() || *other > discontinuity.phase + gap)) {
            mild.insert(discontinuity.phase);
        }
    }
    Discontinuities found;
    for (const auto& [phase, events] : anchors) {
        found.anchors.push_back(phase);
        for (const int event : events) {
            found.events.push_back(event);
            found.anchorsOfEvents.push_back(sizeOf(found.anchors));
            found.anchors.push_back(found.anchors.back() + Profile::jumpLength);
        }
    }
    std::ranges::merge(found.anchors, mild, std::back_inserter(found.all));
    return found;
}

} // namespace lucilia
