#include "app/window.h"

#include "app/command_line.h"
#include "app/request.h"
#include "core/base/platform.h"
#include "core/import/table/data_table.h"
#include "core/jobs/job_queue.h"
#include "core/study/disk/file_name.h"
#include "core/study/library.h"
#include "core/text/qt_text.h"
#include "ui/window/document/document.h"
#include "ui/window/shell/main_window.h"
#include "ui/window/shell/style.h"

#include <QApplication>
#include <QIcon>

#include <iostream>

namespace lucilia {
namespace {

/// What `checkedApplication` says instead of Qt's abort.
std::string advice;

[[noreturn]] void endWithoutDisplay(const QString& cause)
{
    std::cerr << "lucilia: there is no display to open the window on" << cause.toStdString() << '\n'
              << advice << '\n';
    std::_Exit(BadInput);
}

void onMessage(QtMsgType type, const QMessageLogContext& context, const QString& text)
{
    if (type == QtFatalMsg) {
        const bool isWayland = !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY");
        endWithoutDisplay(QString(": Qt cannot reach the one that is named") +
                          (isWayland ? ", or lacks its plugin for Wayland (qt6-wayland)" : ""));
    }
    std::cerr << qFormatLogMessage(type, context, text).toStdString() << '\n';
}

std::unique_ptr<QApplication> checkedApplication(const std::vector<Command>& commands, int& count,
                                                 char** words)
{
    QStringList names;
    std::ranges::for_each(commands, [&](const Command& each) { names << toQt(each.name); });
    advice = "The commands need none: " + names.join(", ").toStdString() + ". See lucilia --help.";
    const auto isUnset = qEnvironmentVariableIsEmpty;
    if (needsDisplayServer() && isUnset("DISPLAY") && isUnset("QT_QPA_PLATFORM")) {
        if (isUnset("WAYLAND_DISPLAY")) {
            endWithoutDisplay({});
        }
        // Qt would try only X11, unless the session says what it is.
        qputenv("QT_QPA_PLATFORM", "wayland");
    }
    const QtMessageHandler usual = qInstallMessageHandler(onMessage);
    auto application = std::make_unique<QApplication>(count, words);
    qInstallMessageHandler(usual);
    return application;
}

} // namespace

std::unique_ptr<QCoreApplication> headlessApplication(int& count, char** words)
{
    // Ignore the desktop's settings, so that a figure is the same everywhere.
    qputenv("QT_QPA_PLATFORM", "offscreen");
    for (const char* name :
         {"QT_SCALE_FACTOR", "QT_SCREEN_SCALE_FACTORS", "QT_FONT_DPI", "QT_QPA_PLATFORMTHEME"}) {
        qunsetenv(name);
    }
    qputenv("QT_LOGGING_RULES", "default.warning=false");
    return std::make_unique<QApplication>(count, words);
}

int runWindow(const Invocation& invocation, const std::vector<Command>& commands, int& count,
              char** words)
{
    // Printed equations and tables are checked in the window, unless flags are to be applied to
    // them.
    const QString origin = pathFromBytes(invocation.model);
    const bool isChecked = invocation.flags.empty() && !origin.isEmpty();
    const bool isData = isChecked && isDataFile(origin);
    const std::optional<QString> printed =
        isChecked && !isData ? printedTextIn(origin) : std::nullopt;
    const Study study = Request(printed || isData ? Invocation() : invocation, {}).study();
    const auto application = checkedApplication(commands, count, words);
    QApplication::setOrganizationName("lucilia");
    QApplication::setApplicationName("lucilia");
    QApplication::setApplicationVersion(LUCILIA_VERSION);
    QApplication::setDesktopFileName("org.lucilia.Lucilia");
    QApplication::setWindowIcon(QIcon(":/icons/lucilia.png"));
    styleApplication();
    int status = 0;
    {
        MainWindow window(study, printed || isData ? QString() : origin);
        window.document().resume();
        window.show();
        if (printed) {
            window.document().openPrinted(*printed, origin);
        } else if (isData) {
            window.document().open(origin);
        }
        status = QApplication::exec();
    }
    JobQueue::waitForAll();
    return status;
}

} // namespace lucilia
