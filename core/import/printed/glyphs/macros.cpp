#include "core/import/printed/glyphs/macros.h"

#include "core/base/input_error.h"

#include <QHash>
#include <QRegularExpression>

namespace lucilia {
namespace {

struct Macro {
    QString body;
    int arguments = 0;
    std::optional<QString> usualFirst = {}; ///< the default, if the first argument is optional
};

QString withoutComments(const QString& latex)
{
    // A % after a digit and before a space or punctuation is more likely a per cent sign.
    static const QRegularExpression comment(
        R"(\\[\\%](*SKIP)(*FAIL)|(?<=\d)%[ ,.)](*SKIP)(*FAIL)|%[^\n]*)");
    QString text = QString(latex).remove(comment);
    for (qsizetype from = text.indexOf("\\iffalse"); from >= 0;
         from = text.indexOf("\\iffalse", from)) {
        static const QRegularExpression close(R"(\\fi\b)");
        const qsizetype to = text.indexOf(close, from);
        for (const qsizetype end = to < 0 ? text.size() : to + 3; from < end; ++from) {
            text[from] = text[from] == '\n' ? '\n' : ' ';
        }
    }
    return text;
}

class Expander {
public:
    /// Predefined macros of the packages `physics`, `derivative`, `diffcoeff`, `siunitx`, `iopart`.
    QHash<QString, Macro> macros = {{"dv", {"\\frac{d^{#1}#2}{d#3}", 3, "1"}},
                                    {"odv", {"\\frac{d#1}{d#2}", 2}},
                                    {"diff", {"\\frac{d^{#1}#2}{d#3}", 3, "1"}},
                                    {"pdv", {"\\frac{\\partial#2}{\\partial#3}", 3, "1"}},
                                    {"dd", {"d"}},
                                    {"rmd", {"d"}},
                                    {"rme", {"\\mathrm{e}"}},
                                    {"abs", {"|#1|", 1}},
                                    {"SI", {"#1\\text{ #2}", 2}},
                                    {"percent", {"\\%"}},
                                    {"num", {"#1", 1}}};

    QString expanded(const QString& text, int depth)
    {
        static const QStringList definers = {"newcommand", "renewcommand", "providecommand", "def",
                                             "DeclareMathOperator"};
        QString result;
        for (qsizetype at = 0; at < text.size();) {
            const qsizetype start = at;
            at = text[at] == '\\' ? endOfCommand(text, at) : at + 1;
            m_line += depth == 0 && text[at - 1] == '\n' ? 1 : 0;
            const QString name =
                text[start] == '\\' ? text.mid(start + 1, at - start - 1) : QString();
            if (definers.contains(name)) {
                define(text, at, name == "DeclareMathOperator");
            } else if (macros.contains(name)) {
                const QString inner =
                    expanded(bodyOf(macros.value(name), text, at, depth), depth + 1);
                // Braces keep the expansion one argument, and apart from the letters beside it.
                result += inner.contains("\\begin") || inner.contains("\\end") ||
                                  inner.contains("\\left") != inner.contains("\\right")
                              ? inner + " "
                              : "{" + inner + "}";
            } else {
                result += QStringView(text).mid(start, at - start);
                continue;
            }
            const auto lines = static_cast<int>(
                depth == 0 ? QStringView(text).mid(start, at - start).count('\n') : 0);
            result += QString(lines, '\n');
            m_line += lines;
        }
        return result;
    }

private:
    static QString argument(const QString& text, qsizetype& at)
    {
        return takeArgument(text, at).replace('\n', ' ');
    }

    static std::optional<QString> optionalArgument(const QString& text, qsizetype& at)
    {
        static const QRegularExpression option(R"(\G *\[([^\]\n]{0,200})\])");
        const QRegularExpressionMatch match = option.match(text.mid(at, 220));
        at += match.capturedLength();
        return match.hasMatch() ? std::optional(match.captured(1)) : std::nullopt;
    }

    void define(const QString& text, qsizetype& at, bool isOperator)
    {
        at += text.mid(at, 1) == "*" ? 1 : 0;
        const QString name = argument(text, at).trimmed().mid(1);
        Macro macro{{}, std::clamp(optionalArgument(text, at).value_or("0").toInt(), 0, 9)};
        macro.usualFirst = optionalArgument(text, at);
        for (; text.mid(at, 1) == "#" && macro.arguments < 9; at = std::min(at + 2, text.size())) {
            ++macro.arguments;
        }
        macro.body = argument(text, at);
        macro.body = isOperator ? "\\operatorname{" + macro.body + "}" : macro.body;
        if (!name.isEmpty()) {
            macros[name] = macro;
        }
    }

    QString bodyOf(const Macro& macro, const QString& text, qsizetype& at, int depth)
    {
        // Far beyond what an author nests.
        constexpr int deepest = 20;
        QStringList arguments;
        if (macro.usualFirst) {
            arguments << optionalArgument(text, at).value_or(*macro.usualFirst);
        }
        while (arguments.size() < macro.arguments) {
            arguments << argument(text, at);
        }
        QString body;
        for (qsizetype i = 0; i < macro.body.size(); ++i) {
            const bool isArgument = macro.body[i] == '#' && i + 1 < macro.body.size();
            body += isArgument ? "{" + arguments.value(macro.body[++i].digitValue() - 1) + "}"
                               : QString(macro.body[i]);
            if (depth >= deepest || body.size() >= m_room) {
                break;
            }
        }
        m_room -= body.size() + 1;
        if (depth >= deepest || m_room <= 0) {
            throw InputError("the macros expand without end, or to more than a million characters",
                             {m_line},
                             "Paste only the equations and the definitions that they use.");
        }
        return body;
    }

    qsizetype m_room = 1'000'000;
    int m_line = 1;
};

} // namespace

qsizetype endOfCommand(const QString& text, qsizetype at)
{
    qsizetype end = at + 1;
    while (end < text.size() && text[end].isLetter() && text[end] <= 'z') {
        ++end;
    }
    return std::min(text.size(), std::max(end, at + 2));
}

qsizetype endOfArgument(const QString& text, qsizetype at)
{
    if (at >= text.size() || text[at] != '{') {
        return at >= text.size() ? text.size() : text[at] == '\\' ? endOfCommand(text, at) : at + 1;
    }
    for (int depth = 0; at < text.size(); ++at) {
        depth += text[at] == '{' ? 1 : text[at] == '}' ? -1 : 0;
        if (depth == 0) {
            return at + 1;
        }
        at += text[at] == '\\' ? 1 : 0;
    }
    return text.size();
}

QString takeArgument(const QString& text, qsizetype& at)
{
    while (at < text.size() && text[at].isSpace()) {
        ++at;
    }
    const qsizetype start = std::exchange(at, endOfArgument(text, at));
    const QString raw = text.mid(start, at - start);
    return raw.startsWith('{') ? raw.mid(1, raw.size() - 2) : raw;
}

QString withoutMacros(const QString& latex)
{
    return Expander().expanded(withoutComments(latex), 0);
}

} // namespace lucilia
