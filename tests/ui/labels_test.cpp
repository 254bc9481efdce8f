#include "core/study/library.h"
#include "core/text/latex.h"
#include "tests/support/support.h"
#include "ui/panels/appearance.h"
#include "ui/panels/figure_of.h"
#include "ui/panels/registry.h"
#include "ui/plot/painting/drawing.h"

#include <QApplication>
#include <QTransform>

using namespace lucilia;

namespace {

double distanceBetween(QPointF point, const std::vector<QPolygonF>& lines)
{
    double least = INFINITY;
    for (const QPolygonF& line : lines) {
        for (qsizetype i = 1; i < line.size(); ++i) {
            const QPointF way = line[i] - line[i - 1];
            const double share =
                QPointF::dotProduct(point - line[i - 1], way) / QPointF::dotProduct(way, way);
            least = std::fmin(
                least, QLineF(point, line[i - 1] + (std::clamp(share, 0.0, 1.0) * way)).length());
        }
    }
    return least;
}

/// From the nearest of its pixels.
double distanceBetween(const Label& label, const std::vector<QPolygonF>& lines)
{
    const QTransform place =
        QTransform().translate(label.centre.x(), label.centre.y()).rotate(label.degrees);
    const QSize half(qCeil(label.text.width() / 2), qCeil(label.text.height() / 2));
    double least = INFINITY;
    for (int x = -half.width(); x <= half.width(); ++x) {
        for (int y = -half.height(); y <= half.height();
             y += std::abs(x) == half.width() ? 1 : half.height()) {
            least = std::min(least, distanceBetween(place.map(QPointF(x, y)), lines));
        }
    }
    return least;
}

/// What is wrong with the label of a line; empty if nothing is.
QString faultOf(const Label& label, const Plot& plot, const Frame& frame)
{
    const std::string text = plainText(plot.lines[*label.line].label());
    std::vector<QPolygonF> own;
    std::vector<QPolygonF> others;
    for (const Line& line : plot.lines) {
        std::ranges::copy(frame.clipLine(line.points, 0.1),
                          std::back_inserter(plainText(line.label()) == text ? own : others));
    }
    const double toOwn =
        label.leader ? distanceBetween(label.leader->p1(), own) : distanceBetween(label, own);
    double toOther = distanceBetween(label, others);
    for (int step = 0; label.leader && step <= 20; ++step) {
        toOther = std::min(toOther, distanceBetween(label.leader->pointAt(step / 20.0), others));
    }
    const bool isClear = toOwn < (label.leader ? 0.5 : 4) && toOther > toOwn && toOther > 0.5;
    return isClear ? QString()
                   : QStringLiteral("%1 is %2 from its curve and %3 from another")
                         .arg(toQt(text))
                         .arg(toOwn)
                         .arg(toOther);
}

QString shown(const QString& typed)
{
    return toQt(plainText(labelFrom(typed)));
}

} // namespace

class LabelsTest : public QObject {
    Q_OBJECT

private slots:
    void aLabelTouchesItsOwnCurveOrHasALeaderAtFiftyDelays()
    {
        int checked = 0;
        int ofBoundary = 0;
        for (int step = 1; step <= 50; ++step) {
            Setup setup = setUp("ricker");
            setup.values[setup.model->parameterIndex("tau")] = 0.3 * step;
            for (const char* chart : {"zheng", "li"}) {
                const QJsonObject options = {{"chart", chart}, {"linear", true}};
                const auto full = std::make_shared<const Figure>(
                    viewed(figureOf(panelKind("chart"),
                                    {.setup = setup, .options = options, .width = 450}),
                           panelKind("chart"), options));
                for (const QSizeF size : {QSizeF(300, 180), {512, 273}, {1030, 570}}) {
                    const Drawing drawing(hasRoomForDetail(size) ? full : withoutDetail(full),
                                          {size}, {Theme()});
                    for (const Label& label : drawing.labels()) {
                        const Plot& plot = drawing.figure().plots[0];
                        const QString fault =
                            label.line ? faultOf(label, plot, drawing.frames()[0]) : "";
                        QVERIFY2(fault.isEmpty(),
                                 qPrintable(fault + " in step " + QString::number(step)));
                        checked += label.line ? 1 : 0;
                        const std::string text =
                            label.line ? plainText(plot.lines[*label.line].tag) : "";
                        ofBoundary += size.width() == 512 && (text == "L₀" || text == "l₂") ? 1 : 0;
                    }
                }
            }
        }
        // Leaving all out would be no answer. The boundary is in sight in all but the first charts.
        QVERIFY2(checked > 800 && ofBoundary >= 95,
                 qPrintable(QString("%1, %2").arg(checked).arg(ofBoundary)));
    }

    void aCurveInANarrowPlaceGetsALeaderAndOneInACrowdNoLabel()
    {
        const Frame frame{{0, 0, 300, 200}, {0, 300}, {0, 200}};
        const auto level = [](double y, double from, double to) {
            return Line{.points = {{from, y}, {to, y}}};
        };
        const auto labelsOf = [&](const Plot& plot) {
            Shapes shapes(plot, frame, {Theme()});
            return placeLabels(plot, shapes, frame).placed;
        };
        // It can be reached only from above, through a gap that is too narrow for its name.
        Plot plot{.lines = {level(100, 120, 180), level(108, 0, 140), level(108, 160, 300),
                            level(92, 0, 300)}};
        plot.lines[0].tag = words("a long name");
        const Label led = labelsOf(plot).at(0);
        QVERIFY(led.leader);
        QCOMPARE(faultOf(led, plot, frame), "");
        plot.lines.push_back(level(108, 0, 300));
        QVERIFY(labelsOf(plot).empty());
    }

    void latexIsReadAsPeopleTypeIt_data()
    {
        QTest::addColumn<QString>("typed");
        QTest::addColumn<QString>("text");
        for (const auto& [typed, text] :
             {std::pair(R"($\tau_1$)", "τ₁"),
              {"$tau_1$", "τ₁"},
              {"$tau1 = 0.5$", "τ₁ = 0.5"},
              {"$E^*$", "E*"},
              {R"($E^{\ast}$)", "E*"},
              {R"($\mathcal{R}_0 > 1$)", "ℛ₀ > 1"},
              {R"(${\cal R}_{0}$)", "ℛ₀"},
              {R"(\(\Delta t\) in days)", "Δt in days"},
              {R"($\hat{\tau} \le \bar\tau$)", "τ̂ ≤ τ̄"},
              {R"($\frac{\beta}{\mu + d}$)", "(β)/(μ + d)"},
              {R"($10^{-3}$)", "10^(−3)"},
              {R"($\mathrm{Re}\,\lambda$)", "Re λ"},
              {R"($N\left(t-\tau\right)$)", "N(t − τ)"},
              {R"($\varepsilon \to 0$)", "ε → 0"},
              {R"(\textit{Lucilia cuprina}, 5\%)", "Lucilia cuprina, 5%"},
              {"$5 and $10", "$5 and $10"},
              {R"(a \$ sign)", "a $ sign"},
              {R"($\nonsense$)", R"($\nonsense$)"},
              {"$x^{2$", "$x^{2$"},
              {"$x^$", "$x^$"},
              {"<b>&amp;", "<b>&amp;"}}) {
            QTest::newRow(typed) << typed << text;
        }
    }

    void latexIsReadAsPeopleTypeIt()
    {
        QFETCH(const QString, typed);
        QFETCH(const QString, text);
        QCOMPARE(shown(typed).simplified(), text.simplified());
    }

    void latexThatIsNotKnownIsSaidToBeSo()
    {
        Notes notes;
        labelFrom(R"($\tau$ and $\nonsense$)", &notes);
        QVERIFY(notes.text().find("nonsense") != std::string::npos);
        labelFrom(R"(\tau = 2)", &notes);
        QVERIFY(notes.text().find("only between dollar signs") != std::string::npos);
        const QString deep =
            '$' + QString("{").repeated(5000) + 'x' + QString("}").repeated(5000) + '$';
        QCOMPARE(shown(deep), deep);
    }

    void whatWasTypedAsLatexIsWrittenAsLatex()
    {
        QCOMPARE(latexSentence(labelFrom(R"($\mathcal{R}_0 \sim \mathcal{A}$)")).remove(' '),
                 R"(${\mathcal{R}}_{0}\sim\mathcal{A}$)");
    }

    void aLongTitleOfAnAxisWrapsInsideItsPanel()
    {
        const Formula title = labelFrom(QString(R"(adults $N^*$ in each cage, )").repeated(3));
        const Figure figure{.x = {title, {}, false}, .plots = {{.y = {title, {}, false}}}};
        const QMarginsF usual = marginsOf({.plots = {Plot()}}, {370, 250}, false);
        const QMarginsF margins = marginsOf(figure, {370, 250}, false);
        QVERIFY(margins.bottom() > usual.bottom() + 10 && margins.left() > usual.left() + 10);
        QVERIFY(Typeset::wrapped(title, 12, 200).width() <= 200);
    }
};

LUCILIA_TEST(QApplication, LabelsTest)
#include "labels_test.moc"
