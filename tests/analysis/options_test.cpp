#include "core/analysis/runs/diagram.h"
#include "core/analysis/runs/regime_map.h"
#include "core/analysis/runs/runs.h"
#include "core/analysis/stability/constructions.h"
#include "core/analysis/stability/curves.h"
#include "core/analysis/stability/leading_roots.h"
#include "core/study/requests.h"
#include "tests/support/support.h"

#include <QJsonDocument>

using namespace lucilia;

namespace {

/// The keys are spelled out here as version 1 of a study has them. Quotes are single.
SavedOptions saved(QByteArray json)
{
    return SavedOptions(
        QJsonDocument::fromJson("{" + json.replace('\'', '"') + "}").object(),
        setUp("u' = a*u - v(t - tau)\nv' = u - b*v\na = 1\nb = 2 in [1, 5]\ntau = 3 in [0, 4]"));
}

} // namespace

class OptionsTest : public QObject {
    Q_OBJECT

private slots:
    void theReleasedKeysOfRunsAreRead()
    {
        const DiagramOptions diagram = requestOf<DiagramOptions>(
            saved("'parameter': 'b', 'x': {'min': 2, 'max': 3}, 'xLog': true, 'variable': 'v', "
                  "'runs': 'both', 'until': 70, 'lyapunov': true, 'orbits': true, 'depth': 4, "
                  "'fromRun': true, 'disturbance': 0.5, 'period': 9"));
        QCOMPARE(diagram.sweep.along.parameter, 1);
        QCOMPARE(diagram.sweep.along.range, (Range{2, 3, true}));
        QCOMPARE(diagram.sweep.run.variable, 1);
        QCOMPARE(diagram.sweep.run.until.value(), 70.0);
        QVERIFY(diagram.sweep.withLyapunov && diagram.starts == SweepStarts::Neighbours);
        const OrbitChoice orbits = diagram.orbits.value();
        QVERIFY(orbits.branches ==
                (OrbitOptions{.parameter = 1, .range = {1, 5}, .depth = 4, .fromRun = true}));
        QVERIFY(orbits.disturbance == 0.5 && orbits.period == 9);

        const PortraitOptions portrait =
            requestOf<PortraitOptions>(saved("'across': 'v@1', 'up': 'u'"));
        QVERIFY(portrait.axes[0].variable == 1 && portrait.axes[0].pastTerm == 0 &&
                portrait.axes[1].variable == 0);
        QVERIFY(requestOf<ReturnMapOptions>(saved("'turns': 'minima'")).extrema == Extrema::Minima);
        QCOMPARE(requestOf<ExponentOptions>(saved("'count': 3")).count, 3);
        const MapOptions map = requestOf<MapOptions>(saved("'view': 'period', 'count': 12"));
        QVERIFY(map.view == MapView::Period && map.columns == 12);
        QVERIFY(saved("'view': 'delays'")[key::branchView] == BranchView::PeriodInDelays);
    }

    void theReleasedKeysOfTheOtherPanelsAreRead()
    {
        const ChartChoice chart = requestOf<ChartChoice>(
            saved("'across': 'b', 'up': 'tau', 'curves': 7, 'y': {'min': 1, 'max': 2}"));
        QCOMPARE(chart.plane.moved(saved("").model()), (std::vector{1, 2}));
        QCOMPARE(chart.plane.ranges[1], (Range{1, 2}));
        QCOMPARE(chart.hopfCurves, 7);
        QCOMPARE(requestOf<RootsOptions>(saved("'equilibrium': 2")).equilibrium.value(), 2);
        QVERIFY(requestOf<ConstructionOptions>(saved("'view': 'h'")).construction ==
                Construction::Zheng);
        const FormulaOptions curves =
            requestOf<FormulaOptions>(saved("'curves': 'p;2*p', 'across': 'p'"));
        QCOMPARE(curves.equations, (std::vector<std::string>{"p", "2*p"}));
        QCOMPARE(curves.names, (std::vector<std::string>{"p", "y"}));
        QCOMPARE(saved("'compare': 'b = 4', 'pinned': [{'a': 7}]").comparedValues(),
                 (std::vector<Parameters>{{1, 4, 3}, {7, 2, 3}}));
        QVERIFY(saved("'at': 'tau = 1/2; a'").ownValues() ==
                (std::vector<std::pair<int, double>>{{2, 0.5}, {0, 1}}));
    }

    void whatTheModelLacksGivesTheDefaultAndABadNumberAnError()
    {
        const DiagramOptions diagram = requestOf<DiagramOptions>(
            saved("'parameter': 'gone', 'variable': 'gone', 'runs': 'newer', 'until': 'long'"));
        QCOMPARE(diagram.sweep.along.parameter, 2);
        QVERIFY(diagram.sweep.run.variable == 0 && !diagram.sweep.run.until && !diagram.orbits);
        QVERIFY(diagram.starts == SweepStarts::History);
        QCOMPARE(errorOf([] { requestOf<ExponentOptions>(saved("'count': 41")); }),
                 "The option 'count' must lie between 1 and 40.");
    }
};

LUCILIA_TEST(QCoreApplication, OptionsTest)
#include "options_test.moc"
