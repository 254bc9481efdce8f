#include "core/integration/events/time_marks.h"

#include "core/expression/calculus.h"
#include "core/expression/integral.h"
#include "core/integration/history/break_points.h"
#include "core/numerics/quadrature/univariate.h"

#include <algorithm>
#include <array>
#include <utility>

namespace lucilia {
namespace {

/// A longer expression is taken for a series, such as an orbit's. Interval bounds are too loose for
/// it, and it hides no pulse.
constexpr std::size_t mostOperations = 200;
/// A search may try this many intervals at first, and this many more for each change that it finds.
/// A change takes a few, or a hundred at a multiple zero. A function that is zero but for rounding
/// would take them without end.
constexpr std::int64_t firstBudget = 5000;
constexpr std::int64_t budgetPerChange = 500;
/// Once the budget is spent, the run is sampled at this many times, which costs about as much
/// again.
constexpr double samplesWithoutBudget = 4096;

/// Whether an operation can make a narrow pulse of an operand that changes slowly.
bool sharpens(const Graph& graph, const Node& node)
{
    constexpr std::array steep = {Op::Exp, Op::Power, Op::Tanh, Op::Erf, Op::Atan, Op::Cosh};
    return std::ranges::count(steep, node.op) > 0 ||
           (node.op == Op::Divide && graph.dependsOn(node.b, OnTime));
}

/// Functions that vanish on the flanks and at the peaks of such an operation's pulses.
std::vector<NodeId> pulseMarks(Graph& graph, NodeId time, std::span<const NodeId> outputs)
{
    std::vector<NodeId> marks;
    std::vector<bool> isSharp(graph.size());
    for (const NodeId id : graph.ancestry(outputs)) {
        const Node node = graph[id];
        if (!graph.dependsOn(id, OnTime) || graph.dependsOn(id, OnState)) {
            // A quotient of the state by a function of time is as sharp as its denominator.
            if (node.op != Op::Divide || graph.dependsOn(node.b, OnState)) {
                continue;
            }
        }
        isSharp[id] =
            sharpens(graph, node) || isSharp[node.a] || isSharp[node.b] || isSharp[node.c];
        if (!sharpens(graph, node)) {
            continue;
        }
        const bool usesSecondOperand = node.op == Op::Divide || !graph.dependsOn(node.a, OnTime);
        const NodeId u = usesSecondOperand ? node.b : node.a;
        if (graph.ancestry({&u, 1}).size() > mostOperations) {
            continue;
        }
        if (node.op == Op::Divide) {
            // The flank lies where the two terms of a logistic or a Hill function are equal.
            const Node sum = graph[u];
            marks.push_back(sum.op == Op::Add ? graph.subtract(sum.a, sum.b) : Graph::zero);
        } else {
            // A decay is still large after its first e-fold.
            marks.push_back(node.op == Op::Exp || usesSecondOperand ? graph.add(u, Graph::one) : u);
        }
        // The peaks of a sharp operand have marks already.
        marks.push_back(isSharp[u] ? Graph::zero
                                   : differentiate(graph, {&u, 1}, {{time, Graph::one}})[0]);
    }
    return marks;
}

int signOf(double value)
{
    return static_cast<int>(value > 0) - static_cast<int>(value < 0);
}

} // namespace

std::vector<TimeMark> timeMarksOf(Graph& graph, NodeId time, std::span<const NodeId> outputs)
{
    std::vector<TimeMark> marks;
    for (const bool isSwitch : {true, false}) {
        for (const NodeId value :
             isSwitch ? switchingFunctions(graph, outputs) : pulseMarks(graph, time, outputs)) {
            // An integral smooths what it holds, and has no bounds.
            if (graph.dependsOn(value, OnTime) && !graph.dependsOn(value, OnState | OnFraction) &&
                changingIntegrals(graph, {&value, 1}).empty() &&
                std::ranges::count(marks, value, &TimeMark::value) == 0) {
                const NodeId derivative =
                    differentiate(graph, {&value, 1}, {{time, Graph::one}})[0];
                marks.push_back({isSwitch, value, derivative, record(graph, {&value, 1}, OnTime),
                                 record(graph, std::array{value, derivative}, OnTime)});
            }
        }
    }
    return marks;
}

MarkSearch::MarkSearch(const std::vector<TimeMark>& marks, NodeId time, const Evaluator& constants,
                       double from, double to, const Progress& progress)
    : m_time(time)
    , m_to(to)
    , m_span(to - from)
    , m_progress(progress.silent())
{
    if (marks.empty()) {
        return;
    }
    m_values = constants;
    for (NodeId id = 0; id < constants.size(); ++id) {
        m_bounds.push_back({constants[id], constants[id]});
    }
    // Near t = 0 the resolution of time itself sets no limit, so take that of an early time. Each
    // decade earlier costs three more halvings.
    constexpr double earlyShare = 1e-6;
    const double finest = BreakPoints::resolution(earlyShare * m_span);
    for (const TimeMark& mark : marks) {
        m_cursors.push_back({&mark, from, m_span, finest, firstBudget});
    }
    search();
}

bool MarkSearch::pass()
{
    bool isSwitch = false;
    for (Cursor& cursor : m_cursors) {
        if (cursor.isAtChange && cursor.time == m_next) {
            cursor.isAtChange = false;
            isSwitch = isSwitch || cursor.mark->isSwitch;
        }
    }
    search();
    return isSwitch;
}

void MarkSearch::search()
{
    m_next = std::numeric_limits<double>::infinity();
    // No mark is searched beyond the next switch of an earlier mark, where it may itself jump.
    double limit = m_to;
    for (Cursor& cursor : m_cursors) {
        while (!cursor.isAtChange && cursor.time < limit) {
            m_progress.throwIfStopped();
            advance(cursor, limit);
        }
        if (cursor.isAtChange) {
            m_next = std::min(m_next, cursor.time);
            limit = cursor.mark->isSwitch ? std::min(limit, cursor.time) : limit;
        }
    }
}

void MarkSearch::advance(Cursor& cursor, double limit)
{
    if (--cursor.budget == 0) {
        cursor.finest = m_span / samplesWithoutBudget;
        m_hasSampled = true;
    }
    const double shortest = std::max(cursor.finest, 2 * BreakPoints::resolution(cursor.time));
    const double end = std::min(cursor.time + std::max(cursor.stride, shortest), limit);
    const double length = end - cursor.time;
    // Within this of either end, rounding decides on which side of a jump a time lies. At least
    // the middle half of the interval is kept.
    const double margin = std::min(BreakPoints::resolution(cursor.time) / 2, length / 4);
    const double lateMargin = std::min(BreakPoints::resolution(end) / 2, length / 4);
    m_bounds[m_time] = {cursor.time + margin, end - lateMargin};
    const bool isContinuous = enclose(cursor.mark->tape, m_bounds);
    const Interval value = m_bounds[cursor.mark->value];
    const bool isMonotone = isContinuous && !m_bounds[cursor.mark->derivative].hasBothSigns() &&
                            std::isfinite(value.high - value.low);
    if (value.hasBothSigns() && !isMonotone && cursor.stride > shortest && length > shortest) {
        cursor.stride = length / 2;
        return;
    }
    // The stride grows by less than 2, so as not to return at once to the length that failed.
    constexpr double strideGrowth = 1.5;
    cursor.stride = std::max(strideGrowth * length, end == limit ? cursor.stride : 0);
    cross(cursor, end, m_bounds[m_time], value);
}

void MarkSearch::cross(Cursor& cursor, double end, Interval inner, Interval value)
{
    const auto f = [&](double time) { return valueAt(*cursor.mark, time); };
    const double first = value.hasBothSigns() ? f(inner.low) : value.low < 0 ? -1 : value.high;
    const double last = value.hasBothSigns() ? f(inner.high) : first;
    if (signOf(first) * cursor.sign < 0) {
        cursor.sign = -cursor.sign;
        cursor.isAtChange = true;
    } else if (signOf(first) * signOf(last) < 0) {
        cursor.sign = signOf(last);
        cursor.isAtChange = true;
        cursor.time = std::max(bracketedRoot(f, inner.low, inner.high, first, last),
                               std::nextafter(cursor.time, end));
    } else {
        cursor.isAtChange = signOf(last) * cursor.sign < 0;
        cursor.sign = signOf(first + last) != 0 ? signOf(first + last) : cursor.sign;
        cursor.time = cursor.isAtChange ? cursor.time : end;
    }
    // Changes of sign this close together are rounding noise, and add nothing to the budget.
    if (cursor.isAtChange && cursor.budget > 0 &&
        cursor.time - std::exchange(cursor.lastChange, cursor.time) >
            BreakPoints::noiseInResolutions *
                std::max(cursor.finest, BreakPoints::resolution(cursor.time))) {
        cursor.budget += budgetPerChange;
    }
}

double MarkSearch::valueAt(const TimeMark& mark, double time)
{
    Evaluator& values = *m_values;
    values[m_time] = time;
    values.run(mark.valueTape);
    return values[mark.value];
}

} // namespace lucilia
