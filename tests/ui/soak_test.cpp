#include "core/study/library.h"
#include "tests/support/support.h"
#include "tests/ui/support/driver.h"
#include "ui/controls/stability_slider.h"
#include "ui/editor/code_edit.h"
#include "ui/panels/figure_of.h"
#include "ui/panels/registry.h"
#include "ui/window/data/data_tab.h"
#include "ui/window/docks/panel.h"
#include "ui/window/docks/panel_area.h"
#include "ui/window/document/document.h"
#include "ui/window/exporting/export_dialog.h"

#include <QApplication>
#include <QCheckBox>
#include <QComboBox>
#include <QMessageBox>
#include <QPushButton>

#include <random>

#ifdef __GLIBC__
#include <malloc.h>
#endif

using namespace lucilia;

namespace {

/// A user who does anything, and does not wait.
class Monkey {
public:
    Monkey(Driver& driver, QString exportPath)
        : m_driver(driver)
        , m_exportPath(std::move(exportPath))
    {
    }

    void act()
    {
        const std::vector<std::pair<double, void (Monkey::*)()>> actions = {
            {30, &Monkey::dragSlider},  {15, &Monkey::usePlot},      {8, &Monkey::changeOption},
            {8, &Monkey::changePanels}, {3, &Monkey::changeModel},   {10, &Monkey::edit},
            {12, &Monkey::undoOrRedo},  {0.4, &Monkey::exportPanel}, {10, &Monkey::useData}};
        Vector weights;
        std::ranges::transform(actions, std::back_inserter(weights),
                               [](const auto& action) { return action.first; });
        (this->*actions[std::discrete_distribution<int>(weights.begin(), weights.end())(m_random)]
                    .second)();
        for (QMessageBox* box : m_driver.window().findChildren<QMessageBox*>()) {
            box->done(QMessageBox::Discard);
        }
        QTest::qWait(below(6));
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    }

private:
    int below(qsizetype count) { return static_cast<int>(m_random() % count); }
    template <typename Widget> Widget* any(const QWidget& parent)
    {
        QList<Widget*> all = parent.findChildren<Widget*>();
        all.removeIf([](const Widget* widget) { return !widget->isVisible(); });
        return all.empty() ? nullptr : all[below(all.size())];
    }
    QPointF somewhereOn(const QWidget& widget)
    {
        return QPoint(below(widget.width() + 60) - 30, below(widget.height() + 20) - 10);
    }

    void dragSlider()
    {
        if (auto* slider = any<StabilitySlider>(m_driver.window())) {
            Driver::drag(*slider,
                         {slider->rect().center(), somewhereOn(*slider), somewhereOn(*slider)});
        }
    }

    void usePlot()
    {
        if (auto* view = any<FigureView>(m_driver.window()); view != nullptr && below(3) == 0) {
            Driver::turnWheel(*view, somewhereOn(*view), below(9) - 3);
        } else if (view != nullptr) {
            Driver::drag(*view, {view->rect().center(), somewhereOn(*view)});
        }
    }

    void changeOption()
    {
        if (auto* panel = any<Panel>(m_driver.window())) {
            panel->showOptions();
            QWidget* popup = QApplication::activePopupWidget();
            if (auto* choice = any<QComboBox>(*popup); choice != nullptr && below(2) == 0) {
                QTest::keyClick(choice, below(3) == 0 ? Qt::Key_Up : Qt::Key_Down);
            } else if (auto* flag = any<QCheckBox>(*popup)) {
                QTest::keyClick(flag, Qt::Key_Space);
            }
            popup->close();
        }
    }

    void changePanels()
    {
        const auto* panel = any<Panel>(m_driver.window());
        if (panel != nullptr && below(8) == 0) {
            m_driver.window().panels().toggleMaximised(panel->objectName());
        } else if (panel != nullptr && below(12) < sizeOf(m_driver.window().workspace().panels())) {
            m_driver.window().panels().close(panel->objectName());
        } else {
            m_driver.choose(panelKinds()[below(sizeOf(panelKinds()))].name);
        }
    }

    void changeModel()
    {
        const QStringList names =
            libraryNames() + templateNames() + galleryNames().mid(below(25), 4);
        m_driver.window().document().open(names[below(names.size())]);
    }

    void edit()
    {
        m_driver.choose("Edit equations");
        auto& text = m_driver.find<CodeEdit>();
        QTextCursor cursor = text.textCursor();
        cursor.setPosition(below(text.document()->characterCount()));
        text.setTextCursor(cursor);
        const QStringList bits = {"1", "0", "-", "*x", "(", "+t", "^9", "#", "/0"};
        QTest::keyClicks(&text, bits[below(bits.size())]);
        if (below(2) == 0) {
            QTest::keyClick(&text, Qt::Key_Z, Qt::ControlModifier);
        }
    }

    void useData()
    {
        const auto& tab = m_driver.find<DataTab>();
        if (auto* button = any<QAbstractButton>(tab)) {
            QTest::mouseClick(button, Qt::LeftButton, {}, {6, button->height() / 2});
            QTest::qWait(below(40));
            std::ranges::for_each(tab.findChildren<QFrame*>(),
                                  [](QFrame* each) { return each->isWindow() && each->close(); });
            return;
        }
        m_driver.window().document().paste("t,n\n0,1\n1,3\n2,4\n3,2\n4,1\n5,2\n6,4\n7,3\n8,1\n");
        auto& use = m_driver.find<QPushButton>("use data");
        if (QTest::qWaitFor([&] { return use.isEnabled(); }, 60'000)) {
            QTest::mouseClick(&use, Qt::LeftButton);
        }
    }

    void undoOrRedo() { m_driver.choose(below(3) == 0 ? "Redo" : "Undo"); }

    void exportPanel()
    {
        m_driver.choose("Export panel");
        if (auto* dialog = m_driver.window().findChild<ExportDialog*>()) {
            if (QTest::qWaitFor([&] { return dialog->isReady(); }, 500)) {
                dialog->save(m_exportPath);
                QVERIFY(QFile::remove(m_exportPath));
            }
            dialog->reject();
        }
    }

    Driver& m_driver;
    QString m_exportPath;
    std::mt19937 m_random{static_cast<unsigned>(qEnvironmentVariableIntValue("LUCILIA_SOAK_SEED"))};
};

/// What is in use shows a leak; what is resident also holds all that the allocator keeps for later.
QString memory()
{
#ifdef __GLIBC__
    QFile status("/proc/self/status");
    status.open(QIODevice::ReadOnly);
    const struct mallinfo2 heap = mallinfo2();
    return QString("%1 kB in use, %2 resident")
        .arg((heap.uordblks + heap.hblkhd) / 1024)
        .arg(QString(status.readAll()).section("VmRSS:", 1).section('\n', 0, 0).trimmed());
#else
    return "memory unknown";
#endif
}

} // namespace

class SoakTest : public QObject {
    Q_OBJECT

private slots:
    /// LUCILIA_SOAK_ACTIONS makes it longer, and LUCILIA_SOAK_SEED different.
    void randomActionsLeaveNoStaleResult()
    {
        const QTemporaryDir folder;
        Driver::isolate(folder);
        Driver driver;
        Monkey monkey(driver, folder.filePath("figure.svg"));
        constexpr int actionsPerCheck = 250;
        const int actions =
            std::max(2 * actionsPerCheck, qEnvironmentVariableIntValue("LUCILIA_SOAK_ACTIONS"));
        int compared = 0;
        for (int done = 1; done <= actions; ++done) {
            monkey.act();
            if (done % actionsPerCheck != 0) {
                continue;
            }
            // The panels whose work can be long are closed; each other must show what is asked
            // now.
            for (const PanelState& state : driver.window().workspace().panels()) {
                if (!QStringList{"series", "phase", "roots", "chart", "theory"}.contains(
                        state.kind) ||
                    state.options.contains("period")) {
                    driver.window().panels().close(state.id);
                }
            }
            QVERIFY(driver.settle());
            for (const PanelState& state : driver.window().workspace().panels()) {
                if (driver.window().panels().panel(state.id)->isHidden()) {
                    continue;
                }
                const Figure fresh =
                    figureOf(panelKind(state.kind), {.setup = driver.window().workspace().setup(),
                                                     .options = state.options,
                                                     .width = 500,
                                                     .isFirstLook = true});
                Figure shown = *driver.view(state.id).figure();
                // The curves of orbits come at leisure, after the others, and may be at any stage.
                if (state.kind == "chart" && !shown.plots.empty() && !fresh.plots.empty()) {
                    std::erase_if(shown.plots[0].lines, [](const Line& line) {
                        return QStringList{"period doubling", "fold of orbits", "torus",
                                           "homoclinic"}
                            .contains(toQt(plainText(line.name)));
                    });
                    shown.plots[0].areas = fresh.plots[0].areas;
                    // A chart that compares values has no marks.
                    if (constexpr int cusps = 4; sizeOf(fresh.plots[0].marks) > cusps) {
                        shown.plots[0].marks.at(cusps) = fresh.plots[0].marks[cusps];
                    }
                }
                QCOMPARE(shown.message, fresh.message);
                QVERIFY2(numbersOf({.plots = shown.plots}).rows ==
                             numbersOf({.plots = fresh.plots}).rows,
                         qPrintable(state.id));
                compared += fresh.plots.empty() ? 0 : 1;
            }
            qInfo("%d actions, %s", done, qPrintable(memory()));
        }
        QVERIFY(compared > 0);
    }
};

LUCILIA_TEST(QApplication, SoakTest)
#include "soak_test.moc"
