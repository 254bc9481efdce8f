#include "core/analysis/stability/constructions.h"
#include "core/study/requests.h"
#include "ui/panels/registry.h"
#include "ui/plot/axis_ranges.h"

#include <numbers>

namespace lucilia {
namespace {

using std::numbers::pi;
using Value = std::function<double(const Criterion&)>;

Formula indexed(const char* name, int index)
{
    return Formula::symbol(name + ("_" + std::to_string(index)));
}

/// The curves of one construction along a parameter.
class ConstructionPlot {
public:
    explicit ConstructionPlot(CriterionCurves curves) : m_curves(std::move(curves)) {}

    Figure draw(const PanelRequest& request, Construction construction)
    {
        const QString title = construction == Construction::Coefficient ? coefficient()
                              : construction == Construction::Zheng     ? zheng()
                              : construction == Construction::Frequency ? frequency()
                              : construction == Construction::Phase     ? phase()
                                                                        : berettaKuang();
        Figure figure = construction == Construction::Zheng
                            ? Figure{words(title), {Formula::symbol("omega")}}
                            : figureAlong(request, title + " along");
        figure.plots = {m_plot};
        return figure;
    }

private:
    /// Adds a curve. If `frequency` is given, it is drawn only where the equation has that
    /// frequency.
    Line& add(const Value& value, std::optional<int> frequency, const Stroke& stroke)
    {
        Line line{.stroke = stroke, .isMain = true};
        for (const CriterionSample& sample : m_curves.samples) {
            if (!sample.continues && frequency) {
                line.points.push_back({NAN, NAN});
            }
            const bool isDefined =
                sample.criterion && frequency.value_or(-1) < sizeOf(sample.criterion->frequencies);
            line.points.push_back({sample.value, isDefined ? value(*sample.criterion) : NAN});
        }
        return m_plot.lines.emplace_back(std::move(line));
    }

    /// Marks the exact Hopf points, with the direction in which their roots cross.
    void markCrossings(const std::function<Point(const Bifurcation&, const Criterion&)>& placeOf)
    {

        Marks right{{}, Ink::Unstable, Marks::Shape::Diamond, words("roots cross to the right")};
        Marks left{{}, Ink::Stable, Marks::Shape::Dot, words("to the left")};
        for (const auto& [point, criterion] : m_curves.hopfPoints) {
            (point.direction > 0 ? right : left).points.push_back(placeOf(point, criterion));
        }
        m_plot.marks = {right, left};
    }

    /// The greatest value of the lines so far, for an axis that later poles must not stretch.
    double peak() const
    {
        double greatest = -INFINITY;
        for (const Line& line : m_plot.lines) {
            std::ranges::for_each(line.points,
                                  [&](Point point) { greatest = std::fmax(greatest, point.y); });
        }
        return greatest;
    }

    QString berettaKuang()
    {
        for (int f = 0; f < m_curves.frequencies; ++f) {
            for (int n = 0; n < m_curves.turns; ++n) {
                Line& line = add([=](const Criterion& c) { return c.s(f, n); }, f, {seriesInk(f)});
                line.tag = indexed("S", n);
                line.name = m_curves.frequencies == 2 ? words(f == 0 ? "larger ω" : "smaller ω")
                                                      : Formula();
            }
        }
        const double top = peak();
        const double reach = std::max(std::abs(top), 0.3 * m_curves.samples.back().value);
        m_plot.y = {Formula::symbol("S_n"),
                    {std::min(top, 0.0) - (1.5 * reach), std::max(top, 0.0) + (0.2 * reach)},
                    false};
        m_plot.rules.push_back(zeroRule());
        markCrossings(
            [](const Bifurcation& point, const Criterion&) { return Point{point.value, 0}; });
        return "Beretta–Kuang functions";
    }

    QString phase()
    {
        for (int f = 0; f < m_curves.frequencies; ++f) {
            add([=](const Criterion& c) { return c.frequencies[f].omega * c.tau; }, f,
                {seriesInk(f), 1.8})
                .tag = Formula::symbol("S");
            for (int n = 0; n < m_curves.turns; ++n) {
                const auto theta = [=](const Criterion& c) {
                    return c.scalar ? c.phase(n) : criticalPhase(c, f, n);
                };
                add(theta, f,
                    {m_curves.frequencies > 1 ? seriesInk(f) : Ink::Muted, 1.1,
                     Stroke::Dash::Dashed})
                    .tag = indexed("theta", n);
            }
        }
        m_plot.y.label = Formula::symbol("S") + Formula::upright(" = ") + Formula::symbol("omega") +
                         Formula::symbol("tau") + Formula::upright(",  ") +
                         Formula::symbol("theta_n");
        markCrossings([](const Bifurcation& point, const Criterion& c) {
            return Point{point.value, point.omega * c.tau};
        });
        return "Phases";
    }

    QString frequency()
    {
        for (int f = 0; f < m_curves.frequencies; ++f) {
            add([=](const Criterion& c) { return c.frequencies[f].omega; }, f, {seriesInk(f), 1.8})
                .name = Formula::symbol("omega");
        }
        m_plot.y = {Formula::symbol("omega"), {0, 1.5 * peak()}, false};
        const Formula overTau = Formula::upright("/") + Formula::symbol("tau");
        for (int f = 0; f < m_curves.frequencies; ++f) {
            for (int n = 0; n < m_curves.turns; ++n) {
                add([=](const Criterion& c) { return criticalPhase(c, f, n) / c.tau; }, f,
                    {n == 0 ? Ink::Text : Ink::Muted, 1.2,
                     n == 0 ? Stroke::Dash::Dashed : Stroke::Dash::Dotted})
                    .name = n == 0 ? Formula::symbol("theta") + overTau
                                   : Formula::upright("(") + Formula::symbol("theta") +
                                         Formula::upright(" + 2π") + Formula::symbol("n") +
                                         Formula::upright(")") + overTau;
            }
        }
        markCrossings([](const Bifurcation& point, const Criterion&) {
            return Point{point.value, point.omega};
        });
        return "Frequencies";
    }

    QString coefficient()
    {
        add([](const Criterion& c) { return c.scalar->b; }, std::nullopt, {Ink::FirstSeries, 1.8})
            .name = words("delayed coefficient");
        add([](const Criterion& c) { return -std::abs(c.scalar->a); }, std::nullopt,
            {Ink::Muted, 1.2, Stroke::Dash::Dotted})
            .name = words("no Hopf point above");
        add(criticalCoefficient, std::nullopt, {Ink::Unstable, 1.2, Stroke::Dash::Dashed}).name =
            words("unstable below");
        Figure fitted{.plots = {{.lines = {m_plot.lines[0], m_plot.lines[1]}}}};
        fitAxes(fitted);
        m_plot.y = {Formula::symbol("a"), fitted.plots[0].y.range, false};
        markCrossings([](const Bifurcation& point, const Criterion& c) {
            return Point{point.value, c.scalar->b};
        });
        return "Delayed coefficient";
    }

    /// Draws Zheng's H against the ω₁ of each delay.
    QString zheng()
    {
        Line line{.stroke = {Ink::FirstSeries, 1.8}, .isMain = true};
        for (const CriterionSample& sample : m_curves.samples) {
            if (const auto h = sample.criterion ? zhengsH(*sample.criterion) : std::nullopt) {
                line.points.push_back({sample.criterion->phase(0), *h});
            }
        }
        m_plot.lines = {line};
        const double top = line.points.empty() ? 0 : peak();
        m_plot.y = {Formula::symbol("H"),
                    {std::min(top, 0.0) - std::abs(top) - 1,
                     std::max(top, 0.0) + (0.1 * std::abs(top)) + 0.2},
                    false};
        m_plot.rules.push_back(zeroRule());
        markCrossings([](const Bifurcation& point, const Criterion& c) {
            return Point{point.otherUnstable == 0 ? c.phase(0) : NAN, 0};
        });
        return "Zheng's H(ω)";
    }

    CriterionCurves m_curves;
    Plot m_plot;
};

/// Draws Pontryagin's zeros as the crossings of two curves.
Figure pontryagin(const PanelRequest& request, const Range& range)
{
    const auto [product, zeros, isStable] = pontryaginZerosOf(request.context(), range.max);
    const double reach = 2 + (std::abs(product) / 2);
    const Formula omega = Formula::symbol("omega");
    Plot plot{.y = {Formula::symbol("y"), {-reach, reach}, false}};
    plot.rules.push_back({false, 0, {Ink::Faint, 1}});
    plot.lines = {{{}, {seriesInk(0)}, Formula::upright("cot ") + omega},
                  {{}, {seriesInk(1)}, numberFormula(product, 4) + Formula::upright("/") + omega}};
    constexpr int points = 2000;
    for (int i = 0; i <= points; ++i) {
        const double x = range.at(1.0 * i / points);
        if (i > 0 && std::floor(x / pi) != std::floor(range.at((i - 1.0) / points) / pi)) {
            plot.lines[0].points.push_back({NAN, NAN});
        }
        plot.lines[0].points.push_back({x, 1 / std::tan(x)});
        plot.lines[1].points.push_back({x, x > 0 ? product / x : NAN});
    }
    for (int k = 0; k < sizeOf(zeros); ++k) {
        const double zero = zeros[k];
        plot.marks.push_back(
            {{{zero, product / zero}}, Ink::Text, Marks::Shape::Dot, {}, indexed("omega", k + 1)});
    }
    return {words(QStringLiteral("Pontryagin's criterion: ") + (isStable ? "stable" : "unstable")),
            {omega, range, false},
            {plot}};
}

Figure compute(const PanelRequest& request)
{
    const auto [construction, along, frequencies] = requestOf<ConstructionOptions>(request.saved());
    return along ? ConstructionPlot(criterionCurvesOf(request.context(), construction, *along))
                       .draw(request, construction)
                 : pontryagin(request, frequencies.of({0, 4 * pi}));
}

std::vector<Option> options(const PanelRequest& request)
{
    return {optionFor(key::construction, "Construction",
                      {"Beretta and Kuang's Sₙ", "ωτ against θₙ (Shu)",
                       "ω against θ/τ (the thesis)", "the delayed coefficient a (the thesis)",
                       "H(ω) (Zheng)", "Pontryagin's zeros (Zheng)"}),
            parameterOption(request)};
}

} // namespace

PanelKind criterionPanel()
{
    return {
        "criterion",
        "Criterion",
        "The constructions by which papers find Hopf points by hand, for a characteristic equation "
        "P(λ) + Q(λ) exp(−λτ) = 0. The marks are the exact points, found independently.",
        compute,
        options,
        [](const PanelRequest& request) {
            return requestOf<ConstructionOptions>(request.saved()).along ? variedAxis(request)
                                                                         : std::vector<int>();
        }};
}

} // namespace lucilia
