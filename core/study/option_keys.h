#pragma once

#include "core/analysis/choices.h"

// The keys under which a study saves its panels' options, each with its type and its limits. Saved
// files depend on them, so a key or the value of a choice is never renamed.

#include <array>
#include <cstdint>

namespace lucilia {

struct FlagKey {
    const char* name;
};

struct TextKey {
    const char* name;
};

template <typename Number> struct NumberKey {
    const char* name;
    Number least;
    Number most;
};

/// The values are in the order of the enumeration, and the first is the usual one.
template <typename Enum, std::size_t Count> struct ChoiceKey {
    const char* name;
    std::array<const char*, Count> values;

    const char* nameOf(Enum value) const { return values.at(static_cast<std::size_t>(value)); }
};

/// A key whose value is the name of a parameter.
struct ParameterKey {
    const char* name;
};

/// A key whose value is the name of a variable or an output.
struct VariableKey {
    const char* name;
};

/// The range that an axis is zoomed to, and its scale.
struct AxisKey {
    const char* name;
    FlagKey isLogarithmic;
};

/// A key whose value is a list of sets of parameter values.
struct ValueSetsKey {
    const char* name;
};

/// A key whose value is a list of texts, each with its place in a plot.
struct RemarksKey {
    const char* name;
};

/// A key whose value has an entry for each curve that it names. An empty name means the main
/// curves.
struct CurvesKey {
    const char* name;
};

namespace key {

constexpr AxisKey x{"x", {"xLog"}};
constexpr AxisKey y{"y", {"yLog"}};
constexpr AxisKey z{"z", {"zLog"}};
/// The angles, in degrees, from which a three-dimensional figure is seen.
constexpr NumberKey<double> azimuth{"azimuth", -360, 360};
constexpr NumberKey<double> elevation{"elevation", 0, 90};
constexpr FlagKey withoutKey{"noKey"};
constexpr TextKey title{"title"};
constexpr TextKey xLabel{"xLabel"};
constexpr TextKey yLabel{"yLabel"};
/// If this is not set, a plot shows its detail where it has the room.
constexpr FlagKey detail{"detail"};
constexpr RemarksKey remarks{"notes"};
constexpr CurvesKey colours{"colours"};
/// Factors on the usual widths of the curves.
constexpr CurvesKey widths{"widths"};
constexpr TextKey ownValues{"at"};
constexpr TextKey compare{"compare"};
constexpr ValueSetsKey pinned{"pinned"};

constexpr ParameterKey parameter{"parameter"};
constexpr TextKey chart{"chart"};
constexpr ParameterKey xParameter{"across"};
constexpr ParameterKey yParameter{"up"};
constexpr TextKey xName{"across"};
constexpr TextKey yName{"up"};
constexpr TextKey zName{"third"};
constexpr TextKey curves{"curves"};

constexpr VariableKey variable{"variable"};
constexpr NumberKey<double> until{"until", 1e-100, 1e15};
constexpr ChoiceKey<Stacking, 3> stacking{"axes", {"automatic", "stacked", "together"}};
constexpr FlagKey lyapunov{"lyapunov"};
constexpr FlagKey withoutData{"noData"};
constexpr FlagKey stroboscopic{"stroboscopic"};
constexpr NumberKey<int> exponents{"count", 1, 40};
constexpr NumberKey<int> mapColumns{"count", 4, 1000};
constexpr FlagKey brief{"brief"};
constexpr ChoiceKey<SweepStarts, 3> starts{"runs", {"history", "both", "none"}};
constexpr ChoiceKey<Extrema, 2> extrema{"turns", {"maxima", "minima"}};
constexpr ChoiceKey<MapView, 4> mapView{"view", {"regime", "lyapunov", "period", "amplitude"}};

constexpr NumberKey<int> equilibrium{"equilibrium", 1, 1000};
constexpr FlagKey linear{"linear"};
constexpr NumberKey<int> hopfCurves{"curves", 1, 200};
constexpr ChoiceKey<Construction, 6> construction{
    "view", {"beretta-kuang", "phase", "frequency", "coefficient", "h", "pontryagin"}};

constexpr ChoiceKey<Target, 4> target{"of", {"automatic", "switch", "R0", "equilibrium"}};
constexpr ChoiceKey<Measure, 2> measure{"measure", {"elasticity", "prcc"}};
constexpr NumberKey<int> samples{"samples", 20, 100'000};
constexpr NumberKey<int> seed{"seed", 0, 1'000'000'000};

constexpr FlagKey orbits{"orbits"};
constexpr FlagKey fromRun{"fromRun"};
constexpr NumberKey<int> doublings{"depth", 0, 8};
constexpr NumberKey<double> period{"period", 1e-300, 1e300};
constexpr NumberKey<double> disturbance{"disturbance", -1, 1};
constexpr ChoiceKey<BranchView, 3> branchView{"view", {"period", "delays", "multiplier"}};

} // namespace key
} // namespace lucilia
