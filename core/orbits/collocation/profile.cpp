#include "core/orbits/collocation/profile.h"

#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/quadrature/univariate.h"

#include <optional>
#include <utility>

namespace lucilia {
namespace {

/// The difference of Legendre's polynomials of this degree and the one before, on [0, 1], by
///   (k + 1) Pₖ₊₁ = (2k + 1) x Pₖ - k Pₖ₋₁.
double radauPolynomial(int degree, double s)
{
    const double x = (2 * s) - 1;
    double before = 1;
    double now = x;
    for (int k = 1; k < degree; ++k) {
        before = std::exchange(now, ((((2 * k) + 1) * x * now) - (k * before)) / (k + 1));
    }
    return now - before;
}

/// The density of each interval, as in `Profile::estimateMesh`. An interval between two
/// discontinuities has no jump to judge by, so the terms of its polynomial are taken to go on
/// falling at the same rate.
Vector densitiesOf(const Profile& profile, const Vector& units, const Vector& discontinuities)
{
    // Interpolation at Chebyshev's points has C = 2 / 4^order. Four times that covers equally
    // spaced nodes up to degree 7.
    constexpr double safety = 4;
    const int count = profile.intervals();
    const double order = profile.degree + 1;
    const double constant = 2 * safety / std::pow(4, order) / order;
    const auto last = [&](int interval, int variable) {
        return profile.combine(LagrangeBasis::ofDegree(profile.degree).leading(), interval,
                               variable) /
               units[variable];
    };
    std::vector<std::optional<double>> atStarts(count);
    for (int i = 0; i < count; ++i) {
        const int before = (i + count - 1) % count;
        const auto discontinuity =
            std::ranges::lower_bound(discontinuities, profile.mesh[i] - Profile::sameDiscontinuity);
        if ((discontinuity != discontinuities.end() &&
             *discontinuity < profile.mesh[i] + Profile::sameDiscontinuity) ||
            profile.isJump(i) || profile.isJump(before)) {
            continue;
        }
        for (int variable = 0; variable < profile.dimension; ++variable) {
            const auto highest = [&](int interval) {
                return last(interval, variable) /
                       std::pow(profile.length(interval), profile.degree);
            };
            const double nextDerivative = 2 * std::abs(highest(i) - highest(before)) /
                                          (profile.length(i) + profile.length(before));
            atStarts[i] =
                std::max(atStarts[i].value_or(0), std::pow(constant * nextDerivative, 1 / order));
        }
    }
    // A last term below this is rounding.
    constexpr double rounding = 1e-10;
    Vector densities(count);
    for (int i = 0; i < count; ++i) {
        const std::optional<double> start = atStarts[i];
        const std::optional<double> end = atStarts[(i + 1) % count];
        if (start || end) {
            densities[i] = (start.value_or(end.value_or(0)) + end.value_or(start.value_or(0))) / 2;
        }
        for (int variable = 0; variable < profile.dimension && !start && !end; ++variable) {
            const double term = std::abs(last(i, variable));
            const double error =
                std::pow(2 * safety * term / std::pow(4, profile.degree), order / profile.degree);
            densities[i] =
                std::max(densities[i], term > rounding && !profile.isJump(i)
                                           ? std::pow(error, 1 / order) / profile.length(i)
                                           : 0);
        }
    }
    return densities;
}

} // namespace

LagrangeBasis::LagrangeBasis(int degree) : m_degree(degree)
{
    for (int node = 0; node <= degree; ++node) {
        Weights product = {1};
        for (int other = 0; other <= degree; ++other) {
            const double zero = (1.0 * other / degree) - 0.5;
            for (int power = degree; power >= 0 && other != node; --power) {
                product[power] = ((power > 0 ? product[power - 1] : 0) - (zero * product[power])) *
                                 degree / (node - other);
            }
        }
        for (int power = 0; power <= degree; ++power) {
            m_coefficients[power][node] = product[power];
        }
    }
    // The pieces are much finer than the zeros are apart. Their number is prime, so that the zero
    // 1/3 of degree 2 is on no border. The last piece holds only the zero at 1.
    constexpr int pieces = 211;
    const auto f = [&](double s) { return radauPolynomial(degree, s); };
    for (int i = 0; i + 1 < pieces; ++i) {
        if (const double a = 1.0 * i / pieces, b = (i + 1.0) / pieces; f(a) * f(b) < 0) {
            m_points.push_back(bracketedRoot(f, a, b, f(a), f(b)));
        }
    }
    m_points.push_back(1);
    // The rule integrates the powers below the degree exactly.
    Matrix powers(degree, degree);
    Matrix moments(degree, 1);
    for (int power = 0; power < degree; ++power) {
        moments(power, 0) = 1.0 / (power + 1);
        for (int point = 0; point < degree; ++point) {
            powers(power, point) = std::pow(m_points[point], power);
        }
    }
    m_quadratureWeights = solve(powers, moments).column(0);
}

const LagrangeBasis& LagrangeBasis::ofDegree(int degree)
{
    static const std::vector<LagrangeBasis> all = [] {
        std::vector<LagrangeBasis> bases;
        for (int each = 1; each <= highestDegree; ++each) {
            bases.push_back(LagrangeBasis(each));
        }
        return bases;
    }();
    return all.at(degree - 1);
}

/// Horner's rule. Differentiating multiplies a power's coefficient by its falling factorial.
template <int Order> LagrangeBasis::Weights LagrangeBasis::derivativesOfOrder(double s) const
{
    Weights result = {};
    for (int power = m_degree; power >= Order; --power) {
        int factor = 1;
        for (int k = 0; k < Order; ++k) {
            factor *= power - k;
        }
        for (std::size_t node = 0; node < result.size(); ++node) {
            result[node] = (result[node] * (s - 0.5)) + (factor * m_coefficients[power][node]);
        }
    }
    return result;
}

template LagrangeBasis::Weights LagrangeBasis::derivativesOfOrder<0>(double) const;
template LagrangeBasis::Weights LagrangeBasis::derivativesOfOrder<1>(double) const;
template LagrangeBasis::Weights LagrangeBasis::derivativesOfOrder<2>(double) const;

LagrangeBasis::Weights LagrangeBasis::integrals() const
{
    Weights result = {};
    for (int power = 0; power <= m_degree; power += 2) {
        for (std::size_t node = 0; node < result.size(); ++node) {
            result[node] += m_coefficients[power][node] * std::pow(0.5, power) / (power + 1);
        }
    }
    return result;
}

Profile::Place Profile::locate(double time) const
{
    // A point of the mesh belongs to the interval that it ends.
    const double turn = std::ceil(time) - 1;
    const double within = time - turn;
    const auto interval =
        static_cast<int>(std::lower_bound(mesh.begin() + 1, mesh.end() - 1, within) -
                         mesh.begin()) -
        1;
    return {interval, (within - mesh[interval]) / length(interval), static_cast<int>(turn)};
}

double Profile::combine(const LagrangeBasis::Weights& weights, int interval, int variable,
                        double origin) const
{
    const int first = interval * degree;
    double sum =
        weights[degree] *
        (values[((interval + 1 == intervals() ? 0 : first + degree) * dimension) + variable] -
         origin);
    for (int node = 0; node < degree; ++node) {
        sum += weights[node] * (values[((first + node) * dimension) + variable] - origin);
    }
    return sum;
}

Vector Profile::operator()(double time) const
{
    const Place place = locate(time);
    const LagrangeBasis::Weights weights = LagrangeBasis::ofDegree(degree).values(place.fraction);
    Vector result(dimension);
    for (int i = 0; i < dimension; ++i) {
        result[i] = combine(weights, place.interval, i);
    }
    return result;
}

double Profile::derivative(double time, int variable) const
{
    const Place place = locate(time);
    return combine(LagrangeBasis::ofDegree(degree).derivatives(place.fraction), place.interval,
                   variable) /
           length(place.interval);
}

std::pair<double, double> Profile::extent(int variable) const
{
    std::pair result(values[variable], values[variable]);
    const auto derivativeAt = [&](double time) { return derivative(time, variable); };
    const auto at = [&](int node) {
        return values[(((node + nodes()) % nodes()) * dimension) + variable];
    };
    for (int node = 0; node < nodes(); ++node) {
        double value = at(node);
        if ((value - at(node - 1)) * (at(node + 1) - value) < 0) {
            const double from = node > 0 ? timeOf(node - 1) : timeOf(nodes() - 1) - 1;
            const double to = node + 1 < nodes() ? timeOf(node + 1) : 1;
            const double extremum = (*this)(bracketedRoot(
                derivativeAt, from, to, derivativeAt(from), derivativeAt(to)))[variable];
            value = value > at(node - 1) ? std::max(value, extremum) : std::min(value, extremum);
        }
        result = {std::min(result.first, value), std::max(result.second, value)};
    }
    return result;
}

Profile Profile::sampled(const std::function<Vector(double)>& function, int degree,
                         const Vector& mesh)
{
    Profile profile{1, degree, mesh};
    for (int node = 0; node < profile.nodes(); ++node) {
        const Vector value = function(profile.timeOf(node));
        profile.dimension = sizeOf(value);
        profile.values.insert(profile.values.end(), value.begin(), value.end());
    }
    return profile;
}

Vector Profile::uniformMesh(int intervals)
{
    Vector mesh;
    for (int i = 0; i <= intervals; ++i) {
        mesh.push_back(1.0 * i / intervals);
    }
    return mesh;
}

Profile::MeshEstimate Profile::estimateMesh(const Vector& units, double tolerance, int fewest,
                                            int most, const Vector& discontinuities) const
{
    const int count = intervals();
    const double order = degree + 1;
    // The density of intervals is at least this share of `fewest`, so that a flat part still gets
    // some.
    constexpr double leastDensity = 0.7;
    const Vector densities = densitiesOf(*this, units, discontinuities);
    MeshEstimate estimate{0, {0}};
    Vector needed = {0};
    for (int i = 0; i < count; ++i) {
        estimate.error = std::max(estimate.error, std::pow(length(i) * densities[i], order));
        needed.push_back(needed.back() +
                         (length(i) * std::max(densities[i] / std::pow(tolerance, 1 / order),
                                               leastDensity * fewest)));
    }
    // An even number treats the halves alike, where an orbit nearly repeats itself or its mirror
    // image. Otherwise the error would break that symmetry, and blur the bifurcation that does.
    const auto newCount =
        2 * static_cast<int>(std::ceil(std::clamp(needed.back(), 1.0 * fewest, 1.0 * most) / 2));
    const auto neededTo = [&](double time) {
        const Place place = locate(time);
        return time == 0
                   ? 0
                   : std::lerp(needed[place.interval], needed[place.interval + 1], place.fraction);
    };
    const Vector ends = discontinuities.empty() ? Vector{0, 1} : discontinuities;
    for (int segment = 1, old = 0; segment < sizeOf(ends); ++segment) {
        const double from = neededTo(ends[segment - 1]);
        const double width = neededTo(ends[segment]) - from;
        // Rounding must not add an interval.
        const int pieces = discontinuities.empty()
                               ? newCount
                               : static_cast<int>(std::ceil((newCount * width / needed.back()) -
                                                            sameDiscontinuity));
        for (int i = 1; i < pieces; ++i) {
            const double share = from + (width * i / pieces);
            while (needed[old + 1] < share) {
                ++old;
            }
            estimate.mesh.push_back(mesh[old] + (length(old) * (share - needed[old]) /
                                                 (needed[old + 1] - needed[old])));
        }
        estimate.mesh.push_back(ends[segment]);
    }
    return estimate;
}

} // namespace lucilia
