#include "ui/window/shell/desktop_theme.h"

#include "ui/plot/theme.h"

#include <QDBusConnection>
#include <QDBusPendingReply>
#include <QFileInfo>
#include <QGuiApplication>
#include <QSettings>

namespace lucilia {
namespace {

const QString portal = QStringLiteral("org.freedesktop.portal.Desktop");
const QString portalPath = QStringLiteral("/org/freedesktop/portal/desktop");
const QString portalSettings = QStringLiteral("org.freedesktop.portal.Settings");
const QString appearance = QStringLiteral("org.freedesktop.appearance");
const QString colourScheme = QStringLiteral("color-scheme");

/// Whether a D-Bus session bus is running. If none is, connecting would start one.
bool hasSessionBus()
{
    return QGuiApplication::platformName() != "offscreen" &&
           (!qEnvironmentVariableIsEmpty("DBUS_SESSION_BUS_ADDRESS") ||
            QFileInfo::exists(qEnvironmentVariable("XDG_RUNTIME_DIR") + "/bus"));
}

} // namespace

DesktopTheme::DesktopTheme(QObject* parent)
    : QObject(parent)
    , m_isDesktopDark(Theme::current().kind() == Theme::Kind::Dark ||
                      qEnvironmentVariable("GTK_THEME").contains("dark", Qt::CaseInsensitive))
{
    apply();
    if (!hasSessionBus()) {
        return;
    }
    // Without this, the slot is not found by its name.
    qRegisterMetaType<QDBusVariant>();
    QDBusConnection bus = QDBusConnection::sessionBus();
    bus.connect(portal, portalPath, portalSettings, "SettingChanged", this,
                SLOT(takeSetting(QString, QString, QDBusVariant)));
    QDBusMessage question =
        QDBusMessage::createMethodCall(portal, portalPath, portalSettings, "Read");
    question << appearance << colourScheme;
    auto* answer = new QDBusPendingCallWatcher(bus.asyncCall(question), this);
    connect(answer, &QDBusPendingCallWatcher::finished, this, [this, answer] {
        if (const QDBusPendingReply<QDBusVariant> reply = *answer; reply.isValid()) {
            // `Read` wraps its value twice.
            const QVariant inner = reply.value().variant();
            takeSetting(appearance, colourScheme,
                        inner.canConvert<QDBusVariant>() ? inner.value<QDBusVariant>()
                                                         : reply.value());
        }
    });
}

std::optional<bool> DesktopTheme::choice()
{
    const QVariant saved = QSettings().value("dark");
    return saved.isValid() ? std::optional(saved.toBool()) : std::nullopt;
}

void DesktopTheme::choose(std::optional<bool> isDark)
{
    if (isDark) {
        QSettings().setValue("dark", *isDark);
    } else {
        QSettings().remove("dark");
    }
    apply();
}

void DesktopTheme::takeSetting(const QString& group, const QString& name, const QDBusVariant& value)
{
    constexpr uint prefersDark = 1;
    if (group == appearance && name == colourScheme) {
        m_isDesktopDark = value.variant().toUInt() == prefersDark;
        apply();
    }
}

void DesktopTheme::apply() const
{
    Theme(choice().value_or(m_isDesktopDark) ? Theme::Kind::Dark : Theme::Kind::Light).apply();
}

} // namespace lucilia
