#include "core/import/printed/statements/assignments.h"

#include "core/base/names.h"
#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"

namespace lucilia {
namespace {

/// A pattern for a name, and its arguments if it has any.
const QString& item()
{
    static const QString pattern = R"((<N>)(?: *\(((?:[^()=]|\( *t *\)){1,40})\))?)";
    return pattern;
}

Assignment assignmentOf(const Match& match, qsizetype at)
{
    // Words in the bracket are a description, as in "mu (death rate)".
    static const QRegularExpression words("[a-z]{3} |^(?!theta)[a-z]{5,}$");
    const QString inside = match.captured(2);
    return inside.contains(words)
               ? Assignment{identifierOf(match.captured(1)), {}, at, {}, readable(inside)}
               : Assignment{
                     identifierOf(match.captured(1)),
                     QString(inside).remove(' ').replace(';', ',').split(',', Qt::SkipEmptyParts),
                     at};
}

/// Whether what stands before a comma is an earlier name of a list, and neither a right side nor
/// a word, as in "In this case, τ = 1, 2".
bool isListed(const Glyphs& glyphs, const Assignment& name)
{
    static const QRegularExpression rightSide = patternOf("=<G>*$");
    static const QRegularExpression typedList(R"((?:^|\n) *(?:[a-z]\w*, *)*[a-z]\z)");
    const qsizetype from = std::max<qsizetype>(0, name.at - longestHead);
    return standsAlone(glyphs, name.at) && !glyphs[{from, name.at}].contains(rightSide) &&
           (glyphs.isLatex ? glyphs.isMath[name.at]
                           : toQt(symbolOf(name.name.toStdString()).base).size() == 1 ||
                                 glyphs[{from, name.at + 1}].contains(typedList));
}

/// Adds the assignments of "a, b = 1, 2" or "a and b are 1 and 2", given the last name and the
/// first value. Returns false if there is only one name or one value.
bool addList(const Glyphs& glyphs, const Assignment& last, Span right,
             std::vector<Assignment>& found)
{
    static const QString comma = "<G>*(?:,<G>*(?:and )?|and )<G>*";
    static const QRegularExpression more = patternOf("^" + comma + R"((?=[\d.]))");
    static const QRegularExpression earlier = patternOf("(?<![\\p{L}\\d])" + item() + comma + "$");
    std::vector<Assignment> names = {last};
    std::vector<Span> values = {right};
    while (true) {
        const qsizetype length = more.match(glyphs.text.mid(values.back().to, 20)).capturedLength();
        const qsizetype from = std::max<qsizetype>(0, names.back().at - shortPhrase);
        const Match name = earlier.match(length > 0 ? glyphs[{from, names.back().at}] : QString());
        if (!name.hasMatch() ||
            !isListed(glyphs, assignmentOf(name, from + name.capturedStart()))) {
            break;
        }
        const qsizetype start = values.back().to + length;
        values.push_back({start, endOfExpression(glyphs, start, glyphs.text.size(), false)});
        names.push_back(assignmentOf(name, from + name.capturedStart()));
    }
    for (std::size_t i = 0; i < names.size() && names.size() > 1; ++i) {
        found.push_back(names[names.size() - 1 - i]);
        found.back().right = values[i];
    }
    return names.size() > 1;
}

/// Adds values that names share, as in "a and b are both 0.5" or "m and p are zero".
void addSharedValues(const Glyphs& glyphs, std::vector<Assignment>& found)
{
    static const QRegularExpression phrase = patternOf(
        R"(((?:<E><N><E>(?:,|,? and) ){1,12}<E><N><E>) (?:are|were) (?:(?:both|all) (?:set to |equal to )?<E>?(?=\.?\d|zero\b)|(?=zero\b)))");
    static const QRegularExpression name = patternOf("<E>(<N>)<E>");
    for (const Match& match : phrase.globalMatch(glyphs.text)) {
        for (const Match& each : name.globalMatch(match.captured(1))) {
            found.push_back({.name = identifierOf(each.captured(1)),
                             .at = match.capturedStart() + each.capturedStart(1),
                             .right = valueFrom(glyphs, match.capturedEnd())});
        }
    }
}

} // namespace

Span valueFrom(const Glyphs& glyphs, qsizetype from)
{
    const qsizetype limit = std::min(glyphs.text.size(), from + longestHead);
    return {from, glyphs.text.mid(from, 4) == "zero" ? from + 4
                                                     : endOfExpression(glyphs, from, limit, false)};
}

bool standsAlone(const Glyphs& glyphs, qsizetype start)
{
    qsizetype at = start - 1;
    while (glyphs[at] == ' ') {
        --at;
    }
    static const QRegularExpression function =
        patternOf(R"((?<!\p{L})(?:log|ln|sin|cos|tan|exp)<wordEnd>?$)");
    if (glyphs[{std::max<qsizetype>(0, at - 5), at + 1}].contains(function)) {
        return false;
    }
    const QChar c = glyphs[at];
    if (c == '{') {
        return !glyphs.isLatex && glyphs[at - 1] != '_';
    }
    if (c == '-' || c == '*' || c == u'×') {
        // At the start of a line, this sign is the bullet of a list.
        return at == 0 || glyphs[at - 1] == '\n';
    }
    const bool isOutside = at < 0 || !glyphs.isMath[at];
    return c.isNull() || isGap(c) || c == glyph::cases || c == glyph::wordEnd ||
           QStringLiteral(",;:=(.|").contains(c) ||
           (isOutside && at < start - 1 &&
            (c.isLetterOrNumber() || QStringLiteral(")]}%").contains(c)));
}

std::vector<Span> itemsOf(const Glyphs& glyphs, Span list)
{
    const qsizetype end = endOfBracket(glyphs.text, list.from, list.to) - 1;
    const bool isClosed = glyphs[end] == ')' || glyphs[end] == ']';
    std::vector<Span> items;
    for (qsizetype from = list.from + 1, to = from; isClosed && from < end; from = ++to) {
        while (to < end && glyphs[to] != ',') {
            to = endOfBracket(glyphs.text, to, end);
        }
        items.push_back({afterGap(glyphs, from, to), to});
    }
    return items;
}

std::vector<Assignment> namesBefore(const Glyphs& glyphs, Span window)
{
    static const QRegularExpression single = patternOf("(?<![\\p{L}\\d])" + item() + "<G>*:?$");
    static const QRegularExpression inverse =
        patternOf(R"((?|1 */ *(<N>)|<F>\{1\}\{(<N>)\}|(<N>)\^\{-1\})<G>*$)");
    static const QRegularExpression tuple =
        patternOf(R"(\(((?:[^(),]++|\([^()]*+\))++(?:,(?:[^(),]++|\([^()]*+\))++)++)\)<G>*$)");
    static const QRegularExpression dotted = patternOf(R"(<D>\{(<N>)\} *\( *([0θs]) *\)<G>*$)");
    static const QRegularExpression each = patternOf("^ *" + item() + " *$");
    const QString text = glyphs[window];
    std::vector<Assignment> names;
    for (const QRegularExpression* form : {&inverse, &dotted, &single, &tuple}) {
        const Match match = form->match(text);
        const qsizetype start = window.from + match.capturedStart();
        if (!match.hasMatch() || !names.empty() || !standsAlone(glyphs, start)) {
            continue;
        }
        for (const QString& part :
             form == &tuple ? match.captured(1).split(',') : QStringList{{}}) {
            names.push_back(assignmentOf(form == &tuple ? each.match(part) : match, start));
            names.back().isInverse = form == &inverse;
            names.back().name += form == &dotted ? "_prime" : "";
        }
    }
    return names;
}

void addAssignments(const Glyphs& glyphs, std::vector<Assignment> names, Span right,
                    std::vector<Assignment>& found)
{
    const bool isTuple = names.size() > 1;
    if (isTuple ? glyphs[right.from] != '(' : addList(glyphs, names[0], right, found)) {
        return;
    }
    const std::vector<Span> rights = isTuple ? itemsOf(glyphs, right) : std::vector{right};
    for (std::size_t i = 0; i < names.size() && names.size() == rights.size(); ++i) {
        Assignment& assignment = names[i];
        assignment.right = rights[i];
        assignment.description += descriptionAt(glyphs, rights[i].to);
        if (!assignment.right.isEmpty() && !assignment.name.isEmpty()) {
            found.push_back(assignment);
        }
    }
}

void addStatedValues(const Glyphs& glyphs, std::vector<Assignment>& found)
{
    static const QString set =
        "(?:set|fixed|equal|taken|chosen|assumed|estimated) (?:to be|to|at|as)";
    static const QString verb =
        "(?:(?:is|was)(?: " + set + ")?|equals|takes? the value|" + set + ")";
    static const QString roughly = "(?: (?:about|approximately|around|roughly))?";
    // Outside mathematics, only a letter with its subscript is surely a name.
    static const QString letter = R"((?:[B-Zb-z]|[Α-ω]\p{L}?)(?:_?\d|_\{?\w+\}?)?)";
    // The second capture is a plural verb, which counts only with a list of names.
    static const QRegularExpression phrase = patternOf(
        "(?m)(?|<E>(?:1/)?(<N>)<E>[),]? (?:" + verb + "|at|of)" + roughly + "|" +
        R"((?<![\p{L}\d_'])()" + letter + ")\\)? " + verb + roughly + "|" +
        R"((?:\b(?:[Ss]et(?:ting)?|[Tt]ake)|\G[\d.]+[^.=]{0,30}?(?:,| and))(?: the(?: [a-z]+){1,5}?)? <E>?(<N>)<E>? to(?: be)?|)" +
        R"((?<![\p{L}\d])(<N>)(?:<G>{0,4}≈|<E>? (take the values|are(?: )" + set + ")?))|" +
        // This matches "r is the rate of growth (0.5 per day)". A bare (2) or (2.1) is a reference.
        R"((?<![\p{L}\d])(<N>)<E>? (?:is|denotes) (?:the|an?) [a-z' -]{3,50}(?:, )" + set +
        R"(| \((?=<E>?(?:0\.\d|\d{3}|(?!1/)[\d.]+[ <E>]*[%/a-z]\S)))|)"
        R"([a-z] \(<E>?(<N>)<E>?\) *:|^[-*×]? *(<N>) *:|^[-*×] +<E>?(<N>)<E>? *[-:] [A-Za-z ]{3,60}[,(:=])[ <E>]{0,4}(?=\.?\d))"
        // A comparison or a case gives no value.
        R"((?![\d.]+[ %<E>-]*(?:times|fold|higher|lower|larger|smaller|greater|less|more|of|if)\b))");
    for (const Match& match : phrase.globalMatch(glyphs.text)) {
        const qsizetype from = match.capturedEnd();
        const bool isInverse = match.captured().mid(1).startsWith("1/");
        const Assignment stated{.name = identifierOf(match.captured(1)),
                                .at = match.capturedStart(1) - (isInverse ? 2 : 0),
                                .right = valueFrom(glyphs, from),
                                .isInverse = isInverse};
        if (standsAlone(glyphs, stated.at) && !addList(glyphs, stated, stated.right, found) &&
            match.captured(2).isEmpty()) {
            found.push_back(stated);
        }
    }
    addSharedValues(glyphs, found);
}

void expandIndices(const Glyphs& glyphs, std::vector<Assignment>& found)
{
    static const QRegularExpression indexed("^(.+?)_?([ijk])$");
    static const QRegularExpression listed(R"(^\p{L}_\{ *(\d) *,(?: *\d *,)* *(\d) *\})");
    static const QRegularExpression range(
        R"((?<![\p{L}_{])([ijk]) *(?:=|∈ *\() *(\d)(?: *,(?: *\d| *…| *\.\.\.))*?(?: *, *(\d|[nN])(?! *,? *(?:\d|…|\.\.))))");
    constexpr int highest = 9;
    std::vector<Assignment> added;
    QSet<qsizetype> ranges;
    for (const Assignment& each : found) {
        const Match name = indexed.match(each.name);
        const QString index = name.captured(2);
        QString stem = name.captured(1);
        std::pair<int, int> limits = {1, 0};
        if (const Match list = listed.match(glyphs.text.mid(each.at, 20)); list.hasMatch()) {
            // If d₁,₂ occurs again nearby, it is an entry of a matrix, and not two names.
            stem = identifierOf(list.captured().left(1));
            const bool isOnce = glyphs[{std::max<qsizetype>(0, each.at - longestExpression),
                                        each.at + longestExpression}]
                                    .count(list.captured()) == 1;
            limits = {list.captured(1).toInt(), isOnce ? list.captured(2).toInt() : 0};
        } else if (name.hasMatch() && symbolFor(stem).size() == 1 &&
                   symbolFor(each.name).size() > 1 &&
                   !glyphs[each.right].contains(
                       QRegularExpression("(?<![a-z])" + index + "|" + index + "(?![a-z])"))) {
            const qsizetype from = std::max<qsizetype>(0, each.at - longestHead);
            for (const Match& match : range.globalMatch(glyphs[{from, each.at + longestHead}])) {
                if (match.captured(1) == index) {
                    limits = {match.captured(2).toInt(),
                              match.captured(3)[0].isDigit() ? match.captured(3).toInt() : highest};
                    ranges << from + match.capturedStart();
                }
            }
        }
        for (int number = limits.first; number <= limits.second; ++number) {
            added.push_back(each);
            added.back().name = stem + QString::number(number);
        }
    }
    std::erase_if(found, [&](const Assignment& each) { return ranges.contains(each.at); });
    found.insert(found.end(), added.begin(), added.end());
}

QString descriptionAt(const Glyphs& glyphs, qsizetype at)
{
    static const QRegularExpression quoted(R"re(^ *"([^"\n]*)")re");
    return quoted.match(glyphs.text.mid(at, longestHead)).captured(1);
}

} // namespace lucilia
