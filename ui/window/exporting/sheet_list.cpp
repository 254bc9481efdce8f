#include "ui/window/exporting/sheet_list.h"

#include "ui/controls/checked_field.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/panels/registry.h"
#include "ui/window/dialogs.h"
#include "ui/window/exporting/export_form.h"

#include <QFormLayout>
#include <QListWidget>
#include <QRegularExpression>
#include <QToolButton>

namespace lucilia {
namespace {

constexpr int idRole = Qt::UserRole;
constexpr int titleRole = Qt::UserRole + 1;

} // namespace

SheetList::SheetList(const Setup& setup)
    : m_setup(setup)
    , m_list(named(new QListWidget, "Panels",
                   "Tick the panels of the sheet, and drag them into order"))
    , m_ofChosen(new QWidget)
    , m_values(fieldFor(key::ownValues, "Values", "those of the sliders"))
    , m_title(fieldFor(key::title, "Title", "with LaTeX: $\\tau_1$"))
{
    m_list->setDragDropMode(QAbstractItemView::InternalMove);
    m_list->setMinimumHeight(4 * fontMetrics().height());
    m_list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    m_values->setToolTip("Values for this panel alone, such as: tau = 1.5; b = 20");
    auto* buttons = new QHBoxLayout;
    const auto add = [&](const QString& text, const QString& tip,
                         const std::function<void()>& action) {
        QToolButton* button = quietButton(text, tip, QPalette::Link);
        button->setObjectName(text);
        buttons->addWidget(button);
        connect(button, &QToolButton::clicked, this, action);
    };
    add("Duplicate", "Add a copy of this panel, to give it other values",
        [this] { attempt(*this, [&] { duplicate(); }); });
    buttons->addStretch();
    add("↑ Earlier", "Move this panel forward", [this] { move(-1); });
    add("↓ Later", "Move this panel back", [this] { move(1); });
    auto* form = new QFormLayout(m_ofChosen);
    form->setContentsMargins({});
    form->addRow(buttons);
    form->addRow("Values", m_values);
    form->addRow("Title", m_title);
    QLayout* layout = stacked({{m_list, 1}, m_ofChosen}, this);
    layout->setContentsMargins({});
    layout->setSpacing(2);

    connect(m_list, &QListWidget::itemChanged, this, [this] { emit changed(false); });
    connect(m_list->model(), &QAbstractItemModel::rowsMoved, this, [this] { emit changed(true); });
    connect(m_list, &QListWidget::currentRowChanged, this, &SheetList::showChosen);
}

CheckedField* SheetList::fieldFor(TextKey key, const QString& name, const QString& hint)
{
    auto* field = new CheckedField(name, [this, key](const QString& text) {
        PanelState& panel = panelIn(m_list->currentRow());
        QJsonObject options = panel.options;
        // A bare number is for the parameter in focus.
        const bool isBare = key.name == key::ownValues.name && m_setup.focus >= 0 &&
                            !text.contains('=') &&
                            text.contains(QRegularExpression(R"(^\s*[-−.\d])"));
        options.insert(key.name, isBare ? optionsAt(m_setup, parseTyped(text)).value(key.name)
                                 : text.trimmed().isEmpty() ? QJsonValue::Undefined
                                                            : QJsonValue(text));
        SavedOptions(options, m_setup).ownValues();
        panel.options = options;
        showChosen();
        emit changed(true);
    });
    field->setObjectName(name);
    field->setPlaceholderText(hint);
    return field;
}

void SheetList::insert(int row, const Entry& entry)
{
    auto* item = new QListWidgetItem(entry.title);
    item->setData(idRole, entry.panel.id);
    item->setData(titleRole, entry.title);
    item->setCheckState(entry.isTicked ? Qt::Checked : Qt::Unchecked);
    m_panels[entry.panel.id] = entry.panel;
    m_list->insertItem(row, item);
}

void SheetList::setEntries(const std::vector<Entry>& entries)
{
    m_list->clear();
    m_panels.clear();
    std::ranges::for_each(entries, [&](const Entry& entry) { insert(m_list->count(), entry); });
    m_list->setCurrentRow(
        static_cast<int>(std::ranges::find(entries, true, &Entry::isTicked) - entries.begin()));
    showChosen();
}

PanelState& SheetList::panelIn(int row)
{
    return m_panels.at(m_list->item(row)->data(idRole).toString());
}

std::vector<SheetList::Entry> SheetList::entries() const
{
    std::vector<Entry> all;
    for (int row = 0; row < m_list->count(); ++row) {
        const QListWidgetItem& item = *m_list->item(row);
        all.push_back({m_panels.at(item.data(idRole).toString()), item.data(titleRole).toString(),
                       item.checkState() == Qt::Checked});
    }
    return all;
}

std::vector<PanelState> SheetList::panels(bool onlyTicked) const
{
    std::vector<PanelState> found;
    for (const Entry& entry : entries()) {
        if (entry.isTicked || !onlyTicked) {
            found.push_back(entry.panel);
        }
    }
    return found;
}

void SheetList::showTitlesOf(const Sheet& sheet)
{
    const QSignalBlocker blocker(m_list);
    auto next = sheet.items.begin();
    for (int row = 0; row < m_list->count(); ++row) {
        QListWidgetItem& item = *m_list->item(row);
        QString letter;
        if (item.checkState() == Qt::Checked && next != sheet.items.end()) {
            item.setData(titleRole, toQt(plainText(next->figure->title)));
            letter = sheet.letterOf(*next++);
        }
        item.setText((letter + ' ' + item.data(titleRole).toString()).trimmed());
    }
}

void SheetList::move(int rows)
{
    const int from = m_list->currentRow();
    if (const int to = from + rows; to >= 0 && to < m_list->count()) {
        m_list->model()->moveRow({}, from, {}, rows > 0 ? to + 1 : to);
    }
}

void SheetList::duplicate()
{
    if (m_list->count() >= Sheet::mostItems) {
        throw InputError("A sheet has no letter for another panel.");
    }
    const int row = m_list->currentRow();
    insert(row + 1, {duplicateOf(panelIn(row), panels(false), m_setup),
                     m_list->item(row)->data(titleRole).toString()});
    m_list->setCurrentRow(row + 1);
    m_values->setFocus();
    // Select the last value, so that typing replaces it.
    const auto number = static_cast<int>(m_values->text().lastIndexOf("= ") + 2);
    m_values->setSelection(number, static_cast<int>(m_values->text().size()) - number);
    emit changed(true);
}

void SheetList::showChosen()
{
    const int row = m_list->currentRow();
    const QJsonObject options =
        row >= 0 && row < m_list->count() ? panelIn(row).options : QJsonObject();
    m_ofChosen->setEnabled(row >= 0);
    m_values->setShown(options[key::ownValues.name].toString());
    m_title->setShown(options[key::title.name].toString());
}

} // namespace lucilia
