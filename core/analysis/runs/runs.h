#pragma once

#include "core/analysis/stability/orbit_choice.h"
#include "core/equilibria/stability.h"
#include "core/numerics/geometry/tiling.h"
#include "core/simulation/simulation.h"

namespace lucilia {

// The runs from each history as they are drawn: against time, and as a phase portrait.

struct SeriesOptions {
    Zoom time;
    std::optional<int> variable;      ///< a variable or an output; none: all variables
    std::optional<OrbitChoice> start; ///< none: from the histories
    Stacking stacking = Stacking::Automatic;
    bool showsData = false;
};

/// Curves that share a vertical axis.
struct SharedAxis {
    std::vector<int> curves;       ///< variables or outputs
    std::optional<double> floor{}; ///< if it is logarithmic: the least value to show
};

struct TimeSeries {
    struct Trace {
        Simulation history; ///< as far back as `time` goes
        Simulation run;
    };

    /// A series of the data, at the model's times.
    struct Observed {
        int curve = 0;
        std::string heading;
        Polyline points = {};
    };

    Range time;
    std::vector<Trace> solutions = {};
    std::vector<SharedAxis> axes = {};     ///< from the top
    std::vector<Solution> equilibria = {}; ///< if a variable has an axis to itself
    std::optional<double> period = {};     ///< the period of the orbit that the run starts on
    std::vector<Observed> data = {};
    std::optional<double> misfit = {}; ///< the sum of the squared residuals
};

TimeSeries timeSeriesOf(const Context& context, const SeriesOptions& options);

/// A variable, now or as one of the model's past terms.
struct Coordinate {
    std::string name; ///< as it is saved
    int variable = 0;
    std::optional<int> pastTerm = {};
};

std::vector<Coordinate> coordinatesOf(const Model& model);

struct PortraitOptions {
    std::vector<Coordinate> axes; ///< two or three
    std::optional<double> until;
    bool isStroboscopic = false; ///< one point for each period of the forcing
};

struct Portrait {
    struct Path {
        Vector times;
        std::vector<Vector> values; ///< for each axis
        /// The time from which the path keeps oscillating; infinite if it does not.
        double transient = 0;
    };

    std::vector<Path> paths;
    std::vector<std::optional<double>> floors; ///< as in `SharedAxis`
    std::vector<Solution> equilibria;
};

Portrait portraitOf(const Context& context, const PortraitOptions& options);

/// A history whose run starts at a point of a portrait. The other variables are left out.
HistoryTexts historyThrough(const Setup& setup, const std::vector<Coordinate>& axes,
                            const Vector& point);

} // namespace lucilia
