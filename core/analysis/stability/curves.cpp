#include "core/analysis/stability/curves.h"

#include "core/language/syntax/expression_parser.h"
#include "core/model/calculator.h"

namespace lucilia {
namespace {

/// Whether f jumps between two points. Halving a step halves a smooth rise, but not a jump.
bool jumpsBetween(const std::function<double(double)>& f, Point from, Point to)
{
    constexpr int mostHalvings = 6;
    // The steeper half keeps at most the first share of a smooth rise, and at least the second of a
    // jump.
    constexpr double smoothShare = 0.6;
    constexpr double jumpShare = 0.9;
    // A jump below this share of the value cannot be seen, and may be noise.
    constexpr double leastJump = 1e-4;
    const double rise = std::abs(to.y - from.y);
    Point a = from;
    Point b = to;
    for (int halving = 0; halving < mostHalvings && std::isfinite(a.y + b.y); ++halving) {
        const Point middle{(a.x + b.x) / 2, f((a.x + b.x) / 2)};
        (std::abs(middle.y - a.y) > std::abs(b.y - middle.y) ? b : a) = middle;
        if (std::abs(b.y - a.y) < smoothShare * rise) {
            break;
        }
    }
    return std::abs(b.y - a.y) > (jumpShare * rise) + (leastJump * std::abs(to.y));
}

/// A graph, broken where it jumps.
Polyline graphOf(const std::function<double(double)>& f, const Range& range,
                 const Progress& progress)
{
    constexpr int intervals = 1600;
    Polyline points;
    Point last{NAN, NAN};
    for (int i = 0; i <= intervals; ++i) {
        progress.throwIfStopped();
        const double x = range.at(1.0 * i / intervals);
        const Point next{x, f(x)};
        if (jumpsBetween(f, last, next)) {
            points.push_back({NAN, NAN});
        }
        points.push_back(std::isfinite(next.y) ? next : Point{NAN, NAN});
        last = next;
    }
    return points;
}

TypedCurve curveOf(const Context& context, const FormulaOptions& options, const std::string& typed)
{

    const std::vector<std::string>& names = options.names;
    const std::string& text = context.model().text;
    const std::size_t sign = typed.find('=');
    std::string left = sign != std::string::npos ? typed.substr(0, sign) : names[1];
    left.erase(left.find_last_not_of(" \t") + 1);
    const std::string right = typed.substr(sign + 1);
    TypedCurve curve{typeset(parseExpression(left), true) + Formula::upright(" = ") +
                     typeset(parseExpression(right), true)};
    const Function side = compileFunction(text, right, names);
    curve.isGraph =
        left == names[1] && side.model.zeros.empty() &&
        !std::ranges::binary_search(side.model.graph.ancestry({&side.value, 1}), side.inputs[1]);
    const Function function =
        curve.isGraph ? side : compileFunction(text, "(" + left + ") - (" + right + ")", names);
    Calculator calculator(function.model, context.setup.values);
    const auto f = [&](Point point) {
        calculator.set(function.inputs[0], point.x);
        calculator.set(function.inputs[1], point.y);
        return calculator(function.value);
    };
    if (curve.isGraph) {
        curve.lines = {graphOf([&](double x) { return f({x, 0}); }, options.x, context.progress)};
        return curve;
    }
    const auto placeOf = [&](Point fractions) {
        return Point{options.x.at(fractions.x), options.y.at(fractions.y)};
    };
    curve.lines = zeroContours([&](Point fractions) { return f(placeOf(fractions)); },
                               2 * context.allowance().samples / 3, context.progress);
    for (Polyline& line : curve.lines) {
        std::ranges::transform(line, line.begin(), placeOf);
    }
    return curve;
}

} // namespace

std::vector<TypedCurve> curvesOf(const Context& context, const FormulaOptions& options)
{
    std::vector<TypedCurve> curves;
    for (const std::string& typed : options.equations) {
        try {
            curves.push_back(curveOf(context, options, typed));
        } catch (const InputError& error) {
            throw InputError("In " + inQuotes(typed) + ", " + error.problem());
        }
    }
    return curves;
}

} // namespace lucilia
