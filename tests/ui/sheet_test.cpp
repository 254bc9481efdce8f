#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/pictures.h"
#include "ui/export/caption.h"
#include "ui/export/formats.h"
#include "ui/panels/sheet_of.h"

#include <QApplication>
#include <QBuffer>
#include <QImageReader>
#include <QProcess>
#include <QRawFont>
#include <QRegularExpression>
#include <QTemporaryDir>

using namespace lucilia;

namespace {

/// Hutchinson's equation, whose steady state loses its stability at τ = π/2.
const QString logistic =
    "N' = r*N*(1 - N(t - tau))\ntau = 1 in [0, 3]\nr = 1 in [0.1, 2]\nhistory N = 0.5";

Study studyOf(const std::vector<PanelState>& panels)
{
    return {.modelText = logistic, .panels = panels};
}

const std::vector<PanelState> bothSides = {{"a", "series"}, {"b", "series", {{"at", "tau = 2"}}}};

Animation animationFor(const std::vector<PanelState>& panels, int frames)
{
    const Study study = studyOf(panels);
    return animationOf(study, setupOf(study), panels, {0, {1, 2}, frames}, 0, {});
}

} // namespace

class SheetTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void panelsThatDifferOnlyInTheirValuesHaveLikeAxesAndSayTheirValues()
    {
        const Study study = studyOf(bothSides);
        const Sheet sheet = sheetFor(study);
        const Figure& steady = *sheet.items[0].figure;
        const Figure& cycle = *sheet.items[1].figure;
        QCOMPARE(plainText(steady.title), "Time series, τ = 1");
        QCOMPARE(steady.x.range, cycle.x.range);
        QCOMPARE(steady.plots[0].y.range, cycle.plots[0].y.range);
        // Neither run ends before the axis does. At rτ = 2 the cycle peaks at 2.9 .
        QCOMPARE(steady.plots[0].lines[0].points.back().x, steady.x.range.max);
        QCOMPARE(cycle.plots[0].lines[0].points.back().x, steady.x.range.max);
        QVERIFY(steady.plots[0].y.range.contains(2.9));

        const Sheet own = sheetOf(study, setupOf(study), bothSides, 0, {}, {.hasLikeAxes = false});
        QVERIFY(own.items[0].figure->plots[0].y.range.max < 2);
    }

    void aRunThatGrowsWithoutBoundFlattensNoOther()
    {
        const Sheet sheet =
            sheetFor({.modelText = "x' = a*x(t - 1)\na = -0.5\nuntil 60",
                      .panels = {{{"a", "series"}, {"b", "series", {{"at", "a = 1"}}}}}});
        QVERIFY(sheet.items[0].figure->plots[0].y.range.max < 2);
    }

    void aGridHasEqualPanelsAndLeavesItsLastCellsEmpty()
    {
        Sheet sheet{std::vector<Sheet::Item>(5)};
        const auto shapeOf = [&](const ExportOptions& options) {
            const auto rows = sheet.rows(options);
            return QString("%1×%2").arg(rows.size()).arg(rows.back().size());
        };
        QCOMPARE(shapeOf({}), "1×5");
        QCOMPARE(shapeOf({.columns = suitableColumns}), "3×2");
        QCOMPARE(shapeOf({.look = Look::Slides, .columns = suitableColumns}), "2×3");
        QCOMPARE(sheet.rows({.columns = 4})[1][1], nullptr);
    }

    void theLegendSaysOnceWhatIsSeenAndNotLabelled()
    {
        const auto textsOf = [](const std::vector<PanelState>& panels) {
            return textsIn(toBytes(sheetFor(studyOf(panels)), {.columns = 2}, "svg"));
        };
        const QStringList runs = textsOf({{"a", "series"}, {"b", "series", {{"at", "tau = 1.2"}}}});
        QCOMPARE(runs.count("stable equilibrium"), 1);
        QVERIFY(!runs.contains("unstable equilibrium"));
        QVERIFY(textsOf({{"d", "diagram", {{"brief", true}}}}).contains("Hopf"));
        const QStringList zoomed = textsOf(
            {{"d", "diagram", {{"brief", true}, {"x", QJsonObject{{"min", 0}, {"max", 1}}}}}});
        QVERIFY(zoomed.contains("stable") && !zoomed.contains("Hopf"));
        const QStringList chart = textsOf({{"c", "chart", {{"linear", true}}}});
        QCOMPARE(chart.count("Hopf"), 1);
        QCOMPARE(chart.count("steady"), 1);
    }

    /// Beyond its Hopf curve this model cycles only in a thin strip, and otherwise dies out.
    void aLinearChartClaimsNoOscillation()
    {
        Study study = openStudy("predator-prey");
        study.panels = {{{"delay", "chart", {{"chart", "delay"}, {"linear", true}}}}};
        const QStringList texts = textsIn(toBytes(sheetFor(study), {}, "svg"));
        QVERIFY(texts.contains("unstable") && !texts.contains("oscillating"));
    }

    void theCaptionHasTheValuesAndWhatDiffersAndCompiles()
    {
        Study study = studyOf(bothSides);
        study.modelText.prepend("title \"50% & more_flies\"\n");
        study.panels->at(1).options["title"] = "Cycles";
        const Formula caption = captionOf(sheetFor(study), *setupOf(study).model);
        QCOMPARE(toQt(plainText(caption)).simplified(),
                 "50% & more_flies: N′ = r N (1 − N(t − τ)), with r = 1. Runs start from the "
                 "history N = 0.5. (a) Time series, τ = 1. (b) Time series, τ = 2.");
        writeFile(m_folder.filePath("caption.tex"),
                  R"(\documentclass{article}\usepackage{amsmath}\begin{document}\begin{figure})" +
                      latexCaption(caption).toUtf8() + R"(\end{figure}\end{document})");
        QProcess latex;
        latex.setWorkingDirectory(m_folder.path());
        latex.start("pdflatex", {"-halt-on-error", "-interaction=batchmode", "caption.tex"});
        QVERIFY(latex.waitForFinished(-1));
        QCOMPARE(latex.exitCode(), 0);
    }

    void aStoreComputesNothingAgainForANewTitle()
    {
        const Study study = studyOf(bothSides);
        const Setup setup = setupOf(study);
        const SheetOptions options{.store = std::make_shared<FigureStore>()};
        sheetOf(study, setup, bothSides, 0, {}, options);
        std::vector<PanelState> renamed = bothSides;
        renamed[0].options["title"] = "Damped";
        // With no budget, a run would end at once.
        const Sheet again = sheetOf(study, setup, renamed, 0, Progress().withBudget(0), options);
        const Figure& figure = *again.items[0].figure;
        QCOMPARE(plainText(figure.title), "Damped");
        CHECK_NEAR(figure.plots.at(0).lines.at(0).points.back().y, 1, 0.01);
    }

    void anSvgLooksTheSameWithoutFontsAndCarriesThoseOfItsText()
    {
        const Sheet sheet =
            sheetFor(studyOf({{"a", "series", {{"title", R"(Flies, $\mathcal{R}_0 > \tau$)"}}}}));
        const QByteArray svg = toBytes(sheet, {}, "svg");
        QCOMPARE(drawnBy("svg", svg, false), drawnBy("svg", svg));
        CHECK_NEAR(difference(toImage(sheet, {}), drawnBy("svg", svg, false)), 0, 0.001);
        std::vector<QRawFont> fonts;
        for (const QRegularExpressionMatch& match :
             QRegularExpression("font/otf;base64,([^)]+)").globalMatch(QString(svg))) {
            fonts.emplace_back(QByteArray::fromBase64(match.captured(1).toLatin1()), 12);
        }
        const QString text = textsIn(svg).join("");
        QVERIFY(text.contains("Flies,") && text.contains("ℛ") && svg.size() < 150'000);
        for (const QChar c : text) {
            QVERIFY2(std::ranges::any_of(
                         fonts, [&](const QRawFont& font) { return font.supportsCharacter(c); }),
                     qPrintable(QString(c)));
        }
    }

    void theFontAndACurvesColourAndWidthAreThoseChosen()
    {
        const Sheet sheet = sheetFor(studyOf(
            {{"a",
              "series",
              {{"colours", QJsonObject{{"N", "red"}}}, {"widths", QJsonObject{{"N", 2}}}}}}));
        const QByteArray svg = toBytes(sheet, {.font = "DejaVu Sans Mono"}, "svg");
        QVERIFY(svg.contains("stroke=\"#ff0000\" stroke-width=\"2.8\""));
        QCOMPARE(svg.count("<text"), svg.count("font-family=\"'DejaVu Sans Mono'"));
        QVERIFY(toImage(sheet, {.look = Look::Greyscale}).allGray());
        QCOMPARE(toImage(sheet, {.look = Look::Slides}).size(), QSize(1920, 1080));
        QVERIFY(errorOf([&] { toImage(sheet, {.font = "No Such Type"}); }).contains("no font"));
    }

    void imagesInAPdfAndATiffLoseNothing()
    {
        const Sheet sheet = sheetFor(studyOf({{"d", "diagram", {{"brief", true}}}}));
        const QByteArray pdf = toBytes(sheet, {}, "pdf");
        QVERIFY(pdf.contains("/Image") && !pdf.contains("DCTDecode"));
        const QImage tiff = QImage::fromData(toBytes(sheet, {}, "tiff"), "TIFF");
        QCOMPARE(tiff.dotsPerMeterX(), 11811);
        QCOMPARE(tiff.convertToFormat(QImage::Format_RGB32), toImage(sheet, {}));
    }

    void onlyACsvFileWithMoreThanAsciiHasAMark()
    {
        QCOMPARE(csvFileOf("t,N\n"), "t,N\n");
        QCOMPARE(csvFileOf("τ\n"), "\xEF\xBB\xBF\xCF\x84\n");
    }

    void eachFrameOfAGifIsItsSheet()
    {
        const Animation animation =
            animationFor({{"a", "series"}, {"d", "diagram", {{"brief", true}}}}, 3);
        QCOMPARE(plainText(animation.frames[1].heading), "τ = 1.5");
        QCOMPARE(animation.frames[0].items[1].figure, animation.frames[2].items[1].figure);
        QCOMPARE(animation.frames[0].items[0].figure->plots[0].y.range,
                 animation.frames[2].items[0].figure->plots[0].y.range);
        const ExportOptions options = onScreen({});
        QByteArray bytes = toBytes(animation, options, "gif", 0, {});
        QBuffer file(&bytes);
        QImageReader gif(&file);
        QCOMPARE(gif.imageCount(), 3);
        QCOMPARE(gif.loopCount(), -1);
        for (const Sheet& frame : animation.frames) {
            const QImage image = gif.read();
            QCOMPARE(image.size(), QSize(1280, 720));
            QCOMPARE(image.pixel(0, 0), qRgb(255, 255, 255));
            CHECK_NEAR(difference(image, toImage(frame, options)), 0, 0.002);
        }
    }

    void anAnimationInWhichNothingWouldMoveIsRefused()
    {
        QVERIFY(errorOf([] { animationFor({bothSides[1]}, 3); }).contains("nothing would move"));
        const Animation mixed = animationFor(bothSides, 3);
        QCOMPARE(plainText(mixed.frames[1].items[0].figure->title), "Time series, τ = 1.5");
        QCOMPARE(mixed.frames[0].items[0].figure->plots[0].y.range,
                 mixed.frames[0].items[1].figure->plots[0].y.range);
    }

    void aNoteIsInSightOrSaidNotToBe()
    {
        const auto at = [](double x, double y) {
            return QJsonObject{{"text", "high"}, {"x", x}, {"y", y}};
        };
        const Sheet sheet =
            sheetFor(studyOf({{"a", "series", {{"notes", QJsonArray{at(10, 5), at(1e6, 1)}}}}}));
        QCOMPARE(textsIn(toBytes(sheet, {}, "svg")).count("high"), 1);
        QVERIFY(sheet.items[0].figure->notes.text().find("outside the axes") != std::string::npos);
    }

    void aPageWithASliderNeedsNothingElseAndKeepsTextAsText()
    {
        const QByteArray page = toBytes(animationFor({{"a", "series", {{"title", "</script><b>"}}},
                                                      {"d", "diagram", {{"brief", true}}}},
                                                     5),
                                        onScreen({}), "html", 0, {});
        QVERIFY(page.contains("const values = [\"1\",\"1.25\",\"1.5\",\"1.75\",\"2\"]"));
        QCOMPARE(page.count("</script>"), 1);
        QCOMPARE(page.count("<image"), 1);
        QVERIFY(!QString(page).contains(QRegularExpression("(?:href=\"|src=\"|url\\()(?!data:)")));
    }
};

LUCILIA_TEST(QApplication, SheetTest)
#include "sheet_test.moc"
