#pragma once

#include "ui/window/workspace.h"

#include <QMainWindow>
#include <QMap>

namespace lucilia {

class Panel;

/// Holds a docked panel for each panel of the study.
class PanelArea : public QMainWindow {
    Q_OBJECT

public:
    explicit PanelArea(Workspace& workspace);
    ~PanelArea() override;

    Panel* panel(const QString& id) const;
    /// The panel that last had the keyboard; null if there are no panels.
    Panel* activePanel() const;
    void add(const QString& kind, const QJsonObject& options = {});
    /// Puts a copy beside a panel, as `duplicateOf` makes it.
    void duplicate(const QString& id);
    void close(const QString& id);
    /// Hides all other panels, or brings them back.
    void toggleMaximised(const QString& id);
    bool hasMaximised() const { return m_beforeMaximising.has_value(); }
    /// Lays the panels out as the study says.
    void arrange();

    /// The study with the rows, widths and docks that the panels have on screen.
    Study arranged() const;

signals:
    void exportWanted(const QString& id);
    void hovered(const QString& text);

protected:
    bool event(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    struct Places {
        QByteArray layout;
        QMap<QString, QRect> boxes;
    };

    Places places() const;
    /// Edits the study's panels, starting from the rows that are on screen.
    void editPanels(const QString& name,
                    const std::function<void(std::vector<PanelState>&)>& change);
    /// Qt remembers the separator under the pointer by its place in the layout, and crashes if that
    /// has gone.
    void leaveSeparator();
    /// Throws InputError if the limit on the number of panels is reached.
    void requireRoom() const;
    void synchronise();
    Panel* create(const PanelState& state);
    void shareRoom();

    Workspace& m_workspace;
    std::vector<Panel*> m_panels;
    QString m_active;
    QByteArray m_layout;
    std::optional<Places> m_beforeMaximising;
    /// True until the user moves or resizes a panel: the sizes follow the study's rows and weights.
    bool m_isSharedOut = true;
};

} // namespace lucilia
