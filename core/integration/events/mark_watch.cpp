#include "core/integration/events/mark_watch.h"

#include "core/integration/steppers/step_control.h"
#include "core/numerics/quadrature/univariate.h"

#include <utility>

namespace lucilia {

Vector placesToLook(const std::array<double, 5>& values)
{
    constexpr int finePlaces = 64;
    const auto [low, high] = std::ranges::minmax(values);
    // A quartic strays from its values by less than their range.
    if (low > high - low || -high > high - low) {
        return {};
    }
    Vector places;
    const Quartic curve = Quartic::through(values);
    const auto slope = [&](double fraction) { return curve.derivative(fraction); };
    for (int k = 1; k < finePlaces; ++k) {
        const double from = (k - 1.0) / finePlaces;
        const double to = 1.0 * k / finePlaces;
        if ((slope(from) < 0) != (slope(to) < 0)) {
            places.push_back(bracketedRoot(slope, from, to, slope(from), slope(to)));
        } else if ((curve(from) < 0) != (curve(to) < 0)) {
            places.push_back(to);
        }
    }
    return places;
}

MarkWatch::MarkWatch(const StateMarks& marks, double tolerance)
    : m_marks(marks)
    , m_noise(noiseInTolerances * tolerance)
    , m_isArmed(marks.all.size(), true)
    , m_willBeArmed(m_isArmed)
{
}

std::optional<double> MarkWatch::firstChange(int mark, const std::array<double, 5>& values,
                                             const Sampler& sampleAt, double from) const
{
    const auto valueAt = [&](double fraction) {
        return sampleAt(fraction)[m_marks.all[mark].value];
    };
    const Vector more = placesToLook(values);
    const auto [low, high] = std::ranges::minmax(values);
    if (more.empty() && !(low < 0 && high > 0)) {
        return std::nullopt;
    }
    std::map<double, double> seen;
    for (int k = 0; k < sizeOf(values); ++k) {
        seen[k / (sizeOf(values) - 1.0)] = values[k];
    }
    std::ranges::for_each(more, [&](double fraction) { seen[fraction] = valueAt(fraction); });
    std::erase_if(seen, [](const auto& each) { return !(std::abs(each.second) > 0); });
    for (auto after = seen.begin(); after != seen.end() && std::next(after) != seen.end();) {
        const auto before = after++;
        if ((before->second < 0) != (after->second < 0)) {
            if (const double zero = bracketedRoot(valueAt, before->first, after->first,
                                                  before->second, after->second);
                zero >= from) {
                return zero;
            }
        }
    }
    return std::nullopt;
}

std::optional<MarkWatch::Passage> MarkWatch::firstPassage(const Sampler& sampleAt, double slack)
{
    std::vector<std::array<double, 5>> values(m_marks.all.size());
    for (int k = 0; k < sizeOf(values[0]); ++k) {
        const Evaluator& sample = sampleAt(k / (sizeOf(values[0]) - 1.0));
        for (int i = 0; const StateMarks::Mark& mark : m_marks.all) {
            values[i][k] = sample[mark.value];
            m_willBeArmed[i] = std::abs(sample[mark.value]) > m_noise * sample[mark.termSize];
            ++i;
        }
    }
    std::optional<Passage> first;
    m_passesJump = false;
    for (int i = 0; i < sizeOf(values); ++i) {
        const bool isJump = m_marks.all[i].isJump;
        const std::optional<double> zero =
            m_isArmed[i] ? firstChange(i, values[i], sampleAt, isJump ? 0 : slack) : std::nullopt;
        if (zero && (!first || *zero < first->fraction)) {
            first = {*zero, isJump};
        }
        m_passesJump = m_passesJump || (zero && isJump);
        m_willBeArmed[i] = m_willBeArmed[i] || (m_isArmed[i] && !zero);
    }
    return first;
}

bool MarkWatch::accept()
{
    if (!isEmpty()) {
        m_isArmed = m_willBeArmed;
    }
    return std::exchange(m_passesJump, false);
}

} // namespace lucilia
