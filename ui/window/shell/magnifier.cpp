#include "ui/window/shell/magnifier.h"

#include <QDialog>
#include <QGuiApplication>
#include <QMenu>
#include <QScreen>
#include <QSettings>
#include <QWindow>
#include <private/qhighdpiscaling_p.h>
#include <qpa/qplatformwindow.h>
#include <qpa/qwindowsysteminterface.h>

namespace lucilia {
namespace {

constexpr std::array factors = {0.5, 0.625, 0.75, 0.875, 1.0, 1.125, 1.25,
                                1.5, 1.75,  2.0,  2.5,   3.0, 3.5,   4.0};

/// Multiplies Qt's scale factor, as QT_SCALE_FACTOR does at start-up. Changing it later needs a
/// private header, but in return no widget has to know about magnification.
void scaleScreens(double ratio)
{
    for (QScreen* screen : QGuiApplication::screens()) {
        const double own = QHighDpiScaling::factor(screen) /
                           QHighDpiScaling::factor(static_cast<QScreen*>(nullptr));
        QHighDpiScaling::setScreenFactor(screen, ratio * own);
    }
    // Each window keeps its size in device pixels, and is told its new logical size.
    for (QWindow* window : QGuiApplication::topLevelWindows()) {
        if (QPlatformWindow* native = window->handle()) {
            native->propagateSizeHints();
            QWindowSystemInterface::handleGeometryChange(window, native->geometry());
            emit window->screenChanged(window->screen());
        }
    }
}

} // namespace

Magnifier::Magnifier(QWidget& window)
    : QObject(&window)
    , m_window(window)
    , m_ofWindow(QSettings().value("magnification", 1).toDouble())
{
    // The screen may differ from the one for which the factor was saved.
    constexpr QSize leastWindow(700, 420);
    m_ofWindow = std::clamp(m_ofWindow, least(), std::max(1.0, greatestFor(leastWindow)));
    apply(m_ofWindow);
    qApp->installEventFilter(this);
}

Magnifier::~Magnifier()
{
    apply(1);
}

void Magnifier::addActionsTo(QMenu& menu)
{
    menu.addAction("&Larger", this, [this] { step(1); })
        ->setShortcuts({QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")});
    menu.addAction("Sm&aller", QKeySequence("Ctrl+-"), this, [this] { step(-1); });
}

double Magnifier::least() const
{
    // Qt cannot paint a widget with less than one device pixel for each logical pixel.
    const double density =
        std::ranges::min(QGuiApplication::screens(), {}, &QScreen::devicePixelRatio)
            ->devicePixelRatio() /
        m_applied;
    return std::min(1.0, *std::lower_bound(factors.begin(), factors.end() - 1, 0.999 / density));
}

double Magnifier::greatestFor(QSize size) const
{
    const QSizeF room = m_applied * QSizeF(m_window.screen()->size());
    const double most = std::min(room.width() / size.width(), room.height() / size.height());
    return *std::prev(std::upper_bound(factors.begin() + 1, factors.end(), most + 0.01));
}

double& Magnifier::factor()
{
    // Two rows of plots are still legible at this size. On a projector of 1920 × 1080 pixels, it
    // gives a factor of two.
    constexpr QSize lecture(900, 510);
    if (!m_window.isFullScreen()) {
        return m_ofWindow;
    }
    return m_ofFullScreen
               ? *m_ofFullScreen
               : m_ofFullScreen.emplace(std::max(
                     m_ofWindow, greatestFor(lecture.expandedTo(m_window.minimumSizeHint()))));
}

void Magnifier::step(int direction)
{
    const auto next = std::ranges::lower_bound(factors, factor()) - factors.begin() + direction;
    if (next >= 0 && next < std::ssize(factors) &&
        (direction < 0 ? factors[next] >= least()
                       : factors[next] <= greatestFor(m_window.minimumSizeHint()))) {
        factor() = factors[next];
        apply(factor());
        QSettings().setValue("magnification", m_ofWindow);
    }
}

void Magnifier::apply(double factor)
{
    if (const double last = std::exchange(m_applied, factor); last != factor) {
        scaleScreens(factor / last);
    }
}

bool Magnifier::eventFilter(QObject* watched, QEvent* event)
{
    if (auto* dialog = event->type() == QEvent::Polish ? qobject_cast<QDialog*>(watched) : nullptr;
        dialog != nullptr && dialog->testAttribute(Qt::WA_Resized)) {
        // Fit the dialog to the screen, with room for its frame.
        dialog->resize(
            dialog->size().boundedTo(m_window.screen()->availableSize() - QSize(20, 40)));
    }
    if (event->type() == QEvent::WindowStateChange && watched == &m_window) {
        QMetaObject::invokeMethod(this, [this] { apply(factor()); }, Qt::QueuedConnection);
    }
    return false;
}

} // namespace lucilia
