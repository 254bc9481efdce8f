#include "ui/window/data/data_questions.h"

#include "core/import/table/cells.h"
#include "ui/controls/text_label.h"

#include <QComboBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QToolButton>

namespace lucilia {

DataQuestions::DataQuestions()
    : m_form(new QFormLayout(this))
    , m_toggle(quietButton("options", "How the cells, dates, numbers and gaps are read"))
    , m_gaps(new QLineEdit)
{
    m_form->setContentsMargins({});
    m_form->setFieldGrowthPolicy(QFormLayout::FieldsStayAtSizeHint);
    m_form->setVerticalSpacing(3);
    m_toggle->setObjectName("reading options");
    m_toggle->setCheckable(true);
    m_gaps->setObjectName("further gaps");
    m_gaps->setPlaceholderText("such as: 0; lost");
    m_form->addRow("Further cells that are gaps", m_gaps);
    connect(m_toggle, &QToolButton::toggled, this, &DataQuestions::arrange);
    connect(m_gaps, &QLineEdit::textEdited, this, &DataQuestions::takeGaps);
    arrange();
}

void DataQuestions::present(const std::vector<TableQuestion>& questions,
                            const TableAnswers& answers, bool showsUnit)
{
    m_questions = questions;
    m_answers = answers;
    m_showsUnit = showsUnit;
    std::erase_if(m_questions, [&](const TableQuestion& each) {
        return m_typedGaps.contains(each.subject) ||
               (each.options.size() < 2 && !each.guess.isEmpty() &&
                !m_menus.contains({each.topic, each.subject}));
    });
    for (TableQuestion& question : m_questions) {
        QComboBox* menu = menuFor(question);
        menu->clear();
        for (const auto& [word, meaning] : question.options) {
            menu->addItem(meaning, word);
        }
        menu->setCurrentIndex(menu->findData(question.answer));
        // A question that was once open stays in view, so that its answer can be changed.
        question.guess = menu->property("was open").toBool() ? QString() : question.guess;
        menu->setProperty("was open", question.guess.isEmpty());
    }
    arrange();
    for (const TableQuestion& question : m_questions) {
        if (question.answer.isEmpty() && !m_gaps->hasFocus()) {
            menuFor(question)->setFocus();
        }
    }
}

QComboBox* DataQuestions::menuFor(const TableQuestion& question)
{
    const TableAnswers::key_type key(question.topic, question.subject);
    QComboBox*& menu = m_menus[key];
    if (menu == nullptr) {
        const TopicName& name = nameOf(question.topic);
        const QString title = key.second.isEmpty() ? name.title : quoted(key.second) + " is";
        menu = new QComboBox;
        menu->setObjectName((name.flag + (" " + key.second)).trimmed());
        menu->setAccessibleName(title);
        menu->setPlaceholderText("Please choose");
        menu->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        auto* label = new QLabel(title);
        label->setTextFormat(Qt::PlainText);
        m_form->insertRow(static_cast<int>(std::distance(m_menus.begin(), m_menus.find(key))),
                          label, menu);
        connect(menu, &QComboBox::activated, this, [this, key, own = menu] {
            m_answers[key] = own->currentData().toString();
            emit answered(key.first, m_answers);
        });
    }
    return menu;
}

void DataQuestions::takeGaps()
{
    std::ranges::for_each(m_typedGaps,
                          [&](const QString& gap) { m_answers.erase({Topic::Gap, gap}); });
    m_typedGaps.clear();
    for (const QString& part : m_gaps->text().split(';')) {
        if (const QString gap = part.trimmed(); !gap.isEmpty()) {
            m_typedGaps << gap;
            m_answers[{Topic::Gap, gap}] = gap;
        }
    }
    emit answered(Topic::Gap, m_answers);
}

void DataQuestions::arrange()
{
    bool showsAny = m_toggle->isChecked();
    for (const auto& [key, menu] : m_menus) {
        const bool isShown =
            std::ranges::any_of(m_questions, [&, &own = key](const TableQuestion& each) {
                return own == std::pair(each.topic, each.subject) &&
                       (m_toggle->isChecked() || each.guess.isEmpty() ||
                        (each.topic == Topic::Unit && m_showsUnit));
            });
        m_form->setRowVisible(menu, isShown);
        showsAny = showsAny || isShown;
    }
    m_form->setRowVisible(m_gaps, m_toggle->isChecked());
    setVisible(showsAny);
}

} // namespace lucilia
