#pragma once

#include "ui/controls/countdown.h"
#include "ui/window/workspace.h"

#include <QWidget>

class QLabel;
class QPushButton;

namespace lucilia {

class CodeEdit;
class FormulaLabel;
class Highlighter;

/// The model's text beside its typeset equations. The study follows the text as it is typed.
class Editor : public QWidget {
    Q_OBJECT

public:
    explicit Editor(Workspace& workspace);

    /// Passes any pending typing on to the study.
    void flush();

signals:
    /// Signals that the user wants printed equations to be read. If they were pasted, `before` is
    /// the text that they went into.
    void foundPrinted(const QString& source, const QString& before);

private:
    void takeText();
    void showStudy();
    void showProblem();
    void takeOffer();

    Workspace& m_workspace;
    CodeEdit* m_text;
    Highlighter* m_highlighter;
    FormulaLabel* m_equations;
    QLabel* m_problem;
    QPushButton* m_offer;
    Countdown m_pause;
    QString m_known; ///< the text that the study has
    std::shared_ptr<const AnnotatedModel> m_shownModel;
    QStringList m_newNames;
    bool m_seemsPrinted = false;
    /// The values of parameters that have gone from the text, in case they come back.
    std::map<std::string, double> m_formerValues;
};

} // namespace lucilia
