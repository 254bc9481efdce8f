#include "ui/editor/highlighter.h"

#include "core/expression/functions.h"
#include "core/language/syntax/parser.h"
#include "ui/plot/theme.h"

#include <QRegularExpression>

namespace lucilia {

const QStringList& Highlighter::vocabulary()
{
    static const QStringList all = [] {
        QStringList found = {"memory", "integral", "solve", "threshold", "from", "inf"};
        std::ranges::transform(keywords(), std::back_inserter(found), toQt);
        for (const auto& [name, function] : builtIns()) {
            found << toQt(name);
        }
        return found;
    }();
    return all;
}

void Highlighter::setModel(const Model& model)
{
    QSet<QString> names;
    for (const Variable& variable : model.variables) {
        names << toQt(variable.name);
    }
    if (std::exchange(m_variables, names) != names) {
        rehighlight();
    }
}

void Highlighter::highlightBlock(const QString& text)
{
    static const QRegularExpression token(
        R"((#.*|"[^"]*"?)|(\d*\.?\d+(?:[eE][-+]?\d+)?)|([\p{L}_][\p{L}\p{N}_]*)|\?)");
    const Theme theme = Theme::current();
    for (const QRegularExpressionMatch& match : token.globalMatch(text)) {
        const QString word = match.captured(3);
        const QChar next = text.mid(match.capturedEnd(), 8).trimmed().append(' ').front();
        QTextCharFormat format;
        if (match.hasCaptured(1)) {
            format.setForeground(theme[Ink::Muted]);
        } else if (match.hasCaptured(2)) {
            format.setForeground(theme[Ink::StableOrbit]);
        } else if (match.captured() == "?") {
            format.setForeground(theme[Ink::Unstable]);
            format.setBackground(theme[Ink::Warm]);
            format.setFontWeight(QFont::Bold);
        } else if (m_variables.contains(word)) {
            format.setForeground(theme[Ink::Stable]);
            format.setFontWeight(QFont::Bold);
        } else if ((std::ranges::count(keywords(), word.toStdString()) > 0 &&
                    match.capturedStart() == 0 && next != '=') ||
                   word == "in") {
            format.setFontWeight(QFont::Bold);
        } else if (next == '(' && vocabulary().contains(word)) {
            format.setForeground(theme[Ink::UnstableOrbit]);
        }
        setFormat(static_cast<int>(match.capturedStart()), static_cast<int>(match.capturedLength()),
                  format);
    }
}

} // namespace lucilia
