#pragma once

#include "core/study/option_keys.h"
#include "ui/export/sheet.h"

#include <QWidget>

class QListWidget;

namespace lucilia {

class CheckedField;

/// The panels of a sheet, to be ticked, ordered, duplicated, and given values and titles.
class SheetList : public QWidget {
    Q_OBJECT

public:
    struct Entry {
        PanelState panel;
        QString title;
        bool isTicked = true;
    };

    /// `setup` is kept by reference, so the owner can keep it up to date with the study.
    explicit SheetList(const Setup& setup);

    void setEntries(const std::vector<Entry>& entries);
    std::vector<Entry> entries() const;
    /// The panels in the order of the list.
    std::vector<PanelState> panels(bool onlyTicked) const;
    /// Shows the sheet's letters and titles beside the ticked panels.
    void showTitlesOf(const Sheet& sheet);

signals:
    /// `isArranged` is false if only a tick has changed.
    void changed(bool isArranged);

private:
    void insert(int row, const Entry& entry);
    PanelState& panelIn(int row);
    void move(int rows);
    void duplicate();
    CheckedField* fieldFor(TextKey key, const QString& name, const QString& hint);
    void showChosen();

    const Setup& m_setup;
    std::map<QString, PanelState> m_panels; ///< by the ids that the list's items hold
    QListWidget* m_list;
    QWidget* m_ofChosen;
    CheckedField* m_values;
    CheckedField* m_title;
};

} // namespace lucilia
