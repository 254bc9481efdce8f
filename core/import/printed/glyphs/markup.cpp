#include "core/import/printed/glyphs/markup.h"

#include "core/import/printed/glyphs/glyphs.h"
#include "core/import/printed/glyphs/name.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>

namespace lucilia {
namespace {

/// Reduces the lines of a program in Python, R, Julia or MATLAB to the values that they set.
class CodeFilter {
public:
    QString valuesIn(QString line)
    {
        static const QRegularExpression comment(
            R"((?:#|//|%).*|\b(?:np|numpy|math)\.(?!array)|(?<=\d)[_L](?=\d{3}|\b))");
        static const QRegularExpression tuple(
            R"(^\(?([\w ]+(?:,[\w ]+)+)\)? *= *[([]?([-+*/^\de. ]+(?:,[-+*/^\de. ]+)+)[)\]]?;?$)",
            QRegularExpression::UseUnicodePropertiesOption);
        static const QRegularExpression starts(
            R"(^(?:[uxy]_?0|\w*init\w*|hist\w*|h\(p, ?t\)) *(?:=|<-) *(?:lambda t: *)?(?:c|[\w.]*array)?[([]*((?:[-\de. ]+|\w+ *[-*/][-*/\w. ]+)(?:[,;](?:[-\de. ]+| *\w+ *[-*/][-*/\w. ]+))*)[)\]]*;?$)");
        static const QRegularExpression past(
            R"(^ *(?:def |function )?(?:hist\w*|h\(p, ?t\))|\bdde(?:23|sd)\()");
        // The signs // and % start comments in some languages, but divide in others.
        static const QRegularExpression remainder(R"(= *[\w.]+ ?(?://|%) ?\d+(?= *(?:[,;)#]|$)))");
        static const QRegularExpression barePoint(R"((?<=\d)\.(?!\w)| \K\.(?=[/*^]))");
        static const QRegularExpression list(
            R"(^(\w+) *(?:=|<-) *(?:c\(|[([])([-\de. ]+,[-\de., ]+)[)\]];?$)");
        line = line.replace(remainder, "+= 0").remove(comment).replace('\t', ' ').remove(barePoint);
        const QString bare = line.trimmed();
        if (const Match match = tuple.match(bare); match.hasMatch()) {
            return "(" + match.captured(1).trimmed() + ") = (" + match.captured(2).trimmed() + ").";
        }
        if (const Match match = starts.match(bare);
            match.hasMatch() &&
            (!bare.section(' ', 0, 0).contains('0') || bare.contains('[') || bare.contains('('))) {
            return "The initial values (" + match.captured(1).trimmed().replace(';', ',') + ").";
        }
        if (const Match match = list.match(bare); match.hasMatch()) {
            return match.captured(1) + " = (" + match.captured(2) + ").";
        }
        // Arguments that are passed to a solver may override a function's defaults.
        static const QRegularExpression passed(R"(\bf?args *= *\((?=[^()]*\b\d)([^()]*)\))");
        if (const Match match = passed.match(bare); match.hasMatch()) {
            return "args = (" + match.captured(1) + ").";
        }
        const QString items = itemsIn(line);
        return items.isEmpty() && line.contains(past) ? "The history is set by the program."
                                                      : items;
    }

private:
    bool holdsValues() const { return m_brackets.empty() || m_brackets.back(); }

    QString itemsIn(const QString& line)
    {
        static const QRegularExpression item(
            R"(\G *(?:const |@parameters |\w+[.$]|\w+\[(?=["']))?(["']|:?)(\p{L}\w*)["']?(?:\]|: *(?:float|int))? *(=>|<-|[-+*/]?=|:) *((?:[\w.+*/^ -]++|\((?4)\))+)(?=[,;)\]}]|$))",
            QRegularExpression::UseUnicodePropertiesOption);
        static const QRegularExpression call(
            R"(\b(?:log|log10|exp|sqrt)\((*SKIP)(*FAIL)|(?<![\d.])\p{L}\w*[.(])");
        static const QRegularExpression name(R"((?<![\d.])\p{L})");
        // Lists and a function's defaults hold values. Other calls set up a plot or a solver.
        static const QRegularExpression container(
            R"((?:^|[^\w.\])])(?:c|list|dict|Dict|def \w+|LVector|ComponentArray|SimpleNamespace)?\z)");
        static const QRegularExpression ofStarts(R"(^ *(?:[uxy]_?0|\w*(?:ini|state|start)\w*)\b)");
        m_holdsStarts = m_brackets.empty() ? line.contains(ofStarts) : m_holdsStarts;
        QStringList items;
        constexpr qsizetype longestLine = 2000;
        for (qsizetype at = 0; at < std::min(line.size(), longestLine); ++at) {
            const bool mayStart =
                (at == 0 || QStringLiteral(",;([{").contains(line[at - 1])) && holdsValues();
            const Match match = mayStart ? item.match(line, at) : Match();
            const QString value = match.captured(4).trimmed();
            // A formula in a function's body belongs to the program's own equations.
            if (match.hasMatch() && !value.contains(call) && value != match.captured(2) &&
                (match.captured(3) != ":" || match.capturedLength(1) > 0) &&
                (!value.contains(name) || !line.startsWith(' ') || !m_brackets.empty())) {
                items << match.captured(2) + (m_holdsStarts && !m_brackets.empty() ? "(0)" : "") +
                             " = " +
                             (match.captured(3).size() == 2 && match.captured(3)[1] == '=' ? "…"
                                                                                           : value);
            }
            if (depthChange(line[at]) > 0) {
                m_brackets.push_back(holdsValues() &&
                                     line.left(at).right(shortPhrase).contains(container));
            } else if (depthChange(line[at]) < 0 && !m_brackets.empty()) {
                m_brackets.pop_back();
            }
        }
        return items.join(", ") + (items.empty() ? "" : ",");
    }

    /// For each open bracket, whether it and all around it hold lists of values.
    std::vector<bool> m_brackets;
    bool m_holdsStarts = false;
};

QString withoutFences(const QString& source)
{
    static const QRegularExpression fence(R"(^[ >]*(?:```+|~~~+) *\{?\.?([\w@]*)[^`]*$)");
    static const QRegularExpression edge(R"(\$|\\\[|\\begin\{(?:equation|align|gather)\*?\})");
    static const QRegularExpression program(
        R"((?m)^ *(?:import|def|function|using|library|return|#>)\b|\w *<- )");
    static const QStringList ofMath = {"math", "latex", "tex", "katex"};
    static const QStringList ofText = {"", "text", "txt", "plain", "plaintext", "dde", "markdown"};
    QStringList lines = source.split('\n');
    for (qsizetype first = 0; first < lines.size(); ++first) {
        const Match opening = fence.match(lines[first]);
        if (!opening.hasMatch()) {
            continue;
        }
        const QString language = opening.captured(1).toLower();
        qsizetype last = first + 1;
        while (last < lines.size() && !lines[last].contains(fence)) {
            ++last;
        }
        const QString block = lines.mid(first + 1, last - first - 1).join('\n');
        const bool hasEdges = block.contains(edge);
        if (!ofMath.contains(language) && (!ofText.contains(language) || block.contains(program))) {
            CodeFilter filter;
            std::for_each(lines.begin() + first + 1, lines.begin() + last,
                          [&](QString& line) { line = filter.valuesIn(line); });
        }
        lines[first] = ofMath.contains(language) && !hasEdges ? "$$" : "";
        if (last < lines.size()) {
            lines[last] = lines[first];
        }
        first = last;
    }
    return lines.join('\n');
}

void blankMatches(QString& text, const QRegularExpression& pattern)
{
    for (const Match& match : pattern.globalMatch(QString(text))) {
        std::replace_if(
            text.begin() + match.capturedStart(), text.begin() + match.capturedEnd(),
            [](QChar c) { return c != '\n'; }, QChar(' '));
    }
}

/// Rewrites equations for Mathematica or Maple as they would be typed on paper.
QString withoutAlgebraSyntax(QString text)
{
    static const QRegularExpression diff(R"(\b(?:diff\((\w+)\(t\), *t\)|D\[(\w+)\[t\], *t\]))");
    static const QRegularExpression equation(R"((?:'\[t\]|\bD\[\w+\[t\], *t\]) *==)");
    static const QRegularExpression capitalised(
        R"(\\\[(Capital)?(\w+)\]|\b(Exp|Log|Sqrt|Abs|Max|Min|(?:Sin|Cos|Tan)h?)(?=\[)|\b(Pi\b|E(?=\^)))");
    static const QRegularExpression comment(R"(\(\*[\s\S]*?\*\)|\b\w*DSolve\w*\[|[{}])");
    static const std::vector<std::pair<QRegularExpression, QString>> forms = {
        {QRegularExpression(R"(\[t */; *t *<=? *0\] *== *([^,;\n]+))"), "(t) = \\1 for t <= 0"},
        {QRegularExpression("==|:=|->"), "="},
        {QRegularExpression(R"(_(?=[,\]]))"), ""},
        {QRegularExpression(R"(/\.(?!\d))"), ";"},
        {QRegularExpression(R"(\*\^)"), "e"}};
    static const QRegularExpression latex(R"(\$|\\[a-z])");
    const bool isMathematica = text.contains(equation) && !text.contains(latex);
    text.replace(diff, "\\1\\2'(t)");
    if (!isMathematica) {
        return text;
    }
    qsizetype shift = 0;
    for (const Match& match : capitalised.globalMatch(QString(text))) {
        const QString name = match.captured(match.lastCapturedIndex());
        const QString word = match.hasCaptured(1) ? name : name.toLower();
        const QString printed = match.hasCaptured(2) ? symbolFor(word) : word;
        text.replace(match.capturedStart() + shift, match.capturedLength(), printed);
        shift += printed.size() - match.capturedLength();
    }
    blankMatches(text, comment);
    for (const auto& [pattern, replacement] : forms) {
        text.replace(pattern, replacement);
    }
    return text.replace('[', '(').replace(']', ')');
}

} // namespace

QString cellsOf(const QString& source)
{
    const QJsonValue cells = QStringView(source).trimmed().startsWith('{')
                                 ? QJsonDocument::fromJson(source.toUtf8())["cells"]
                                 : QJsonValue();
    QStringList texts;
    for (const QJsonValueConstRef cell : cells.toArray()) {
        const QJsonValue lines = cell.toObject()["source"];
        const QString text = lines.toVariant().toStringList().join("");
        texts << (cell.toObject()["cell_type"] == "code" && !text.startsWith("%%latex")
                      ? "```code\n" + text + "\n```"
                      : text);
    }
    return cells.isArray() ? texts.join("\n\n") : source;
}

QString withoutMarkup(const QString& source)
{
    static const QRegularExpression ofLatex(R"(\\(?:documentclass|section|begin\{document\}))");
    static const QRegularExpression ofMarkdown(R"((?m)^(?:```|#{1,6} |\|))");
    static const QRegularExpression hidden(
        R"(<!--(?:(?!<!--)[\s\S])*?-->|(?<=\])\((?:https?:[^()\s]*|[^()\s]*\.(?:png|jpe?g|svg|gif|pdf|md|html))\)|https?://\S+|</?(?:p|div|span|center|br|table|tbody|thead)(?: +[\w-]+ ?= ?"[^"<>]*")* ?/?>|(?m)^(?:> ?)+|^:(?:label|name|nowrap):.*|<ref\b[^<>/]*>[^<>]*</ref>)");
    static const QString outsideMath = R"((?:\$\$[^$]*+\$\$|\$[^$\n]*+\$)(*SKIP)(*FAIL)|)";
    static const std::vector<std::pair<QRegularExpression, QString>> forms = {
        {QRegularExpression(R"((?|\$`([^`]+)`\$|``((?:(?!'')[^`"\n])+)``))"), "$\\1$"},
        {QRegularExpression(R"((?:\{math\}|:math:)`([^`]+)`)"), "$\\1$"},
        {QRegularExpression("`"), ""},
        {QRegularExpression(R"((?<=\d)\.(?=[eE][-+]?\d| [/*] [\d(]))"), ""},
        // Wikipedia's source.
        {QRegularExpression(R"(<math[^<>]*block[^<>]*>([\s\S]*?)</math>)"), "$$\\1$$"},
        {QRegularExpression("</?math[^<>]*>"), "$"},
        {QRegularExpression(R"((?<![\p{L}\d')}])'{2,3}([^'\n=]{1,60})'{2,3})"), "\\1"},
        {QRegularExpression(R"(\{\{(?:math|mvar)\|(?:1=)?([^{}]*)\}\})"), "$\\1$"},
        // Pandoc's scripts.
        {QRegularExpression(outsideMath + R"((?<=\w)\^([-−]?\d+)\^(?!\w))"), "^{\\1}"},
        {QRegularExpression(outsideMath + R"((?<=\p{L})~(\w{1,3})~(?!\w))"), "_{\\1}"},
        {QRegularExpression(
             outsideMath +
             R"((?<![\w*)^{}])(?|\*\*(?! )([^*\n]+)(?<! )\*\*|\*(\p{L}(?:[\p{L}\d ]{0,30}[\p{L}\d])?)\*|__?(\p{L})__?)(?![\w*]))"),
         "\\1"},
        {QRegularExpression("</?(?:i|b|em|strong|var)>"), ""},
        {QRegularExpression("<sub>([^<>]*)</sub>"), "_{\\1}"},
        {QRegularExpression("<sup>([^<>]*)</sup>"), "^{\\1}"},
        {QRegularExpression("&(?:nbsp|thinsp|emsp);"), " "},
        {QRegularExpression("&amp;"), "&"},
        {QRegularExpression("&minus;"), "-"},
        {QRegularExpression("&(?:times|middot);"), "×"},
        {QRegularExpression("&l[et];"), "<"},
        {QRegularExpression("&g[et];"), ">"},
        {QRegularExpression("&([A-Za-z][a-z]{2,6}|[mn]u|[px]i);"), " \\1 "},
        {QRegularExpression("<tr>|</t[dh]> *(?:<t[dh]>)?"), "|"},
        {QRegularExpression("</tr>|<t[dh]>"), ""}};
    if (source.contains(ofLatex)) {
        return source;
    }
    static const QRegularExpression escapedEdge(R"((?<!\\)\\\\[)\]])");
    QString text = withoutAlgebraSyntax(withoutFences(source));
    blankMatches(text, hidden);
    for (const auto& [pattern, replacement] : forms) {
        text.replace(pattern, replacement);
    }
    // Some sites double the backslash of \(, \), \[ and \].
    if (source.contains(escapedEdge)) {
        static const QRegularExpression doubled(
            R"((?<!\\)\\(\\[()\]]|\\\[(?!-?[\d.]+ *[a-z]{2}\])))");
        text.replace(doubled, "\\1");
    }
    if (source.contains(ofMarkdown) && looksLikeLatex(text)) {
        static const QRegularExpression perCent(outsideMath + R"((?<!\\)%)");
        text.replace(perCent, "\\%");
    }
    return text;
}

} // namespace lucilia
