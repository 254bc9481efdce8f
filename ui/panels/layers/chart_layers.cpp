#include "ui/panels/layers/chart_layers.h"
#include "core/study/requests.h"

namespace lucilia {
namespace {

void addMarks(const Chart& chart, Plot& plot)
{
    using Type = Bifurcation::Type;
    const std::array<std::tuple<Type, Marks::Shape, const char*>, 5> looks = {
        {{Type::DoubleHopf, Marks::Shape::Square, "double Hopf"},
         {Type::ZeroHopf, Marks::Shape::Ring, "zero–Hopf"},
         {Type::Bautin, Marks::Shape::Triangle, "Bautin"},
         {Type::BogdanovTakens, Marks::Shape::Diamond, "Bogdanov–Takens"},
         {Type::Cusp, Marks::Shape::Cross, "cusp"}}};
    for (const auto& [type, shape, name] : looks) {
        Marks marks{{}, Ink::Text, shape, words(name)};
        for (const ChartMark& mark : chart.marks) {
            if (mark.type == type) {
                marks.points.push_back(mark.at);
            }
        }
        plot.marks.push_back(std::move(marks));
    }
    plot.marks.push_back({chart.crowds, Ink::Unstable, Marks::Shape::Dot, words("curves crowd")});
}

} // namespace

Figure figureOver(const PanelRequest& request, const Plane& plane, const QString& title)
{
    const auto& [x, y] = plane.definition.axes;
    Figure figure{sentence(title + " (" + shownName(x.name) + ", " + shownName(y.name) + ")"),
                  {x.label, plane.ranges[0], false},
                  {{.y = {y.label, plane.ranges[1], false}}}};
    const auto place = [model = request.setup.model,
                        axes = plane.definition.axes](const Parameters& at) {
        const double height = model->evaluate(axes[1].value, at);
        // An undefined height must not be taken for a handle that has none.
        return Point{model->evaluate(axes[0].value, at), std::isnan(height) ? INFINITY : height};
    };
    const auto move = [model = request.setup.model, plane](Parameters at, Point point) {
        return plane.movedTo(*model, std::move(at), point);
    };
    figure.handle = {place, move};
    return figure;
}

Formula labelIn(const Plane& plane, const std::string& part, int index)
{
    const auto found = plane.definition.labels.find(part);
    return found == plane.definition.labels.end()
               ? Formula()
               : Formula::symbol(
                     toQt(found->second).replace('#', QString::number(index)).toStdString());
}

void addCurves(const Plane& plane, const Chart& chart, Plot& plot,
               const std::function<Formula(Point)>& thresholdAt)
{

    for (const BifurcationCurve& curve : chart.curves) {
        const bool isHopf = curve.type == Bifurcation::Type::Hopf;
        const bool isTorus = curve.type == Bifurcation::Type::Torus;
        const bool isDoubling = curve.type == Bifurcation::Type::PeriodDoubling;
        const QString name = isHopf                                  ? "Hopf"
                             : isTorus                               ? "torus"
                             : isDoubling                            ? "period doubling"
                             : curve.type == Bifurcation::Type::Fold ? "fold"
                             : curve.type == Bifurcation::Type::BranchPoint
                                 ? "branch point"
                                 : "end of an equilibrium";
        for (auto first = curve.points.begin(); first + 1 < curve.points.end();) {
            const int unstable = first->otherUnstable;
            const auto last =
                std::find_if(first + 1, curve.points.end() - 1, [&](const ChartPoint& point) {
                    return point.otherUnstable != unstable;
                });
            // A boundary of stability is solid; a curve among unstable states is thin and dashed.
            Line line{{},
                      {isHopf || isTorus ? Ink::Unstable
                       : isDoubling      ? Ink::StableOrbit
                                         : Ink::Text,
                       unstable == 0 ? 1.7 : 0.9,
                       unstable == 0 ? Stroke::Dash::Solid : Stroke::Dash::Dashed}};
            line.isMain = line.showsMeaning = unstable == 0;
            line.meaning = words((unstable == 0 ? "" : "further ") + name);
            line.tag = isHopf && unstable == 0 && plane.definition.labels.contains("boundary")
                           ? labelIn(plane, "boundary")
                           : labelIn(plane, nameOf(curve.type), unstable / 2);
            if (curve.type == Bifurcation::Type::BranchPoint && unstable == 0 &&
                line.tag.isEmpty() && thresholdAt) {
                line.tag = thresholdAt(first[(last - first) / 2].at);
            }
            std::transform(first, last + 1, std::back_inserter(line.points),
                           [](const ChartPoint& point) { return point.at; });
            if (unstable <= chart.mostCounted) {
                plot.lines.push_back(std::move(line));
            }
            first = last;
        }
    }
    addMarks(chart, plot);
}

std::vector<Option> planeOptions(const PanelRequest& request)
{
    Option named{
        key::chart.name, "Chart of the model", Option::Type::Choice, {{"", "any two parameters"}}};
    for (const ChartDefinition& chart : request.model().charts) {
        named.choices.emplace_back(toQt(chart.name), toQt(chart.name) + ": " +
                                                         shownName(chart.axes[0].name) + ", " +
                                                         shownName(chart.axes[1].name));
    }
    const QString usual = "automatic";
    return {optionFor(key::xParameter, "x axis shows", request.model(), usual),
            optionFor(key::yParameter, "y axis shows", request.model(), usual), named};
}

std::vector<int> planeAxes(const PanelRequest& request)
{
    return requestOf<Plane>(request.saved()).moved(request.model());
}

} // namespace lucilia
