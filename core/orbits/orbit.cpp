#include "core/orbits/orbit.h"

#include "core/base/number_text.h"
#include "core/continuation/tolerances.h"
#include "core/numerics/quadrature/fourier.h"

#include <numbers>

namespace lucilia {
namespace {

/// So many digits are beyond an orbit's finest tolerance. The mean gets one more, as it may dwarf
/// the oscillation, and a frequency two, as its error grows with the time.
constexpr int digits = 11;

std::string term(double amplitude, double frequency, double phase)
{
    return " + " + numberText(amplitude, digits) + "*cos(" + numberText(frequency, digits + 2) +
           "*t " + (phase < 0 ? "- " : "+ ") + numberText(std::abs(phase), digits) + ")";
}

/// A variable, from the text of its coordinate.
std::string valueText(const Bounds& bounds, const std::string& u)
{
    const auto [low, high, size] = bounds;
    if (!std::isfinite(low)) {
        return std::isfinite(high) ? exactText(high) + " - exp(-(" + u + "))"
               : size == 1         ? u
                                   : exactText(size) + "*(" + u + ")";
    }
    return (low == 0 ? "" : exactText(low) + " + ") +
           (std::isfinite(high) ? exactText(high - low) + "/(1 + exp(-(" + u + ")))"
                                : "exp(" + u + ")");
}

} // namespace

Orbit::Orbit(Cycle discretised, Cycle direction, Coordinates heldIn)
    : cycle(std::move(discretised))
    , tangent(std::move(direction))
    , coordinates(std::move(heldIn))
{
    // A period starts just after any event at its first instant, as it does in a run.
    const Profile& profile = cycle.profile;
    int first = 0;
    while (profile.isJump(first)) {
        ++first;
    }
    state = stateAt(profile.mesh[first]);
    period = cycle.period();
    for (int i = 0; i < profile.dimension; ++i) {
        const auto [low, high] = profile.extent(i);
        min.push_back(coordinates[i].valueOf(low));
        max.push_back(coordinates[i].valueOf(high));
    }
}

void Orbit::setFloquet(Floquet found)
{
    floquet = std::move(found);
    local.stability = floquet.stability();
    local.unstableRoots = floquet.unstable();
}

Vector Orbit::stateAt(double phase) const
{
    Vector values = cycle.profile(phase);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = coordinates[i].valueOf(values[i]);
    }
    return values;
}

namespace {

/// Across the interval of an event, a profile is a straight line in any coordinates.
void straightenJumps(Profile& profile)
{
    const int n = profile.dimension;
    const int m = profile.degree;
    for (int interval = 0; interval < profile.intervals(); ++interval) {
        const int first = interval * m * n;
        const int last = ((interval + 1) % profile.intervals()) * m * n;
        for (int k = n; k < m * n && profile.isJump(interval); ++k) {
            const int node = k / n;
            profile.values[first + k] = std::lerp(profile.values[first + (k % n)],
                                                  profile.values[last + (k % n)], 1.0 * node / m);
        }
    }
}

} // namespace

Orbit Orbit::in(const Coordinates& others) const
{
    Orbit moved = *this;
    moved.coordinates = others;
    for (std::size_t k = 0; k < cycle.profile.values.size(); ++k) {
        const Bounds& from = coordinates[k % others.size()];
        if (const Bounds& to = others[k % others.size()]; !to.isLike(from)) {
            const double x = from.valueOf(cycle.profile.values[k]);
            moved.cycle.profile.values[k] = to.coordinateOf(x);
            moved.tangent.profile.values[k] *= to.derivativeAt(x) / from.derivativeAt(x);
        }
    }
    straightenJumps(moved.cycle.profile);
    straightenJumps(moved.tangent.profile);
    return moved;
}

Orbit Orbit::reversed() const
{
    Orbit back = *this;
    back.tangent = {-tangent.value, -tangent.logPeriod, tangent.profile, -tangent.height,
                    -tangent.angle};
    back.tangent.profile.values = scaled(tangent.profile.values, -1);
    return back;
}

Vector outlineOf(const Orbit& orbit, const Range& range, const Orbit& unit)
{
    Vector outline = {range.fractionOf(orbit.cycle.value), orbit.cycle.height,
                      orbit.cycle.logPeriod};

    for (std::size_t i = 0; i < unit.max.size(); ++i) {
        const double span =
            unit.max[i] > unit.min[i] ? unit.max[i] - unit.min[i] : unit.coordinates[i].size;
        outline.insert(outline.end(), {orbit.min[i] / span, orbit.max[i] / span});
    }
    return outline;
}

std::optional<double> shareAlong(const Vector& a, const Vector& b, const Vector& point)
{
    // This share of the chord is five times the sag of an arc that turns as far as a step may. The
    // margin is needed because an outline weighs things otherwise than a step's unknowns.
    constexpr double greatestSag = 0.15;
    const Vector chord = plus(b, -1, a);
    const double share = std::clamp(dot(plus(point, -1, a), chord) / dot(chord, chord), 0.0, 1.0);
    return distance(plus(a, share, chord), point) <
                   (greatestSag * norm(chord) * std::sqrt(4 * share * (1 - share))) + orbitError
               ? std::optional(share)
               : std::nullopt;
}

HistoryTexts historiesOf(const Model& model, const Orbit& orbit, double disturbance)
{
    // The terms trade the sharpest peak that can be written against the length of the text. The
    // samples are a power of two, and several to each period of the last term, against aliasing.
    constexpr int samples = 2048;
    constexpr int mostTerms = 300;
    // A term below this share of the span is lost in the usual tolerance of a run.
    constexpr double leastAmplitude = 1e-8;
    // The disturbance has an arbitrary share of the orbit's frequency, so that it shares no
    // symmetry with the orbit.
    constexpr double disturbanceFrequency = 0.2763;
    const double omega = 2 * std::numbers::pi / orbit.cycle.period();
    std::vector<Vector> values(model.dimension());
    for (int k = 0; k < samples; ++k) {
        for (int i = 0; const double value : orbit.cycle.profile(1.0 * k / samples)) {
            values[i++].push_back(value);
        }
    }
    HistoryTexts texts;
    for (int i = 0; i < model.dimension(); ++i) {
        const ComplexVector series = fourierTransform(values[i]);
        const double span = std::ranges::max(values[i]) - std::ranges::min(values[i]);
        std::string text = numberText(series[0].real() / samples, digits + 1);
        for (int k = 1; k <= mostTerms; ++k) {
            if (const double amplitude = 2 * std::abs(series[k]) / samples;
                amplitude > leastAmplitude * span) {
                text += term(amplitude, k * omega, std::arg(series[k]));
            }
        }
        if (disturbance != 0 && span > 0) {
            text += term(disturbance * span, disturbanceFrequency * omega, 1 + i);
        }
        text = valueText(orbit.coordinates[i], text);
        const Variable& variable = model.variables[i];
        texts[variable.name] = text;
        if (variable.hasInitial) {
            texts[variable.name + "(0)"] = variable.name + "(0)";
        }
    }
    return texts;
}

} // namespace lucilia
