#include "core/study/disk/text_file.h"
#include "core/study/format/figure_file.h"
#include "core/study/format/study_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/pictures.h"
#include "ui/export/formats.h"
#include "ui/panels/figure_of.h"
#include "ui/panels/registry.h"
#include "ui/panels/sheet_of.h"

#include <QApplication>
#include <QBuffer>
#include <QProcess>
#include <QRandomGenerator>
#include <QTemporaryDir>

using namespace lucilia;

namespace {

/// Reads one number off a gallery figure.
using Reader = std::function<double(const Sheet&)>;

const Plot& plotOf(const Sheet& sheet, int panel)
{
    return sheet.items.at(panel).figure->plots.at(0);
}

Reader finalValue(int panel, int line = 0)
{
    return [=](const Sheet& sheet) { return plotOf(sheet, panel).lines.at(line).points.back().y; };
}

Reader latePeak(int panel, double share = 0.8)
{
    return [=](const Sheet& sheet) {
        const Polyline& points = plotOf(sheet, panel).lines.at(0).points;
        return std::ranges::max(
                   std::span(points).subspan(static_cast<std::size_t>(share * sizeOf(points))), {},
                   &Point::y)
            .y;
    };
}

/// The x of the mark that is nearest to it.
Reader markNear(double x)
{
    return [=](const Sheet& sheet) {
        double nearest = INFINITY;
        for (const Marks& marks : plotOf(sheet, 0).marks) {
            std::ranges::for_each(marks.points, [&](Point point) {
                nearest = std::abs(point.x - x) < std::abs(nearest - x) ? point.x : nearest;
            });
        }
        return nearest;
    };
}

/// The height at x of the line that passes nearest to (x, y).
Reader heightNear(double x, double y)
{
    return [=](const Sheet& sheet) {
        double nearest = INFINITY;
        for (const Line& line : plotOf(sheet, 0).lines) {
            for (std::size_t i = 1; i < line.points.size(); ++i) {
                const auto [a, b] = std::pair(line.points[i - 1], line.points[i]);
                const Range across{a.x, b.x, sheet.items[0].figure->x.range.log};
                const double height = std::lerp(a.y, b.y, across.fractionOf(x));
                nearest = (a.x - x) * (b.x - x) <= 0 && std::abs(height - y) < std::abs(nearest - y)
                              ? height
                              : nearest;
            }
        }
        return nearest;
    };
}

struct Check {
    Reader read;
    double value;
    double tolerance; ///< relative
};

const std::map<QString, Check>& galleryChecks()
{
    const auto mark = [](double x, double tolerance = 1e-8) {
        return Check{markNear(x), x, tolerance};
    };
    const auto curve = [](double x, double y) { return Check{heightNear(x, y), y, 3e-3}; };
    static const std::map<QString, Check> checks = {
        {"zheng-1", curve(2.02875783811043, -1 / 2.02875783811043)},
        {"zheng-2", curve(750, 0.741809279344727)},
        {"zheng-3", {finalValue(3), 2.002573207, 5e-3}},
        {"zheng-4", mark(9.14591142899184)},
        {"zheng-5", mark(0.741809279344727)},
        {"zheng-6", mark(237.37569596269)},
        {"li-1", curve(2, 6.1697681317476)},
        {"li-2", curve(1 / (3 - 4.75046294159712), 1 / (2 - 4.75046294159712))},
        {"li-3", curve(2, 4.18867358866856)},
        {"li-4", curve(2, 57.6836352060823)},
        {"li-5", {heightNear(0.2, 0.0648576642459937), 0.0648576642459937, 5e-3}},
        {"li-6", curve(0.5, 57.3058355228487)},
        {"thesis-4-1", mark(0.382234383824074)},
        {"thesis-4-2", {latePeak(1), 1.251811883, 2e-3}},
        {"thesis-4-3", mark(0.84962502122466)},
        {"thesis-4-4", {latePeak(1), 4.192653549, 2e-3}},
        {"thesis-4-5", {finalValue(1), 1.982026635, 1e-4}},
        {"shu-1", mark(49.6639992279806)},
        {"shu-2", mark(7.101184058, 1e-7)},
        {"shu-3", mark(23.6541128, 1e-4)},
        {"shu-4", curve(21, 14.58264812672 / 21)},
        {"shu-5", {latePeak(1), 4.36520541621, 1e-3}},
        {"shu-6", {latePeak(0, 0), 4.26075439559, 0.03}},
        {"shu-7", {latePeak(1, 0), 4.35649382246, 0.02}},
        {"zha-1", {finalValue(0, 2), 3.955163274, 1e-3}},
        {"zha-2", {[](const Sheet& sheet) { return 1 + finalValue(0)(sheet); }, 1, 0.05}},
        {"zha-3", {finalValue(0), 0.926390925, 5e-3}},
        {"zha-4", {finalValue(0), 0.3635370719, 5e-3}},
        {"zha-5", {latePeak(1, 0), 0.4152889, 1e-5}}};
    return checks;
}

} // namespace

class ExportTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

private slots:
    void vectorFilesLookLikeThePngInOtherRenderers()
    {
        const Sheet sheet = sheetFor(openStudy("ricker"));
        const QImage png = QImage::fromData(toBytes(sheet, {}, "png"));
        QCOMPARE(png.width(), 2067);
        QCOMPARE(png.dotsPerMeterX(), 11811);
        for (const char* format : {"svg", "pdf"}) {
            const QByteArray bytes = toBytes(sheet, {}, format);
            const QImage drawn = drawnBy(format, bytes);
            QVERIFY(bytes.size() < 2'000'000 && (drawn.size() - png.size()).width() < 4);
            CHECK_NEAR(difference(png, drawn), 0, 0.003);
        }
        QVERIFY(toImage(sheet, {.look = Look::Greyscale}).allGray());
    }

    void aLongImageIsDrawnToItsEnd_data()
    {
        QTest::addColumn<QSizeF>("millimetres");
        QTest::addColumn<int>("dpi");
        QTest::addColumn<QSize>("pixels"); // millimetres times DPI, over 25.4
        QTest::newRow("tall") << QSizeF(85, 240) << 1200 << QSize(4016, 11339);
        QTest::newRow("wide") << QSizeF(1380, 40) << 600 << QSize(32598, 945);
    }

    void aLongImageIsDrawnToItsEnd()
    {
        QFETCH(const QSizeF, millimetres);
        QFETCH(const int, dpi);
        QFETCH(const QSize, pixels);
        Study study = openStudy("ricker");
        study.panels = {PanelState{"series", "series"}};
        const Sheet sheet = sheetFor(study);
        const QImage image = toImage(sheet, {millimetres.width(), millimetres.height(), 8, dpi});
        QCOMPARE(image.size(), pixels);
        const QImage drawn =
            drawnBy("pdf", toBytes(sheet, {millimetres.width(), millimetres.height()}, "pdf"));
        const QImage small =
            image.scaled(drawn.size(), Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
        // The corner that is drawn last, where the time axis ends.
        const QRect corner(drawn.rect().bottomRight() - QPoint(400, 400), QSize(400, 400));
        QVERIFY(!small.copy(corner).allGray());
        CHECK_NEAR(difference(small.copy(corner), drawn.copy(corner)), 0, 0.003);
    }

    void aPosterIsWrittenAsAVectorFileAtAnyDpi()
    {
        const Sheet sheet = sheetFor(openStudy("ricker"));
        const ExportOptions poster{800, 500, 24, 2400};
        QVERIFY(errorOf([&] { toImage(sheet, poster); }).contains("75591 × 47244 pixels"));
        QVERIFY(toBytes(sheet, poster, "svg").contains(R"(width="800mm" height="500mm")"));
        const QString path = m_folder.filePath("poster");
        writeFile(path + ".pdf", toBytes(sheet, poster, "pdf"));
        QCOMPARE(QProcess::execute("pdftoppm",
                                   {"-r", "100", "-png", "-singlefile", path + ".pdf", path}),
                 0);
        CHECK_NEAR(difference(toImage(sheet, {800, 500, 24, 100}), QImage(path + ".png")), 0,
                   0.003);
    }

    void nothingIsDrawnOutsideTheAxes()
    {
        // Zoomed in, so that curves, areas and the cloud leave the plot on every side.
        const QJsonObject middle = {{"noKey", true},
                                    {"x", QJsonObject{{"min", 3}, {"max", 7}}},
                                    {"y", QJsonObject{{"min", 2.5}, {"max", 4}}}};
        for (const char* kind : {"phase", "diagram", "series"}) {
            Study study = openStudy("ricker");
            study.panels = {{kind, kind, middle}};
            const QImage drawn =
                drawnBy("svg", toBytes(sheetFor(study), {.withTitles = false}, "svg"));
            QVERIFY(!drawn.isNull());
            const auto isColoured = [&](int x, int y) {
                const QColor colour = drawn.pixelColor(x, y);
                return colour.hsvSaturationF() * colour.valueF() > 0.2;
            };
            // The axes leave 9% on the left and 10% below for their labels.
            for (int x = 0; x < drawn.width(); x += 2) {
                for (int y = 0; y < drawn.height(); y += 2) {
                    const bool isOutside = x < 0.06 * drawn.width() || y > 0.9 * drawn.height() ||
                                           y < 0.012 * drawn.height();
                    QVERIFY2(!isOutside || !isColoured(x, y), kind);
                }
            }
        }
    }

    void aFigureCarriesItsStudyAndItsLabelsStayText()
    {
        const QString label = "a<b & \"c\"";
        Study study = openStudy("nicholson");
        study.values["tau"] = 0.1 + 0.2;
        study.panels = {
            {"phase", "phase", {{"title", label}, {"xLabel", "=1+1"}, {"yLabel", "<b>$tau$</b>"}}}};
        const Sheet sheet = sheetFor(study);
        for (const QString format : {"png", "svg"}) {
            writeFile(m_folder.filePath("stamped." + format), toBytes(sheet, {}, format));
            QCOMPARE(openStudy(m_folder.filePath("stamped." + format)), study);
        }
        const QStringList texts = textsIn(toBytes(sheet, {}, "svg"));
        QVERIFY2(texts.contains(label) && texts.contains("=1+1") && texts.contains("<b>") &&
                     texts.contains("τ"),
                 qPrintable(texts.join('|')));
        writeFile(m_folder.filePath("text.pdf"), toBytes(sheet, {}, "pdf"));
        QCOMPARE(QProcess::execute("pdftotext", {m_folder.filePath("text.pdf")}), 0);
        const QString inPdf = readFile(m_folder.filePath("text.txt"), 100'000);
        QVERIFY2(inPdf.contains(label) && inPdf.contains("=1+1"), qPrintable(inPdf));
        QVERIFY(toBytes(sheet, {}, "csv").startsWith("\uFEFFcurve,name,'=1+1,<b>τ</b>\n"));
    }

    void controlCharactersLeaveAnSvgWellFormed()
    {
        Study study{"test", "x' = -x"};
        study.data = DataSet{"counts", "d\x02y", {{"n\x01\x1b\uFFFF", "x", {0, 1}, {1, 2}}}};
        study.panels = {{"run", "series", {{"title", QString("a\x0b") + QChar(0) + "b"}}}};
        const QByteArray svg = toBytes(sheetFor(study), {}, "svg");
        QVERIFY(svg.contains("a  b") && !drawnBy("svg", svg).isNull());
        QCOMPARE(studyInFigure(svg), study);
    }

    /// Numbers with all their digits, which compress worst.
    void theMostDataThatAStudyHoldsIsCarriedWithinOtherReadersLimits()
    {
        Sheet sheet = sheetFor({.modelText = "x' = -x", .panels = {{PanelState{"run", "series"}}}});
        QRandomGenerator random(1);
        Vector times;
        Vector values;
        for (int i = 0; i < mostDataPoints; ++i) {
            times.push_back(i + random.generateDouble());
            values.push_back(random.generateDouble());
        }
        sheet.study.data = DataSet{"counts", "day", {{"n", "x", times, values}}};
        const QByteArray png = toBytes(sheet, {}, "png");
        QVERIFY(studyInFigure(png) == sheet.study);
        // Pillow refuses a compressed chunk of over 1 MB. Qt reads with libpng, which has a limit.
        QVERIFY(png.contains("tEXtLucilia"));
        QVERIFY(QImage::fromData(png).text("Lucilia").startsWith("lucilia-study:"));
        const QByteArray svg = toBytes(sheet, {}, "svg");
        QVERIFY(studyInFigure(svg) == sheet.study && !drawnBy("svg", svg).isNull());

        // So the first release wrote it.
        QImage image(1, 1, QImage::Format_RGB32);
        image.fill(Qt::white);
        image.setText("Lucilia", "lucilia-study:" + toJson(sheet.study).toBase64() + ';');
        QBuffer released;
        QVERIFY(image.save(&released, "PNG") && studyInFigure(released.data()) == sheet.study);
    }

    void aFigureThatCannotCarryItsStudySaysSo()
    {
        Sheet sheet = sheetFor({.modelText = "x' = -x", .panels = {{PanelState{"run", "series"}}}});
        QByteArray noise(7'000'000, '\0');
        std::ranges::generate(noise, [random = QRandomGenerator(1)]() mutable { return random(); });
        sheet.study.draft = noise.toBase64();
        Notes notes;
        const QByteArray svg = toBytes(sheet, {}, "svg", &notes);
        QVERIFY(notes.text().find("too large") != std::string::npos);
        QVERIFY(!drawnBy("svg", svg).isNull());
        QVERIFY(errorOf([&] { studyInFigure(svg); }).contains("carries no study"));
    }

    void curvesForOtherValuesAreLaidOverEachOther()
    {
        const Setup setup = setUp("nicholson");
        const QJsonObject options = {{"compare", "tau = 1"},
                                     {"pinned", QJsonArray{QJsonObject{{"tau", 0.5}}}}};
        const Figure figure = figureOf(panelKind("series"), {setup, options});
        QCOMPARE(sizeOf(figure.plots.at(0).lines), 3);
        QCOMPARE(plainText(figure.plots[0].lines[1].name), "τ = 0.5");
        CHECK_DIGITS(figure.plots[0].lines[1].points.back().y, std::log(15), 1e-6);
    }

    void everyGalleryFigureShowsANumberOfItsPaper_data()
    {
        QTest::addColumn<int>("unused");
        QCOMPARE(galleryNames().size(), 29);
        for (const QString& name : galleryNames()) {
            QTest::newRow(qPrintable(name)) << 0;
        }
    }

    void everyGalleryFigureShowsANumberOfItsPaper()
    {
        const Study study = openStudy(QTest::currentDataTag());
        QVERIFY(!study.caption.isEmpty() && !study.hint.isEmpty());
        const Check& check = galleryChecks().at(QTest::currentDataTag());
        CHECK_DIGITS(check.read(sheetFor(study)), check.value, check.tolerance);
    }
};

LUCILIA_TEST(QApplication, ExportTest)
#include "export_test.moc"
