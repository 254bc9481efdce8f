#include "core/output/results/chart.h"

#include "core/base/transformed.h"
#include "core/orbits/plane/orbit_curve.h"

#include <numbers>

namespace lucilia {
namespace {

/// On a curve of orbits, the count of unstable roots is that of multipliers, and the period takes
/// the place of the Lyapunov coefficient.
Json::Object curveJson(const BifurcationCurve& curve, bool isOfOrbits)
{
    const auto points = transformed(
        curve.points, [](const ChartPoint& point) { return Vector{point.at.x, point.at.y}; });
    const auto numbers = transformed(curve.points, [&](const ChartPoint& point) {
        return Json(isOfOrbits && point.omega > 0 ? 2 * std::numbers::pi / point.omega
                                                  : point.firstLyapunov);
    });
    Json::Object json = {{"type", isOfOrbits ? nameForOrbits(curve.type) : nameOf(curve.type)},
                         {"points", points},
                         {"omega", transformed(curve.points, &ChartPoint::omega)},
                         {isOfOrbits ? "period" : "first_lyapunov", numbers},
                         {isOfOrbits ? "other_unstable_multipliers" : "other_unstable_roots",
                          transformed(curve.points, &ChartPoint::otherUnstable)}};
    if (isOfOrbits) {
        json["doublings"] = curve.doublings;
    }
    return json;
}

} // namespace

std::string textOf(const Model& model, const ChartFamily& family)
{
    return tableOf(model, family).toText();
}

Table tableOf(const Model& model, const ChartFamily& family)
{
    const auto& [x, y] = family.choice.plane.definition.axes;
    Table table{{"curve", "type", x.name, y.name, "omega", "other unstable roots"}};
    if (family.choice.third) {
        table.headings.push_back(model.parameters[*family.choice.third].name);
    }
    double number = 0;
    for (const ChartFamily::Member& member : family.members) {
        const auto add = [&](const std::string& type, const BifurcationCurve& curve) {
            ++number;
            for (const ChartPoint& point : curve.points) {
                table.rows.push_back({number, type, point.at.x, point.at.y, point.omega,
                                      1.0 * point.otherUnstable, cellOf(member.value)});
            }
        };
        for (const BifurcationCurve& curve : member.chart.curves) {
            add(nameOf(curve.type), curve);
        }
        for (const BifurcationCurve& curve : member.ofOrbits) {
            add(nameForOrbits(curve.type), curve);
        }
        for (const ChartMark& mark : member.chart.marks) {
            table.rows.push_back(
                {{}, nameOf(mark.type), mark.at.x, mark.at.y, {}, {}, cellOf(member.value)});
        }
    }
    return table;
}

Json::Object jsonOf(const Model& /*model*/, const ChartFamily& family)
{
    Json::Array curves;
    Json::Array marks;
    Json::Array crowds;
    for (const ChartFamily::Member& member : family.members) {
        const auto tagged = [&](Json::Object json) {
            if (member.value) {
                json["for"] = member.value;
            }
            return json;
        };
        for (const BifurcationCurve& curve : member.chart.curves) {
            curves.emplace_back(tagged(curveJson(curve, false)));
        }
        for (const BifurcationCurve& curve : member.ofOrbits) {
            curves.emplace_back(tagged(curveJson(curve, true)));
        }
        for (const ChartMark& mark : member.chart.marks) {
            marks.emplace_back(tagged({{"type", nameOf(mark.type)},
                                       {"point", Vector{mark.at.x, mark.at.y}},
                                       {"omega", mark.omegas}}));
        }
        for (const auto [across, up] : member.chart.crowds) {
            crowds.emplace_back(Vector{across, up});
        }
    }
    const auto& [x, y] = family.choice.plane.definition.axes;
    return {{"x", x.name},
            {"y", y.name},
            {"curves", curves},
            {"special_points", marks},
            {"crowded", crowds}};
}

} // namespace lucilia
