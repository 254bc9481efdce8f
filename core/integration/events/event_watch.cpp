#include "core/integration/events/event_watch.h"

#include "core/integration/history/break_points.h"

namespace lucilia {

double EventWatch::Entry::next() const
{
    const bool isOver =
        event->kind == Event::Kind::When || (event->kind == Event::Kind::At && count > 0);
    return isOver ? INFINITY : first + (count * period);
}

EventWatch::EventWatch(const Model& model, const RightHandSide& rates)
    : m_waits(model.hasEvents(Event::Kind::When))
{
    for (const Event& event : model.events) {
        Entry& entry = m_entries.emplace_back(
            Entry{&event, rates.valueOf(event.time), rates.valueOf(event.period)});
        if (entry.first < 0) {
            entry.count = entry.period > 0 ? std::ceil(-entry.first / entry.period) : 1;
        }
    }
}

double EventWatch::nextTime() const
{
    double time = INFINITY;
    std::ranges::for_each(m_entries,
                          [&](const Entry& entry) { time = std::min(time, entry.next()); });
    return time;
}

bool EventWatch::isTriggeredBy(const std::vector<bool>& conditions) const
{
    return !std::ranges::equal(m_entries, conditions, [](const Entry& entry, bool holds) {
        return !(entry.isArmed && holds);
    });
}

void EventWatch::see(const std::vector<bool>& conditions)
{
    for (std::size_t i = 0; i < m_entries.size(); ++i) {
        m_entries[i].isArmed = m_entries[i].isArmed || !conditions[i];
    }
}

std::optional<int> EventWatch::take(double time, const std::vector<bool>& conditions)
{
    see(conditions);
    for (int i = 0; i < sizeOf(m_entries); ++i) {
        Entry& entry = m_entries[i];
        if (entry.next() <= time + BreakPoints::resolution(time)) {
            ++entry.count;
            return i;
        }
        if (entry.isArmed && conditions[i]) {
            entry.isArmed = false;
            count(entry, time);
            return i;
        }
    }
    return std::nullopt;
}

void EventWatch::count(Entry& entry, double time)
{
    // Events pile up if this many gaps in a row shrink, down to this share of the first. The gaps
    // then form a geometric series, whose sum is known to as many digits.
    constexpr int fewestShortGaps = 4;
    constexpr double vanishedShare = 1e-5;
    const double gap = time - std::exchange(entry.last, time);
    const bool isNone = gap <= BreakPoints::noiseInResolutions * BreakPoints::resolution(time);
    const bool isShorter = std::exchange(entry.gap, gap) > gap || isNone;
    entry.shortGaps = isShorter ? entry.shortGaps + 1 : 0;
    entry.longGap = isShorter && entry.longGap < INFINITY ? entry.longGap : gap;
    m_lastGap = gap;
    if (entry.shortGaps > fewestShortGaps && (isNone || gap < vanishedShare * entry.longGap)) {
        m_pileUp = entry.event->line;
    }
}

} // namespace lucilia
