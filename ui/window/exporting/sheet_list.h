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

    /// `setup` is that of the study, whenever it is asked for.
    explicit SheetList(const Setup& setup, QWidget* parent = nullptr);

    void setEntries(const std::vector<Entry>& entries);
    std::vector<Entry> entries() const;
    /// In their order.
    std::vector<PanelState> panels(bool onlyTicked) const;
    /// Takes the letters and titles of the ticked ones.
    void showTitlesOf(const Sheet& sheet);

signals:
    /// `isArranged` unless only a tick has changed.
    void changed(bool isArranged);

private:
    void insert(int row, const Entry& entry);
    PanelState& panelIn(int row);
    void move(int rows);
    void duplicate();
    CheckedField* fieldFor(TextKey key, const QString& name, const QString& hint);
    void showChosen();

    const Setup& m_setup;
    std::map<QString, PanelState> m_panels; ///< by their ids, which the list has
    QListWidget* m_list;
    QWidget* m_ofChosen;
    CheckedField* m_values;
    CheckedField* m_title;
};

} // namespace lucilia
