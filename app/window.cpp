#include "app/window.h"

#include "app/request.h"
#include "core/jobs/job_queue.h"
#include "core/study/file_name.h"
#include "core/study/library.h"
#include "ui/window/document.h"
#include "ui/window/main_window.h"
#include "ui/window/style.h"

#include <QApplication>
#include <QIcon>

namespace lucilia {

std::unique_ptr<QCoreApplication> headlessApplication(int& count, char** words)
{
    // The same figure whatever the desktop's settings.
    qputenv("QT_QPA_PLATFORM", "offscreen");
    for (const char* name :
         {"QT_SCALE_FACTOR", "QT_SCREEN_SCALE_FACTORS", "QT_FONT_DPI", "QT_QPA_PLATFORMTHEME"}) {
        qunsetenv(name);
    }
    qputenv("QT_LOGGING_RULES", "default.warning=false");
    return std::make_unique<QApplication>(count, words);
}

int runWindow(const Invocation& invocation, int& count, char** words)
{
    // Printed equations are checked in the window, unless flags are to be applied to them.
    const QString origin = pathFromBytes(invocation.model);
    const std::optional<QString> printed =
        invocation.flags.empty() && !origin.isEmpty() ? printedTextIn(origin) : std::nullopt;
    const Study study = Request(printed ? Invocation() : invocation, {}).study();
#if defined(Q_OS_UNIX) && !defined(Q_OS_DARWIN)
    // Qt would abort.
    if (std::ranges::all_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                            qEnvironmentVariableIsEmpty)) {
        throw InputError("there is no display to open the window on", {},
                         "The commands need none: see lucilia --help.");
    }
#endif
    const QApplication application(count, words);
    QApplication::setOrganizationName("lucilia");
    QApplication::setApplicationName("lucilia");
    QApplication::setApplicationVersion(LUCILIA_VERSION);
    QApplication::setDesktopFileName("org.lucilia.Lucilia");
    QApplication::setWindowIcon(QIcon(":/icons/lucilia.svg"));
    styleApplication();
    int status = 0;
    {
        MainWindow window(study, printed ? QString() : origin);
        window.document().resume();
        window.show();
        if (printed) {
            window.document().openPrinted(*printed, origin);
        }
        status = QApplication::exec();
    }
    JobQueue::waitForAll();
    return status;
}

} // namespace lucilia
