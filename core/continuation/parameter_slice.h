#pragma once

#include "core/model/chart_definition.h"
#include "core/model/model.h"
#include "core/model/structure/applicability.h"

#include <functional>

namespace lucilia {

/// A point, line or plane in a model's parameters. Its coordinates run from 0 to 1.
class ParameterSlice {
public:
    struct Place {
        Parameters values;
        std::vector<Parameters> derivatives; ///< along each coordinate
    };

    /// A single point. With a `dimension`, it has so many coordinates, which move nothing.
    static ParameterSlice point(const Parameters& at, int dimension = 0);
    static ParameterSlice line(const Model& model, const Parameters& at, int parameter,
                               const Range& range);
    static ParameterSlice plane(const Model& model, const Parameters& at,
                                const ChartDefinition& chart, const std::array<Range, 2>& ranges);

    int dimension() const { return m_dimension; }
    /// The name of the parameter along a line. It is empty for any other slice.
    const std::string& name() const { return m_name; }
    Place operator()(std::span<const double> coordinates) const { return m_place(coordinates); }
    /// The parameters at a fraction of a line, or at fractions of a plane's axes.
    Parameters valuesAt(double x, double y = 0) const { return m_place(std::array{x, y}).values; }
    /// Parameters at which no term vanishes by chance.
    Parameters generic() const;
    /// What `applies` and `require` need to know of it.
    Domain domain() const { return {generic(), moved()}; }
    /// The parameters just inside each of the slice's corners.
    std::vector<Parameters> corners() const;
    /// The indices of the parameters that change within the slice.
    std::vector<int> moved() const;
    /// The line of a plane along `axis`, with the other coordinate at `level`.
    ParameterSlice lineAlong(int axis, double level) const;
    /// The same slice with the further parameters that `all` adds at each place. Their derivatives
    /// count as zero.
    ParameterSlice extended(const std::function<Parameters(const Parameters&)>& all) const;

private:
    using Function = std::function<Place(std::span<const double>)>;
    ParameterSlice(int dimension, Function place, std::string name = {})
        : m_dimension(dimension)
        , m_place(std::move(place))
        , m_name(std::move(name))
    {
    }

    int m_dimension;
    Function m_place;
    std::string m_name;
};

/// The chart whose coordinates are two of the model's parameters.
ChartDefinition chartOf(const Model& model, int x, int y);

} // namespace lucilia
