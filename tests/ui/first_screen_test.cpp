#include "core/study/disk/text_file.h"
#include "core/study/format/study_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "tests/ui/support/pictures.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/stability_slider.h"
#include "ui/controls/text_label.h"
#include "ui/export/formats.h"
#include "ui/panels/registry.h"
#include "ui/panels/sheet_of.h"
#include "ui/plot/text/labels.h"
#include "ui/plot/theme.h"
#include "ui/window/docks/panel.h"
#include "ui/window/document/document.h"
#include "ui/window/shell/desktop_theme.h"
#include "ui/window/sidebar/sidebar.h"

#include <QAbstractButton>
#include <QApplication>
#include <QClipboard>
#include <QLabel>
#include <QMenu>
#include <QMimeData>
#include <QScrollBar>
#include <QTreeWidget>

using namespace lucilia;

namespace {

const QString hiv = LUCILIA_SOURCE "/tests/data/hiv.dde";
const QString immune = LUCILIA_SOURCE "/tests/data/immune-response.dde";

QString hover(Driver& driver, FigureView& view, QPointF pixel)
{
    QTest::mouseMove(driver.window().windowHandle(), view.mapTo(&driver.window(), pixel.toPoint()));
    return driver.find<QLabel>("status").text().trimmed();
}

} // namespace

class FirstScreenTest : public QObject {
    Q_OBJECT

    QTemporaryDir m_folder;

    QString written(const QByteArray& text)
    {
        writeFile(m_folder.filePath("model.dde"), text);
        return m_folder.filePath("model.dde");
    }

private slots:
    void initTestCase() { Driver::isolate(m_folder); }

    void fourEquationsTwelveSlidersAndTheSwitchesNeedNoScrolling()
    {
        Driver driver(immune);
        QVERIFY(driver.settle());
        auto& sidebar = driver.find<Sidebar>();
        QCOMPARE(sidebar.verticalScrollBar()->maximum(), 0);
        QVERIFY(driver.slider("tau").mapTo(&sidebar, QPoint()).y() <
                driver.slider("lambda").mapTo(&sidebar, QPoint()).y());
        const QTreeWidgetItem& first = *driver.find<QTreeWidget>("switches").topLevelItem(1);
        QCOMPARE(first.text(0) + " " + first.text(1), "0.3038842 E*");
        QVERIFY2(driver.verdict().startsWith("All four populations persist and cycle"),
                 qPrintable(driver.verdict()));
        QCOMPARE(sizeOf(driver.view("series").figure()->plots), 4);
        QCOMPARE(driver.find<CheckedField>("value beta").text(), "2.4×10⁻⁸");
        QCOMPARE(parseTyped("2.4×10⁻⁸"), 2.4e-8);

        // R₀ = 3.099 N/3000.
        driver.type("value N", "900");
        QTest::mouseClick(&driver.find<QAbstractButton>("tab Equilibria"), Qt::LeftButton);
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().startsWith("I, V, Z absent: T settles"),
                 qPrintable(driver.verdict()));
        QVERIFY(driver.find<FormulaLabel>("equilibria")
                    .accessibleName()
                    .endsWith("E₀ = (1×10⁶, 0, 0, 0) is stable"));
    }

    void tallEquationsShrinkToKeepTheFirstSwitchInSight()
    {
        Driver driver(written(
            "Q' = -(f(Q) + g(N) + k)*Q + 2*exp(-c*s)*f(Q(t - s))*Q(t - s)\n"
            "N' = -d*N + exp(a*u - b*v)*g(N(t - u - v))*Q(t - u - v)\n"
            "let f(x) = f0/(1 + (x/p)^4)\nlet g(x) = g0/(1 + x/q)\n"
            "s = 2.8\nc = 0.07\nf0 = 8\np = 0.3\nd = 2.4\nu = 5\nv = 6\na = 2.542\nb = 0.27\n"
            "g0 = 0.4\nq = 36\nk = 0.01\nhistory Q = 1.1, N = 630\nuntil 10"));
        QVERIFY(driver.settle());
        auto& sidebar = driver.find<Sidebar>();
        auto& table = driver.find<QTreeWidget>("switches");
        const QRect first = table.visualItemRect(table.topLevelItem(1));
        QVERIFY(first.isValid());
        QVERIFY(table.viewport()->mapTo(&sidebar, first.bottomLeft()).y() < sidebar.height());
    }

    void namesKeepClearOfEachOtherAndOfTheSlidersLine()
    {
        const Frame frame{{0, 0, 300, 200}, {0, 300}, {0, 200}};
        const auto boxesIn = [&](const Plot& plot, const std::vector<Plate>& taken) {
            std::vector<QRectF> boxes;
            Shapes shapes(plot, frame, {Theme::current()});
            for (const Label& label : placeLabels(plot, shapes, frame, taken).placed) {
                boxes.emplace_back(0, 0, label.text.width(), label.text.height());
                boxes.back().moveCenter(label.centre);
            }
            return boxes;
        };
        Plot plot{.lines = {{.points = {{0, 100}, {300, 100}}, .tag = words("branch")}}};
        for (int x = 5; x < 300; x += 10) {
            const QRectF box = boxesIn(plot, {{{1.0 * x, 100}, {0, 200}}}).at(0);
            QVERIFY(x < box.left() || x > box.right());
        }
        // With curves everywhere, the names can only lie over them.
        plot.lines.clear();
        for (int y = 0; y < 200; y += 5) {
            plot.lines.push_back({.points = {{0, 1.0 * y}, {300, 1.0 * y}}});
        }
        for (const double x : {150, 156}) {
            plot.marks.push_back({.points = {{x, 100}}, .tag = words("E1"), .meaning = words("a")});
        }
        const std::vector<QRectF> both = boxesIn(plot, {});
        QVERIFY(!both.at(0).intersects(both.at(1)));
    }

    void theVerdictIsAboutTheRunThatIsShown()
    {
        // The prey cycles about 1 beyond τ = π/2, and y' = -0.002 y.
        Driver dying(written(
            "x' = x*(1 - x(t - tau))\ny' = y*(0.001*x - 0.003)\ntau = 2\nhistory x = 0.5, y = 1"));
        QVERIFY(dying.settle());
        QVERIFY2(dying.verdict().startsWith("y absent: x cycles"), qPrintable(dying.verdict()));

        // The states 1 and 3 have the slopes -2 and -6, and so switch at π/4 and π/12.
        Driver two(written("x' = -x*(x(t - tau) - 1)*(x(t - tau) - 2)*(x(t - tau) - 3)\ntau = "
                           "0.2\nhistory x = 2.9"));
        QVERIFY(two.settle());
        QVERIFY2(
            two.verdict().contains("x* = 3 is stable because τ lies below the switch at 0.2617994"),
            qPrintable(two.verdict()));
        QCOMPARE(two.find<Panel>("roots").windowTitle(), "Roots of x*");
        two.type("history x", "1.2");
        QVERIFY(two.settle());
        QVERIFY2(two.verdict().contains("x*** = 1 is stable"), qPrintable(two.verdict()));
        QVERIFY(!two.verdict().contains("0.2617994"));
        QCOMPARE(two.find<Panel>("roots").windowTitle(), "Roots of x***");
    }

    void theTableStartsWithWhatOneWouldSee()
    {
        // The prey alone loses stability at τ = π/2, where the predator has long invaded.
        Driver driver(written("x' = x*(1 - x(t - tau) - y)\ny' = y*(2*x - 1 - y)\ntau = 1.7"));
        QVERIFY(driver.settle());
        const auto& table = driver.find<QTreeWidget>("switches");
        QCOMPARE(table.topLevelItem(1)->text(1), "E*");
        QCOMPARE(table.topLevelItem(2)->text(0) + " " + table.topLevelItem(2)->text(1),
                 "1.5707963 E₁");
    }

    void oneClickChangesWhatWasInferred()
    {
        Driver driver(hiv);
        QVERIFY(driver.settle());
        const auto least = [&] {
            double value = 0;
            for (const Line& line : driver.view("diagram").figure()->plots[0].lines) {
                std::ranges::for_each(line.points,
                                      [&](Point point) { value = std::fmin(value, point.y); });
            }
            return value;
        };
        QCOMPARE(driver.find<QLabel>("inferred").text(), "Populations: T, I, V (inferred)");
        QTest::mouseClick(driver.find<Panel>("diagram").findChild<QAbstractButton*>("picker"),
                          Qt::LeftButton);
        QVERIFY(Driver::clickEntry("T") && driver.settle());
        QCOMPARE(plainText(driver.view("diagram").figure()->plots[0].y.label), "extrema of T");
        QCOMPARE(least(), 0.0);
        QTest::mouseClick(&driver.find<QAbstractButton>("change inferred"), Qt::LeftButton);
        QVERIFY(Driver::clickEntry("T is a population") && driver.settle());
        QVERIFY(least() < -100);
        driver.choose("Undo");
        QVERIFY(driver.settle());
        QCOMPARE(least(), 0.0);
    }

    void aClickInThePortraitAddsAHistory()
    {
        Driver driver(written(
            "x' = x*(1 - x - 2*y(t - 1))\ny' = y*(1 - y - 2*x(t - 1))\nhistory x = 0.9, y = 0.8"));
        QVERIFY(driver.settle());
        FigureView& portrait = driver.view("phase");
        QTest::mouseClick(&portrait, Qt::LeftButton, {},
                          portrait.frame()->toPixel({0.3, 0.7}).toPoint());
        QVERIFY(driver.settle());
        const std::vector<Line>& x = driver.view("series").figure()->plots[0].lines;
        QCOMPARE(sizeOf(x), 2);
        CHECK_NEAR(x[1].points.front().y, 0.3, 0.01);
        // Whoever starts ahead wins.
        CHECK_NEAR(x[0].points.back().y, 1, 0.01);
        CHECK_NEAR(x[1].points.back().y, 0, 0.01);
        QVERIFY(driver.find<CheckedField>("history x").text().startsWith("0.9; 0."));

        driver.type("history x", "1;2;3;4;5;6;7");
        QVERIFY(driver.find<CheckedField>("history x").problem().contains("at most 6"));
        driver.rightClick(portrait);
        QVERIFY(Driver::clickEntry("Keep only the first history"));
        QVERIFY(driver.window().workspace().setup().model->otherStarts.empty());
    }

    void aPortraitOfThreeVariablesTurnsAndIsExportedAsVectors()
    {
        Driver driver(hiv);
        QVERIFY(driver.settle());
        FigureView& portrait = driver.view("phase");
        const Figure before = *portrait.figure();
        QVERIFY(std::ranges::all_of(before.plots[0].lines, [](const Line& line) {
            return line.stroke.isPale || line.points.empty();
        }));
        Driver::drag(portrait, {{200, 150}, {180, 160}, {160, 170}});
        QVERIFY(driver.settle());
        QCOMPARE(portrait.figure()->turn.azimuth, before.turn.azimuth + 20);
        QCOMPARE(portrait.figure()->turn.elevation, before.turn.elevation + 10);

        // T* = 2.4/(500·0.24·2e-5/0.26 - 2.4e-5).
        const Marks& stable = portrait.figure()->plots[0].marks.back();
        const QPointF pixel = portrait.drawing()->space()->toPixel(
            {stable.points[0].x, stable.points[0].y, stable.z[0]});
        QVERIFY(hover(driver, portrait, pixel).startsWith("E*, stable: T = 260.6778"));

        Study study = driver.window().workspace().study();
        std::erase_if(*study.panels, [](const PanelState& panel) { return panel.kind != "phase"; });
        const Sheet sheet = sheetFor(study);
        QCOMPARE(sheet.items[0].figure->turn.azimuth, before.turn.azimuth + 20);
        const QByteArray svg = toBytes(sheet, {}, "svg");
        QVERIFY(svg.contains("<path") && !svg.contains("<image") && svg.contains(">V</text>"));
        QVERIFY(toBytes(sheet, {}, "csv").startsWith("\uFEFFcurve,name,T,I,V"));
    }

    void thePointerReadsTheCurves()
    {
        Driver driver(written("x' = 1000*y\ny' = -x/1000\nhistory x = 0, y = 1\nuntil 6"));
        QVERIFY(driver.settle());
        FigureView& series = driver.view("series");
        const QStringList parts =
            hover(driver, series, series.frame()->toPixel({1, -500})).split(", ");
        QCOMPARE(parts.size(), 3);
        const auto number = [&](int part) { return parseTyped(parts[part].section(" = ", 1)); };
        CHECK_NEAR(number(0), 1, 0.02);
        CHECK_NEAR(number(1), 1000 * std::sin(number(0)), 0.1);
        CHECK_NEAR(number(2), std::cos(number(0)), 1e-4);

        driver.window().document().open("ricker");
        QVERIFY(driver.settle());
        FigureView& diagram = driver.view("diagram");
        QVERIFY(hover(driver, diagram, diagram.frame()->toPixel({9.146, 2.047}))
                    .startsWith("Hopf: τ = 9.145911"));
        QVERIFY(hover(driver, diagram, diagram.frame()->toPixel({11, 1.12}))
                    .startsWith("N*, stable: "));
    }

    void aRightClickOffersScalesAndCopies()
    {
        Driver driver(hiv);
        QVERIFY(driver.settle());
        driver.rightClick(driver.view("series"));
        QVERIFY(Driver::clickEntry("Logarithmic y axis") && driver.settle());
        QVERIFY(std::ranges::all_of(driver.view("series").figure()->plots,
                                    [](const Plot& plot) { return plot.y.range.log; }));
        driver.rightClick(driver.view("series"));
        QVERIFY(Driver::clickEntry("Copy"));
        QVERIFY(QApplication::clipboard()
                    ->mimeData()
                    ->data("image/svg+xml")
                    .contains("stable equilibrium"));
        QTest::mouseClick(&driver.find<QAbstractButton>("+ Panel"), Qt::LeftButton);
        QVERIFY(Driver::clickEntry("Power spectrum") && driver.settle());
        QVERIFY(driver.view("spectrum").figure() != nullptr);
    }

    void everyStyleIsExplainedAndNoTransientIsABranch()
    {
        Study study = openStudy(immune);
        for (const Sheet::Item& item : sheetFor(study).items) {
            QVERIFY(item.figure->hasFullLegend);
            const auto isExplained = [](const auto& layer) {
                return !layer.name.isEmpty() || !layer.meaning.isEmpty() || layer.points.empty();
            };
            const Plot& plot = item.figure->plots.at(0);
            QVERIFY(item.figure->isAlongTime || std::ranges::all_of(plot.lines, isExplained));
            QVERIFY(std::ranges::all_of(plot.marks, isExplained) &&
                    std::ranges::all_of(plot.clouds, isExplained));
        }
        study.panels = {{{"diagram", "diagram", {{"until", 700}, {"x", toJson(Range{1, 4})}}}}};
        const Sheet brief = sheetFor(study);
        QVERIFY(brief.items[0].figure->plots[0].clouds[0].points.empty());
        QVERIFY(toBytes(brief, {}, "svg").contains("not settled"));
    }

    /// Beyond τ = π/2 all solutions grow, but at first too slowly to overflow.
    void runsThatStillGrowDoNotSetTheScale()
    {
        Study study = openStudy(written("tau = 1 in [1.4, 1.9]\nx' = -x(t - tau)"));
        study.panels = {{{"diagram", "diagram"}}};
        const Sheet sheet = sheetFor(study);
        QVERIFY(sheet.items[0].figure->plots[0].y.range.max < 2e3);
        QVERIFY(toBytes(sheet, {}, "svg").contains("runs still grow"));
    }

    void aSignedVariableThatFadesReachesZero()
    {
        Driver driver(written("tau = 1\nx' = -x(t - tau)"));
        QVERIFY(driver.settle());
        QVERIFY2(driver.verdict().contains("it reaches x = 0."), qPrintable(driver.verdict()));
    }

    void theRootsThatDecideAreApart()
    {
        Study study = openStudy(hiv);
        study.panels = {{{"roots", "roots"}}};
        const Figure figure = *sheetFor(study).items[0].figure;
        QCOMPARE(plainText(figure.title), "Roots of E*");
        const Polyline& roots = figure.plots[0].marks[0].points;
        QVERIFY(std::abs(figure.plots[0].y.range.fractionOf(roots[0].y) - 0.5) > 0.1);
        QVERIFY(figure.x.range.fractionOf(0) - figure.x.range.fractionOf(roots[0].x) > 0.1);
    }

    void allTicksOfAnAxisAreWrittenAlike()
    {
        QStringList labels;
        for (const Tick& tick : ticksOn({0, 2e5}, 130, true)) {
            labels << toQt(plainText(tick.label));
        }
        QCOMPARE(labels.join(' '), "0 5×10^(4) 10^(5) 1.5×10^(5) 2×10^(5)");
        QCOMPARE(shownNumber(7.8e8) + " " + shownNumber(67812, 3) + " " + shownNumber(-2.5e-4),
                 "7.8×10⁸ 67800 −0.00025");
    }

    void aNoteNamesThingsAsTheAxesDo()
    {
        const Note::Place place = {.variables = {"N1"}, .parameters = {{"tau", {2}}}};
        QCOMPARE(shownNotes({{Note::Kind::Doubt, "{names} fades", place}}), "At τ = 2: N₁ fades.");
        QCOMPARE(shownNotes({{Note::Kind::Reading, "{names} is read", place}}),
                 "At tau = 2: N1 is read.");
    }

    void aLongEquationIsNeverCut()
    {
        const Setup setup = setUp("x' = " + QString("x(t - 1)*").repeated(12) + "exp(" +
                                  QString("x*").repeated(60) + "x)");
        FormulaLabel label(15, true);
        label.setFormulas(setup.model->equations);
        label.resize(200, 100);
        QVERIFY(label.sizeHint().width() <= 201);
    }

    void aStudyThatInferredNothingIsGivenThePlainDefaults()
    {
        Study study = openStudy(hiv);
        study.panels = {{"series", "series"}, {"chart", "chart"}};
        const QByteArray json = toJson(study);
        QCOMPARE(studyFromJson(json), study);
        for (const char* old : {"\"version\": 1", "\"infer\": false, \"version\": 3"}) {
            const Study migrated = studyFromJson(QByteArray(json).replace("\"version\": 3", old));
            QCOMPARE(studyFromJson(toJson(migrated)), migrated);
            QVERIFY(
                std::ranges::none_of(setupOf(migrated).model->variables, &Variable::isPopulation));
            const Sheet sheet = sheetFor(migrated);
            const Figure& series = *sheet.items[0].figure;
            QCOMPARE(sizeOf(series.plots), 1);
            QCOMPARE(series.x.range, Range(0, 75));
            QVERIFY(!series.hasFullLegend);
            QCOMPARE(plainText(sheet.items[1].figure->title), "Stability in (τ, s)");
        }
    }

    void aStudyOfTheSecondFormatOpensWhole()
    {
        const Study study = openStudy(LUCILIA_SOURCE "/tests/data/version-2.lucilia");
        QCOMPARE(studyFromJson(toJson(study)), study);
        const Variable unticked = setupOf(study).model->variables[2];
        QVERIFY(!unticked.isOpen() && !unticked.isPopulation());
        const Sheet sheet = sheetFor(study);
        const std::vector<Plot>& stack = sheet.items[0].figure->plots;
        QCOMPARE(stack.at(0).lines.at(1).points[0].y, 2.0);
        QCOMPARE(stack.at(1).lines.at(0).points[0].y, 1.0);
        QCOMPARE(stack.at(1).lines.at(1).points[0].y, 3.0);
        const Figure& portrait = *sheet.items[1].figure;
        QVERIFY(portrait.z->range.log && portrait.turn.azimuth == 50 && !portrait.hasFullLegend);
    }

    void aRestartOpensWhatWasLastOpen()
    {
        const QString path = written("x' = -a*x(t - 1)\na = 1");
        {
            Driver driver(path);
            driver.type("value a", "2");
            QVERIFY(driver.window().close());
        }
        const auto restarted = [] {
            MainWindow window(openStudy(startingModel));
            window.document().resume();
            return window.workspace().study();
        };
        QCOMPARE(restarted().values.at("a"), 2.0);
        QFile::remove(path);
        QCOMPARE(restarted().modelName, startingModel);
        JobQueue::waitForAll();
    }

    void theThemeFollowsTheDesktopUntilOneIsChosen()
    {
        Driver driver;
        const auto desktopPrefers = [](uint scheme) {
            QMetaObject::invokeMethod(qApp->findChild<DesktopTheme*>(), "takeSetting",
                                      Q_ARG(QString, "org.freedesktop.appearance"),
                                      Q_ARG(QString, "color-scheme"),
                                      Q_ARG(QDBusVariant, QDBusVariant(scheme)));
            return Theme::current().kind();
        };
        QCOMPARE(desktopPrefers(1), Theme::Kind::Dark);
        driver.choose("Light");
        QCOMPARE(desktopPrefers(1), Theme::Kind::Light);
        driver.choose("As the desktop");
        QCOMPARE(Theme::current().kind(), Theme::Kind::Dark);
        QCOMPARE(desktopPrefers(0), Theme::Kind::Light);
    }
};

LUCILIA_TEST(QApplication, FirstScreenTest)
#include "first_screen_test.moc"
