#include "tests/ui/support/driver.h"

#include "core/study/library.h"
#include "ui/controls/stability_slider.h"
#include "ui/window/docks/panel.h"
#include "ui/window/document/document.h"
#include "ui/window/shell/style.h"
#include "ui/window/sidebar/verdict_view.h"

#include <QLineEdit>
#include <QMenu>
#include <QMenuBar>
#include <QSettings>
#include <QtTest/QTest>

namespace lucilia {

void Driver::isolate(const QTemporaryDir& folder)
{
    qputenv("XDG_DATA_HOME", folder.filePath("data").toLocal8Bit());
    QSettings::setDefaultFormat(QSettings::IniFormat);
    QSettings::setPath(QSettings::IniFormat, QSettings::UserScope, folder.filePath("settings"));
    QCoreApplication::setOrganizationName("lucilia");
    QCoreApplication::setApplicationName("lucilia");
    // With no display, Qt says so at every turn, and would drown all other messages.
    static const QtMessageHandler usual = qInstallMessageHandler(
        [](QtMsgType type, const QMessageLogContext& context, const QString& message) {
            if (!message.startsWith("This plugin does not support")) {
                usual(type, context, message);
            }
        });
    styleApplication();
}

Driver::Driver(const QString& model)
{
    QSettings().clear();
    m_window = std::make_unique<MainWindow>(openStudy(model), model);
    m_window->resize(1366, 768);
    m_window->document().resume();
    m_window->show();
    m_window->activateWindow();
    if (!QTest::qWaitForWindowExposed(m_window.get())) {
        qFatal("The window did not appear");
    }
}

Driver::~Driver()
{
    m_window.reset();
    JobQueue::waitForAll();
}

StabilitySlider& Driver::slider(const QString& parameter)
{
    return find<StabilitySlider>("slider " + parameter);
}

FigureView& Driver::view(const QString& panel)
{
    return find<Panel>(panel).view();
}

double Driver::value(const std::string& parameter)
{
    const Setup& setup = m_window->workspace().setup();
    return setup.values[setup.model->parameterIndex(parameter)];
}

QString Driver::verdict()
{
    return find<VerdictView>().text();
}

bool Driver::isBusy() const
{
    const auto timers = m_window->findChildren<QTimer*>();
    return std::ranges::any_of(m_window->findChildren<JobQueue*>(), &JobQueue::isBusy) ||
           std::ranges::any_of(timers, [](const QTimer* timer) {
               return timer->isActive() && timer->isSingleShot();
           });
}

bool Driver::settle()
{
    constexpr int patience = 600'000;
    QTest::qWait(1);
    const bool isDone = QTest::qWaitFor([this] { return !isBusy(); }, patience);
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    return isDone;
}

void Driver::type(const QString& field, const QString& text)
{
    auto& edit = find<QLineEdit>(field);
    edit.selectAll();
    QTest::keyClicks(&edit, text);
    QTest::keyClick(&edit, Qt::Key_Return);
}

void Driver::choose(const QString& entry)
{
    for (const QMenu* menu : m_window->menuBar()->findChildren<QMenu*>()) {
        for (QAction* action : menu->actions()) {
            if (action->text().remove('&').startsWith(entry)) {
                action->activate(QAction::Trigger);
                return;
            }
        }
    }
    qFatal("There is no menu entry '%s'", qPrintable(entry));
}

bool Driver::clickEntry(const QString& text)
{
    auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
    if (menu == nullptr) {
        return false;
    }
    for (QAction* action : menu->actions()) {
        if (action->text() == text) {
            QTest::mouseClick(menu, Qt::LeftButton, {}, menu->actionGeometry(action).center());
            return true;
        }
    }
    return false;
}

void Driver::rightClick(QWidget& widget)
{
    QTest::mouseClick(window().windowHandle(), Qt::RightButton, {},
                      widget.mapTo(&window(), widget.rect().center()));
}

void Driver::drag(QWidget& widget, const std::vector<QPointF>& pixels,
                  const std::function<void()>& afterEach)
{
    QTest::mousePress(&widget, Qt::LeftButton, {}, pixels.front().toPoint());
    for (const QPointF pixel : pixels) {
        QTest::mouseMove(&widget, pixel.toPoint());
        if (afterEach) {
            afterEach();
        }
    }
    QTest::mouseRelease(&widget, Qt::LeftButton, {}, pixels.back().toPoint());
}

void Driver::turnWheel(QWidget& widget, QPointF pixel, int clicks)
{
    QWheelEvent event(pixel, widget.mapToGlobal(pixel), {}, {0, 120 * clicks}, Qt::NoButton, {},
                      Qt::NoScrollPhase, false);
    QCoreApplication::sendEvent(&widget, &event);
}

} // namespace lucilia
