#include "ui/window/sidebar/history_list.h"

#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"

#include <QFormLayout>

namespace lucilia {

HistoryList::HistoryList(Workspace& workspace) : m_workspace(workspace)
{
    // A very large model gets fields only for its first variables.
    constexpr int mostFields = 40;
    auto* form = new QFormLayout(this);
    form->setContentsMargins({});
    form->setVerticalSpacing(3);
    form->setLabelAlignment(Qt::AlignVCenter);
    for (const Variable& variable : workspace.setup().model->variables) {
        if (!variable.isMemory && sizeOf(m_fields) < mostFields) {
            addField(*form, variable.name);
        }
    }
    QLabel* hint = paragraphLabel({}, QPalette::PlaceholderText);
    hint->setText("For several, type 0.5; 2; 10 or click in a phase portrait.");
    setFontSize(*hint, 11);
    form->addRow(hint);
    refresh();
}

void HistoryList::addField(QFormLayout& form, const std::string& name)
{
    auto* field = new CheckedField(
        "History of " + shownName(name) + ", for t ≤ 0", [this, name](const QString& text) {
            m_workspace.edit("the change of history", [&](Study& study) {
                study.histories.erase(name);
                // Drop the values at t = 0 that came with an orbit or a click, as they belong to
                // the old history.
                std::erase_if(study.histories,
                              [](const auto& entry) { return entry.first.ends_with("(0)"); });
                if (!text.trimmed().isEmpty()) {
                    study.histories[name] = text.toStdString();
                }
            });
        });
    field->setObjectName("history " + toQt(name));
    auto* label = new FormulaLabel(14, false);
    label->setFormulas({Formula::symbol(name) + Formula::upright("(") + Formula::symbol("t") +
                        Formula::upright(") =")});
    form.addRow(label, field);
    m_fields.push_back(field);
}

void HistoryList::refresh()
{
    const HistoryTexts& lists = m_workspace.study().histories;
    for (int i = 0; i < sizeOf(m_fields); ++i) {
        const Variable& variable = m_workspace.setup().model->variables[i];
        const std::optional<DataSet>& given = m_workspace.study().data;
        const bool isData = given && given->givesHistoryOf(variable.name);
        m_fields[i]->setEnabled(!isData);
        m_fields[i]->setShown(isData ? "the data"
                                     : toQt(lists.contains(variable.name) ? lists.at(variable.name)
                                                                          : variable.historyText));
        m_fields[i]->setPlaceholderText(variable.hasInitial
                                            ? "its initial value"
                                            : QString::number(variable.assumedHistory, 'g', 3));
    }
}

} // namespace lucilia
