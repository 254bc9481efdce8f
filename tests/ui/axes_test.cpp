#include "tests/support/support.h"
#include "ui/export/formats.h"
#include "ui/panels/sheet_of.h"
#include "ui/plot/axis_ranges.h"
#include "ui/plot/text/ticks.h"

#include <QApplication>

#include <cfloat>

using namespace lucilia;

namespace {

const Vector extremes = {-INFINITY,       -DBL_MAX, -1e290, -1,      -DBL_MIN, 0,
                         DBL_TRUE_MIN,    DBL_MIN,  1e-290, 1e-20,   1,        1 + 1e-13,
                         1 + DBL_EPSILON, 1e20,     1e290,  DBL_MAX, INFINITY, NAN};

Vector valuesOf(const std::vector<Tick>& ticks)
{
    Vector values;
    std::ranges::transform(ticks, std::back_inserter(values), &Tick::value);
    return values;
}

QByteArray svgOf(Figure figure)
{
    fitAxes(figure);
    return toBytes({{{std::make_shared<const Figure>(std::move(figure))}}, {}, {}}, {}, "svg");
}

} // namespace

class AxesTest : public QObject {
    Q_OBJECT

private slots:
    void ticksAreRoundNumbers()
    {
        QCOMPARE(valuesOf(ticksOn({-1, 11}, 420, false)), (Vector{0, 2, 4, 6, 8, 10}));
        QCOMPARE(valuesOf(ticksOn({0.9, 30, true}, 420, false)), (Vector{1, 2, 5, 10, 20}));
        QCOMPARE(valuesOf(ticksOn({0.5, 2000, true}, 420, false)), (Vector{1, 10, 100, 1000}));
        QCOMPARE(valuesOf(ticksOn({1e-290, 1e290, true}, 300, false)),
                 (Vector{1e-200, 1e-100, 1, 1e100, 1e200}));
    }

    void anyRangeHasFewTicksInOrder()
    {
        int withTicks = 0;
        for (int i = 0; i < 2 * sizeOf(extremes) * sizeOf(extremes); ++i) {
            const Range range{extremes[(i / 2) % sizeOf(extremes)],
                              extremes[i / 2 / sizeOf(extremes)], i % 2 == 1};
            for (const double length : {0.0, 8.0, 300.0, 1e5}) {
                double last = -1e-8;
                const std::vector<Tick> ticks = ticksOn(range, length, true);
                QVERIFY(ticks.size() < 25 && minorTicksOn(range, length).size() < 100);
                for (const Tick& tick : ticks) {
                    QVERIFY(range.fractionOf(tick.value) > last);
                    last = range.fractionOf(tick.value);
                }
                QVERIFY(last < 1 + 1e-8);
                withTicks += ticks.empty() ? 0 : 1;
            }
        }
        QVERIFY(withTicks > 500);
    }

    void aLogarithmicRangeMaySpanAllDoubles()
    {
        const Range range{1e-300, 1e300, true};
        CHECK_NEAR(range.fractionOf(1e150), 0.75, 1e-14);
        CHECK_DIGITS(range.at(0.25), 1e-150, 1e-12);
    }

    void anAxisKeepsItsRangeWhileThatSuits()
    {
        const auto fitted = [](double top) {
            return Axis{.range = {0, 1.05 * top}, .fits = false, .data = Range{0, top}};
        };
        const Axis last = fitted(10);
        QCOMPARE(steadyRange(fitted(8), last), last.range);
        QCOMPARE(steadyRange(fitted(2), last), fitted(2).range);
        QCOMPARE(steadyRange(fitted(20), last), fitted(20).range);
        // As a result is refined, only data that would be cut off in the end moves it.
        QCOMPARE(steadyRange(fitted(2), last, {.refinesLast = true}), last.range);
        QCOMPARE(steadyRange(fitted(20), last, {true, true}), last.range);
        QCOMPARE(steadyRange(fitted(20), last, {.refinesLast = true}), fitted(20).range);
    }

    void anyDataCanBeDrawn()
    {
        for (int i = 0; i < sizeOf(extremes) * sizeOf(extremes); ++i) {
            const double a = extremes[i % sizeOf(extremes)];
            const double b = extremes[i / sizeOf(extremes)];
            // Either order of a pair comes once, and has its own scale.
            const Axis axis{.range = {.log = a < b}, .floor = 0};
            Figure figure{
                .x = axis,
                .plots = {{.y = axis, .lines = {{.points = {{a, a}, {b, b}}, .z = {a, b}}}}},
                .hasEqualScales = i % 3 == 1 && !axis.range.log};
            figure.z = i % 3 == 2 ? std::optional(axis) : std::nullopt;
            const QByteArray svg = svgOf(figure);
            QVERIFY2(svg.contains("<svg") && !svg.contains(",nan") && !svg.contains(",inf"),
                     qPrintable(QString("%1 and %2").arg(a).arg(b)));
        }
    }

    /// It falls to 1e-290, and after the event rises to 1e290.
    void aPortraitOverAllDoublesHasTicks()
    {
        const Study study{.modelText = "N' = r*N*(1 - N(t - tau))\nat t = 5: N = N + 1\n"
                                       "r = 91, tau = 11.1\nhistory N = 2"};
        const Sheet sheet = sheetOf(study, setupOf(study), {{"phase", "phase"}}, 0, {});
        QVERIFY(ticksOn(sheet.items[0].figure->x.range, 400, false).size() > 2);
        QVERIFY(!toImage(sheet, {}).isNull());
    }
};

LUCILIA_TEST(QApplication, AxesTest)
#include "axes_test.moc"
