#include "core/integration/history/break_points.h"

namespace lucilia {

namespace {

/// With m delays there are C(m + k, k) points up to order k, and each costs a step. Beyond this
/// many at a time, the mildest are left to error control.
constexpr double mostPoints = 3000;

} // namespace

BreakPoints::BreakPoints(Vector delays, Vector neutral, int delayCount, MarkSearch forcing)
    : m_delays(std::move(delays))
    , m_neutral(std::move(neutral))
    , m_forcing(std::move(forcing))
{
    // A method of order 5 feels jumps up to the fifth derivative.
    constexpr int methodOrder = 5;
    double count = 1 + delayCount;
    for (m_highestOrder = 1; m_highestOrder < methodOrder; ++m_highestOrder) {
        count *= (delayCount + m_highestOrder + 1.0) / (m_highestOrder + 1);
        if (count > mostPoints && m_highestOrder > 1) {
            break;
        }
    }
}

void BreakPoints::expect(Point point)
{
    const double slack = resolution(point.time);
    const auto same = m_expected.lower_bound(point.time - slack);
    if (same != m_expected.end() && same->first <= point.time + slack) {
        same->second = std::min(same->second, point.order);
    } else if (point.time > 0) {
        m_expected.emplace(point.time, point.order);
    }
}

void BreakPoints::record(Point point)
{
    if (point.order >= m_highestOrder) {
        return;
    }
    if (!m_passed.empty() && m_passed.back().time >= point.time) {
        m_passed.back().order = std::min(m_passed.back().order, point.order);
    } else {
        m_passed.push_back(point);
    }
    for (const double delay : m_delays) {
        if (delay > resolution(point.time)) {
            expect({point.time + delay, point.order + 1});
        }
    }
    // Several neutral delays breed points without end, though each is weaker than the last.
    const int fading = static_cast<double>(m_expected.size()) > mostPoints / 10 ? 1 : 0;
    for (const double delay : m_neutral) {
        expect({point.time + delay, std::max(point.order + fading, 1)});
    }
}

void BreakPoints::reach(double time, double length)
{
    const double latest = time + resolution(time);
    while (m_forcing.next() <= latest) {
        // Where steps are short compared with the pause before a pulse, the pulse is narrow, and so
        // is its delayed echo, which needs a break point. A broad pulse does not.
        constexpr double stepsInAPause = 100;
        const bool isNarrow = time - m_lastMarks[0] > stepsInAPause * length;
        m_lastMarks = {m_lastMarks[1], time};
        if (m_forcing.pass() || isNarrow) {
            record({time, 1});
        }
    }
    while (!m_expected.empty() && m_expected.begin()->first <= latest) {
        const int order = m_expected.begin()->second;
        m_expected.erase(m_expected.begin());
        record({time, order});
    }
}

} // namespace lucilia
