#pragma once

#include "core/import/table/inquiry.h"

#include <QWidget>

class QComboBox;
class QFormLayout;
class QLineEdit;
class QToolButton;

namespace lucilia {

/// The questions about how a table is read. One that the table leaves open is always shown, while
/// those with a guessed answer are shown only on demand.
class DataQuestions : public QWidget {
    Q_OBJECT

public:
    DataQuestions();

    /// The button that shows all questions. The owner places it.
    QToolButton* toggle() const { return m_toggle; }
    /// With `showsUnit`, the question about the unit of time is always shown, as it is for dates.
    void present(const std::vector<TableQuestion>& questions, const TableAnswers& answers,
                 bool showsUnit);

signals:
    /// `answers` holds all answers so far.
    void answered(lucilia::Topic topic, const lucilia::TableAnswers& answers);

private:
    QComboBox* menuFor(const TableQuestion& question);
    void takeGaps();
    void arrange();

    QFormLayout* m_form;
    QToolButton* m_toggle;
    QLineEdit* m_gaps;
    QStringList m_typedGaps;
    std::map<TableAnswers::key_type, QComboBox*> m_menus;
    std::vector<TableQuestion> m_questions;
    TableAnswers m_answers;
    bool m_showsUnit = false;
};

} // namespace lucilia
