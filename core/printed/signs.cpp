#include "core/printed/signs.h"

#include "core/printed/glyphs.h"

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
         {"×", "times"},
         {"/", "div"},
         {"'", "prime"},
         {"<", "le leq leqslant lt ll"},
         {">", "ge geq geqslant gt gg"},
         {"∈", "in"},
         {"≈", "approx simeq"},
         {"≠", "ne neq sim to rightarrow Rightarrow"},
         {"±", "pm mp"},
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
