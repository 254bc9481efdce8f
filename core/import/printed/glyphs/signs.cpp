#include "core/import/printed/glyphs/signs.h"

#include "core/import/printed/glyphs/name.h"

#include <QRegularExpression>

namespace lucilia {

QHash<QString, QString> tableOf(const std::vector<std::pair<QString, QString>>& lists)
{
    QHash<QString, QString> table;
    for (const auto& [meaning, names] : lists) {
        std::ranges::for_each(names.split(' '),
                              [&, text = meaning](const QString& name) { table[name] = text; });
    }
    return table;
}

const QHash<QString, QString>& plainCommands()
{
    static const QHash<QString, QString> all = tableOf(
        {{"",
          "! / displaystyle textstyle scriptstyle nonumber notag limits nolimits big Big bigg Bigg "
          "bigl Bigl biggl Biggl bigr Bigr biggr Biggr middle allowbreak mathbf mathcal mathscr "
          "mathsf mathbb mathfrak mathnormal boldsymbol bm mathop mathbin mathrel mathord cal bf "
          "it rm sf mathtt pmb centering noindent qty "
          "ensuremath xspace boxed smash small footnotesize lefteqn shoveleft "
          "shoveright strut relax hfill medskip smallskip displaybreak hline"},
         {" ", ", ; : > thinspace enspace space"},
         {glyph::wide, "quad qquad eqno"},
         {glyph::row, "cr newline tabularnewline"},
         {"(", "{ lbrace"},
         {")", "} rbrace"},
         {"[", "lbrack"},
         {"]", "rbrack"},
         {"|", "| vert lvert rvert mid"},
         {"*", "ast star"},
         {"×", "times texttimes"},
         {"-", "textminus textendash"},
         {"μ", "textmu"},
         {".\n- ", "item"},
         {"/", "div"},
         {"'", "prime"},
         {"<", "le leq leqslant lt ll"},
         {">", "ge geq geqslant gt gg"},
         {"∈", "in"},
         {"≈", "approx simeq"},
         {"≠", "ne neq sim to rightarrow Rightarrow"},
         {"±", "pm mp textpm"},
         {"=", "equiv coloneqq triangleq"},
         {"∞", "infty"},
         {"∫", "int iint"},
         {"∑", "sum prod"},
         {"∂", "partial nabla"},
         {"…", "dots ldots cdots vdots"},
         {";", "forall"},
         {"l", "ell"},
         {"i", "imath"},
         {"Δ", "triangle bigtriangleup"},
         {"‰", "permil textperthousand"},
         {"R", "Re"},
         {"%", "%"},
         {"_", "_"},
         {"and", "&"},
         {"#", "#"},
         {"$", "$"}});
    return all;
}

bool isUprightMath(const QString& argument, bool followsNumber)
{
    static const QRegularExpression command(R"(\\[A-Za-z]+)");
    static const QRegularExpression word(R"([A-Za-z]{3}|[A-Z]{2}-\d|^[eE]-$)");
    static const QRegularExpression unit(R"(^\s|^~|^\\[ ,;]|\^\{?-|/ ?[A-Za-z]|\\mu *[A-Za-z])");
    static const QRegularExpression sign(
        R"([-+=()^_/<>\[\]|']|^[\s\d.,]*\d[\s\d.,]*$|\\(?!(?:rm|bf|it|text\w*|math\w+|quad)\b)[A-Za-z])");
    return argument.contains(sign) && !QString(argument).remove(command).contains(word) &&
           !(followsNumber && argument.contains(unit));
}

QString uprightWord(const QString& argument)
{
    static const QRegularExpression command(R"(\\([A-Za-z]+))");
    static const QRegularExpression sign(R"([^\p{L}\p{N} ])");
    static const QStringList units = {"per", "year", "month",  "week",
                                      "day", "hour", "minute", "second"};
    QString word;
    qsizetype done = 0;
    for (const Match& match : command.globalMatch(argument)) {
        const QString name = match.captured(1);
        const QString letter = symbolFor(name);
        word += argument.mid(done, match.capturedStart() - done) +
                (units.contains(name)                    ? " " + name
                 : name.size() > 1 && letter.size() == 1 ? letter
                                                         : "");
        done = match.capturedEnd();
    }
    return word.append(argument.mid(done)).remove(sign).simplified();
}

QChar usualForm(QChar c)
{
    static const std::vector<std::pair<QChar, QString>> forms = {
        {u'-', "−–—‐‑‒"},
        {u'×', "·⋅∙•"},
        {u'*', "∗⋆"},
        {u'/', "÷∕⁄"},
        {u'\'', "′’´ʹ"},
        {u'<', "≤⩽≪"},
        {u'>', "≥⩾≫"},
        {u'≠', "∼→"},
        {u'(', "〖"},
        {u')', "〗"},
        {u'=', "≡≔"},
        {u'"', "“”"},
        {u' ', "⎧⎨⎩⎪⎫⎬⎭\u200B\u2061\u2062"},
        {glyph::wide, "\t"},
        {u'Δ', "∆△"},
        {u'∂', "∇"},
        {glyph::euler, "ℯⅇ"},
        {u'ε', "ϵ"},
        {u'θ', "ϑ"},
        {u'φ', "ϕ"},
        {u'μ', "µ"},
        {u'ρ', "ϱ"}};
    for (const auto& [usual, others] : forms) {
        if (others.contains(c)) {
            return usual;
        }
    }
    // The pieces of a tall brace, as fonts without Unicode leave them.
    const bool isBracePiece = (c >= u'\uF8F1' && c <= u'\uF8F4') || c == '\x1a';
    return c == '\n'                     ? c
           : c.isSpace() || isBracePiece ? QChar(' ')
           : c.isPrint()                 ? c
                                         : glyph::unknown;
}

QString withWholeNumbers(QString source)
{
    // Scientific WorkPlace parts the decimals of a number.
    static const QRegularExpression parted(
        R"((?:\d\.\d*|\G(?!\A)\d+)\K(?:\\, *)?(?:\\allowbreak *|(?<=,))(?=\d)(?!10\^))");
    if (source.contains("@{.}")) {
        // A table that is aligned at its decimal points has an & for each.
        source.replace(QRegularExpression(R"((?<=\d)&(?=\d))"), ".");
    }
    // Word gives each raised character its own dollars.
    source.remove(parted).remove("}$${}^{");
    return source;
}

QString withCurlyNames(QString source)
{
    for (char letter = 'A'; letter <= 'Z' && source.contains("\\mathcal"); ++letter) {
        const QRegularExpression curly(
            QStringLiteral(R"(\\mathcal(?: +%1|\{ *%1 *\}))").arg(letter));
        const QRegularExpression plain(
            QStringLiteral(R"((?<![A-Z\\_])%1 ?[-+(_'^=}])").arg(letter));
        if (letter != 'R' && source.contains(curly) &&
            QString(source).remove(curly).contains(plain)) {
            source.replace(curly, QStringLiteral("\\mathrm{%1cal}").arg(letter));
        }
    }
    return source;
}

QString withPublishersSigns(QString source)
{
    static const QRegularExpression mark("ð[^Þ\n]{1,30}Þ| ¼ [^\n]* þ |d ?t\\s¼");
    static const QRegularExpression point(R"((?<=\d):(?=\d))");
    static const QRegularExpression dot(R"((?<![\p{L}])(?|(\p{L}) ?_|_ ?(\p{L}))(?=\d? *(?:ð|¼)))");
    if (source.contains(mark)) {
        source.replace(dot, "\\1˙").replace('=', '/').replace(';', ',').replace(point, ".");
        for (const auto& [copied, meant] :
             {std::pair(u'ð', '('), {u'Þ', ')'}, {u'¼', '='}, {u'þ', '+'}, {u'½', '['}}) {
            source.replace(copied, meant);
        }
        // What is left of a slash between spaces is an equals sign of the prose.
        source.replace(" / ", " = ");
    }
    return source;
}

} // namespace lucilia
