#pragma once

#include <QDBusVariant>
#include <QObject>

#include <optional>

namespace lucilia {

/// Keeps the application light or dark as the user has chosen, or else as the desktop is.
class DesktopTheme : public QObject {
    Q_OBJECT

public:
    /// Takes the application's present palette for the desktop's, until the desktop says more.
    explicit DesktopTheme(QObject* parent);

    /// Whether the user wants it dark; none to follow the desktop.
    static std::optional<bool> choice();
    void choose(std::optional<bool> isDark);

private slots:
    /// As the portal of the free desktops reports it.
    void takeSetting(const QString& group, const QString& name, const QDBusVariant& value);

private:
    void apply() const;

    bool m_isDesktopDark;
};

} // namespace lucilia
