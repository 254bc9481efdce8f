#pragma once

#include "core/model/model.h"

#include <QSet>
#include <QSyntaxHighlighter>

namespace lucilia {

/// Colours a model's text, and knows the words that may stand in it.
class Highlighter : public QSyntaxHighlighter {
public:
    using QSyntaxHighlighter::QSyntaxHighlighter;

    void setModel(const Model& model);
    /// The keywords and the built-in functions.
    static const QStringList& vocabulary();

protected:
    void highlightBlock(const QString& text) override;

private:
    QSet<QString> m_variables;
};

} // namespace lucilia
