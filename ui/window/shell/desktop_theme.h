#pragma once

#include <QDBusVariant>
#include <QObject>

#include <optional>

namespace lucilia {

/// Keeps the application light or dark as the user has chosen, or else as the desktop is.
class DesktopTheme : public QObject {
    Q_OBJECT

public:
    /// Assumes that the application's present palette is the desktop's, until the desktop reports
    /// its colour scheme.
    explicit DesktopTheme(QObject* parent);

    /// Whether the user has chosen the dark theme; none if the theme follows the desktop.
    static std::optional<bool> choice();
    void choose(std::optional<bool> isDark);

private slots:
    /// Receives a setting from the XDG desktop portal.
    void takeSetting(const QString& group, const QString& name, const QDBusVariant& value);

private:
    void apply() const;

    bool m_isDesktopDark;
};

} // namespace lucilia
