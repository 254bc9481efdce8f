#include "core/import/printed/statements/prose.h"

#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"

namespace lucilia {
namespace {

/// A sentence is followed for at most this many characters each way.
constexpr qsizetype reach = 250;

const QString sentenceEnd = R"((?<!\b[Ff]ig|\b[Ee]q|\bal|\be\.g|\bi\.e)[.?!](?=<G>|$)|)"
                            R"(\n(?=\n|[A-Z][a-z]|[-*#] )|[<displayEdge><R>])";

/// Widens `inner` to the nearest match of `end` on either side.
Span widened(const Glyphs& glyphs, Span inner, const QRegularExpression& end)
{
    const qsizetype first = std::max<qsizetype>(0, inner.from - reach);
    Span span{first, std::min(glyphs.text.size(), inner.to + reach)};
    for (const Match& match : end.globalMatch(glyphs[span])) {
        if (first + match.capturedEnd() <= inner.from) {
            span.from = first + match.capturedEnd();
        } else if (first + match.capturedStart() >= inner.to) {
            span.to = first + match.capturedStart();
            break;
        }
    }
    return {afterGap(glyphs, span.from, inner.from), span.to};
}

/// A regular expression for a time other than the start: "t > 20", "after day 30", "every 7 days".
const QString& momentPattern()
{
    static const QString unit = "(?:day|week|month|year|hour|minute|generation|time(?: unit)?)";
    static const QString count = R"((?:<E>?(?:[\d.]+|[Tτ])<E>?|[a-z]+))";
    static const QString pattern =
        R"((?:(?<![\p{L}_{(])t *(?:[<>]=?|=|∈ *[[(]) *(?:0\.0*[1-9]|[1-9nkT]|t_?\{?[1-9a-z]|0 *, *[1-9T])|)"
        R"(\b(?i:after|from|on|at|until|till|before|between|during|since) )" +
        unit + R"(s? <E>?[1-9]|\b(?i:after|every|each|once (?:a|per)|the first) (?:)" + count +
        " )?" + unit + R"(s?\b))";
    return pattern;
}

} // namespace

bool isAside(const Glyphs& glyphs, const Assignment& assignment)
{
    static const QRegularExpression cue =
        patternOf(R"((?i)\b(when|if|setting|case|suppose|from|to|for)<G>*$)");
    static const QRegularExpression root =
        patternOf("^<E>? is (?:not? |an? |the )+(?:root|eigen|sol)");
    constexpr qsizetype reach = 24;
    return glyphs.before(assignment.at, reach).contains(cue) ||
           glyphs.text.mid(assignment.right.to, reach).contains(root);
}

bool isFinding(const Glyphs& glyphs, const Assignment& assignment)
{
    static const QRegularExpression finding = patternOf(
        R"((?i)\b(?:(?<!below the |above the |beyond the |than the )critical (?:time )?(?:delay|lag|value)|bifurcations? (?:occurs?|appears?|arises?|takes place|point|value|at)|stability (?:is lost|switch)|(?:attained|reached) at|los(?:es|s of) (?:its )?stability|correlation (?:is|was|coefficient))(?:(?!\b(?:we|if|with|using|use|take|let|set)\b)[^.;=\d<R>]){0,40}(?<!for )(?<!for <E>)$)");
    static const QRegularExpression property = patternOf(
        R"((?i)\b(?:(?:max|min|larg|small)\w* value|(?!values?|estimates?|choice|default|baseline|size|length|magnitude)\w+) (?:of|for|in|on) <E>?$)");
    static const QRegularExpression compared = patternOf("^<G>*[<>]");
    const QString before = glyphs.before(assignment.at, longestHead);
    const bool isInWords = glyphs[{assignment.at, assignment.right.from}].contains(" is ");
    return !assignment.isStart && !assignment.isInTable &&
           !glyphs.text.mid(assignment.right.to, 4).contains(compared) &&
           (before.contains(finding) || (isInWords && before.contains(property)));
}

bool isForATime(const Glyphs& glyphs, const Assignment& assignment, const QString& after)
{
    static const QString lead = R"((?:\b(?i:for|if|when|while|until|from|after|at)\b[^,;=\p{L}]*)";
    static const QRegularExpression following =
        patternOf(R"(^[^,;=]{0,12}?(?:\b(?:for|if|when|while|until)\b[^,;=\p{L}]*t *<|)" + lead +
                  "|(?!t\\b))" + momentPattern() + ")");
    static const QRegularExpression leading =
        patternOf(lead + "|(?!t\\b))" + momentPattern() + R"([^.;=]{0,40}$)");
    static const QRegularExpression ofRun(R"((?i)\b(?:integrat|simulat|solv|plot|run|show))");
    static const QRegularExpression end = patternOf(sentenceEnd);
    const Span sentence = widened(glyphs, {assignment.at, assignment.right.to}, end);
    return (after.section(end, 0, 0).contains(following) ||
            (!assignment.isInTable && glyphs[{sentence.from, assignment.at}].contains(leading))) &&
           !glyphs[sentence].contains(ofRun);
}

QString unitOfTime(const Glyphs& glyphs, const Assignment& assignment, const QString& after)
{
    static const QRegularExpression unit(
        R"(^[^&,;=]{0,24}?(?<![\p{L}])(?|(ms)|(s)(?:ec(?:ond)?s?)?|(min)(?:ute)?s?|(h)(?:r|our)?s?|(d)(?:ays?)?|(week)s?|(month)s?|(y)(?:r|ears?))(?![\p{L}(_]| *[=<>]))");
    static const QHash<QString, QString> spelt = {{"ms", "millisecond"}, {"s", "second"},
                                                  {"min", "minute"},     {"h", "hour"},
                                                  {"d", "day"},          {"y", "year"}};
    static const QRegularExpression border = patternOf("[&|<wide>]");
    static const QRegularExpression rowEnd = patternOf("[\\n<R>]");
    QStringList places = {after.section(". ", 0, 0).section(" and ", 0, 0)};
    if (assignment.isInTable) {
        const Span row = widened(glyphs, assignment.right, rowEnd);
        places << glyphs[{assignment.right.to, row.to}].section(border, 1, 1)
               << glyphs[{row.from, assignment.right.from}].section(border, -2, -2)
               << glyphs[assignment.head].section('(', 1);
    }
    for (const QString& place : places) {
        const Match time = unit.match(place);
        if (time.hasMatch() &&
            (&place == places.data() || identifierOf(place) != assignment.name)) {
            return spelt.value(time.captured(1), time.captured(1)) + "s";
        }
    }
    return {};
}

QString unitOfTime(const Glyphs& glyphs)
{
    static const QRegularExpression said = patternOf(
        R"(\b[Tt]ime(?: <E>?t<E>?)? (?:(?:is|being|measured|counted|given) )+in ((?:second|minute|hour|day|week|month|year)s))");
    return said.match(glyphs.text).captured(1);
}

Role roleOf(const Glyphs& glyphs, const Assignment& formula)
{
    static const QRegularExpression cue(
        R"((?is)^.*\b(?:(where|with|here|let|defin\w+|denot\w+|writ\w+|set(?:ting)?|tak(?:e|en|ing)|)"
        R"(choose|assum\w+|given by|use|substitut\w+|introduc\w+)|hopf|bifurcat\w+|critical|)"
        R"(solving|gives|yields|hence|thus|therefore|then|get|obtain|find|follows|occurs|)"
        R"((?:un)?stable|stability|if|when)\b)");
    static const QRegularExpression stop = patternOf(R"(\.<G>)");
    const Match match = cue.match(glyphs.before(formula.at, beside).section(stop, -1));
    return !match.hasMatch()      ? Role::Unclear
           : match.hasCaptured(1) ? Role::Definition
                                  : Role::Result;
}

Span clauseAround(const Glyphs& glyphs, Span inner)
{
    static const QRegularExpression end =
        patternOf(R"([[(][-\d., ]+[)\]](*SKIP)(*FAIL)|)" + sentenceEnd +
                  R"(|[,;:](?=<G>)|\b(?:and|with|where|while|whereas)\b)");
    return widened(glyphs, inner, end);
}

std::vector<Span> changesIn(const Glyphs& glyphs)
{
    static const QRegularExpression cue = patternOf(
        momentPattern() +
        R"(|\b(?i:when(?:ever)?|once|if|as soon as) [^.;,]{1,40}?)"
        R"((?:exceeds|reaches|(?:falls|drops|is|rises) (?:below|above)) <E>?\S|)"
        R"(\b(?i:whenever|once|as soon as) [^.;,]{1,20}?[<>]|\bwe (?:halve|double)\b|\breplac\w+ <E><N><E> (?:by|with) )");
    static const QRegularExpression change(
        R"((?i)\b(?:(?:is|are|be|was|were|gets?) (?:\w+ly |then )?(?:(?:halv|doubl|tripl|reduc|)"
        R"(increas|decreas|rais|lower|chang|switch|turn|remov|add|releas|harvest|cull|kill|inject|)"
        R"(introduc|multipli|divid|replac|appli|administer|vaccinat|stopp|start|lift|impos|relax|)"
        R"(dilut)ed|cut|(?:re)?set|given(?! (?:by|in)))|halves?|doubles?|reduces?(?! to)|cuts?|)"
        R"(raises?|lowers|removes?|add|replace|releases?|injects?|jumps?|switch(?:es)? (?:to|on|off|from)|)"
        R"((?:drops|changes|falls|rises) (?:to|by|from)|(?:begins|starts)(?! from| with)|stops|ceases)\b)");
    static const QRegularExpression end = patternOf(sentenceEnd);
    std::vector<Span> sentences;
    for (const Match& match : cue.globalMatch(glyphs.text)) {
        if (!sentences.empty() && match.capturedStart() < sentences.back().to) {
            continue;
        }
        const Span sentence = widened(glyphs, spanOf(match), end);
        if (glyphs[sentence].contains(change)) {
            sentences.push_back(sentence);
        }
    }
    return sentences;
}

std::vector<Span> startsIn(const Glyphs& glyphs)
{
    static const QRegularExpression cue = patternOf(
        R"(\b(?i:initial(?! guess)|histor(?:y|ies)|(?:start|begin)(?:s|ing|ed)? (?:with|at|from)|)"
        R"(introduc\w+ (?:one|a single|(?=\d))|remaining (?=\d))|\b(?:zero|vanish\w*) (?:for|when) <E>?t *<)");
    static const QRegularExpression amount(
        R"(\b(?:zero|vanish\w*|no|none|absent|empty|half|single|one|two|three|four|five|ten|)"
        R"((?:twen|thir|for|fif)ty|hundred|thousand|million|set by the program)\b|)"
        R"(\b(?:at|to|near) (?:the|its|their) [-\w ]{0,20}(?:equilibrium|steady|capacity|baseline)|)"
        R"(\b(?:to|at|are|is) \W?0\b|values \([-\d., ]+\))");
    std::vector<Span> clauses;
    for (const Match& match : cue.globalMatch(glyphs.text)) {
        const Span clause = clauseAround(glyphs, spanOf(match));
        // A cue that is a clause by itself takes the next too: "Initially, 10 are infected."
        const Span words =
            glyphs[clause].trimmed().contains(' ')
                ? clause
                : clauseAround(glyphs, {clause.from, std::min(clause.to + 2, glyphs.text.size())});
        const QString text = glyphs[words];
        if (!text.contains('=') && (text.contains(amount) || !quantitiesIn(text).empty()) &&
            (clauses.empty() || clauses.back().to <= words.from)) {
            clauses.push_back(words);
        }
        // A further clause may give a zero: "It starts with H = 100 and no food."
        static const QRegularExpression lack(R"(^(?:, )?and (?=(?:no|zero) ))");
        if (const qsizetype length = lack.match(glyphs.text.mid(words.to, 12)).capturedLength()) {
            clauses.push_back(clauseAround(glyphs, {words.to + length, words.to + length + 2}));
        }
    }
    return clauses;
}

std::vector<Span> quantitiesIn(const QString& text)
{
    static const QRegularExpression number = patternOf(
        R"((?m)(?:[_^](?:\{[^{}]*\}|\w+)|\p{L}-?\d[\d.]*|(?<!∈ |∈)\[[-\d, ]+\]|\([A-Z]?(?!0\.)\d\d?(?:[-.]\d+)*[a-z]?\)|)"
        R"(\b(?i:fig(?:ure)?|tab(?:le)?|sec(?:tion)?|eqn?|equation|theorem|lemma|example|case|model|)"
        R"(proposition|corollary|remark|system|chapter|appendix|ref|page|pp?|step|part|exercise)s?\.?<G>*[\d.]+|\b(?:19|20)\d\d\b|)"
        R"(^[# ]*\d[\d.]*\)? (?=[A-Z])|^ *\d+ *$|(?:[<>]=? *1|1 *[<>])(?!\.?\d)|[ijk] *= *\d(?:, *\d)*|\(t *- *\d|1 */ *\W?\p{L})"
        R"()(*SKIP)(*FAIL)|(?<![\d.])(?:[1-9]\d*(?:\.\d+)?|0?\.0*[1-9]\d*))");
    std::vector<Span> numbers;
    for (const Match& match : number.globalMatch(text)) {
        numbers.push_back(spanOf(match));
    }
    return numbers;
}

bool isCalledStep(const Glyphs& glyphs, const QString& name)
{
    static const QString step = "(?:Heaviside(?:'s)?|[Uu]nit[ -]step)";
    static const QString link = "(?:(?:is|denotes|being|represents|stands for|the|a|usual) )+";
    static const QRegularExpression naming =
        patternOf(R"((?|(?<![\p{L}\d])(<N>)(?: *\([^()]*\))?<E>? )" + link + "(?=" + step + ")|" +
                  step + R"((?: (?:unit|step|function))*,? <E>?(<N>)(?![\p{L}\d])))");
    for (const Match& match : naming.globalMatch(glyphs.text)) {
        if (identifierOf(match.captured(1)) == name) {
            return true;
        }
    }
    return false;
}

} // namespace lucilia
