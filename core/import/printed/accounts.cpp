#include "core/import/printed/accounts.h"

#include "core/import/printed/expressions/parser.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/prose.h"

#include <map>

namespace lucilia {
namespace {

const QRegularExpression& derivativeMark()
{
    static const QRegularExpression mark =
        patternOf(R"(<D>|<W>|'|[{/\n] *d *t\b|<F>\{ *d|^ *d *<N> */ *d)");
    return mark;
}

std::optional<OtherKind> kindOf(const Glyphs& glyphs, const Assignment& assignment)
{
    return otherKindOf(glyphs[{assignment.at, assignment.right.from}]
                           .section('=', 0, 0)
                           .remove(glyph::inlineEdge)
                           .remove('&'),
                       glyphs[assignment.right]);
}

class Accountant {
public:
    Accountant(const Glyphs& glyphs, const PrintedSystem& system, const WrittenSystem& written,
               Reading& reading)
        : m_glyphs(glyphs)
        , m_span(system.span())
        , m_written(written)
        , m_reading(reading)
        , m_used(reading.accounted.begin(), reading.accounted.end())
        , m_isStated(glyphs.text.size())
    {
    }

    void run(const Statements& statements)
    {
        for (const Assignment& each : statements.assignments) {
            if (!m_reading.accounted.contains(each.right.from)) {
                judge(each);
            }
        }
        for (const OtherStatement& each : statements.others) {
            judge(each);
        }
        noteUnreadStarts();
        noteEmptyPast();
        markStatements(statements);
        noteChanges();
        listNumbersInWords();
        noteList();
    }

private:
    /// The most characters of a statement that a note quotes.
    static constexpr qsizetype longestShown = 50;

    /// The text between the equations and a place.
    Span wayTo(qsizetype at) const
    {
        return at < m_span.from ? Span{at, m_span.from} : Span{std::min(at, m_span.to), at};
    }

    /// Whether a place lies beside the equations, with no theorem or proof in between.
    bool isNear(qsizetype at) const
    {
        static const QRegularExpression theory(R"(\b(?:Theorem|Lemma|Proposition|Proof)\b)");
        const Span between = wayTo(at);
        return between.to - between.from < (at < m_span.from ? sameParagraph : beside) &&
               m_glyphs.areInOneSection(between.from, between.to) &&
               !m_glyphs[between].contains(theory);
    }

    /// Whether a place lies in a sentence or a table from which something was taken.
    bool isAmongUsed(qsizetype at) const
    {
        return Span{at - longestHead, at + longestHead}.holdsAnyOf(m_used);
    }

    bool isRelevant(qsizetype at) const { return isNear(at) || isAmongUsed(at); }
    /// Whether a warning quotes something that starts in these words, or right at their end.
    bool hasWarning(Span words) const
    {
        return Span{words.from, words.to + 1}.holdsAnyOf(m_warned);
    }

    bool isInSameDisplay(qsizetype at) const
    {
        const Span between = wayTo(at);
        return m_glyphs.isMath[at] && m_span.distanceTo(at) < sameParagraph &&
               !m_glyphs[between].contains(glyph::displayEdge) &&
               !m_glyphs[between].contains(glyph::inlineEdge) &&
               (m_span.distanceTo(at) > 0 ||
                !m_glyphs[{m_span.from, at}].contains(glyph::displayEdge));
    }

    QString shown(Span span, qsizetype longest = longestShown) const
    {
        static const QRegularExpression lowered(R"(_(\d+))");
        QString text = readable(m_glyphs[span]);
        for (const Match& match : lowered.globalMatch(QString(text))) {
            text.replace(text.indexOf(match.captured()), match.capturedLength(),
                         symbolFor("x" + match.captured(1)).mid(1));
        }
        return text.size() > longest ? text.left(longest) + "…" : text;
    }

    void warn(const QString& statement, qsizetype at, const QString& why)
    {
        // Once there are enough warnings, further statements are only listed.
        m_warned.insert(at);
        if (std::ssize(m_warned) > mostOfAKind) {
            m_listed[at] = statement;
        } else {
            m_reading.note("“" + statement + "” is left out" + why, m_glyphs.lines[at]);
        }
    }

    void judge(const Assignment& assignment)
    {
        static const QRegularExpression ofStart("^(0|[θst]|t_?\\{?0\\}?|-.*)$");
        static const QRegularExpression number(R"((?<![_{\d(\p{L}])\d|∫)");
        const QString& name = assignment.name;
        const QString right = m_glyphs[assignment.right];
        const QString time = assignment.arguments.join(',');
        const bool isBlank = m_written.blanks.contains(name) || m_written.undefined.contains(name);
        const bool isVariable = m_reading.variables.contains(name);
        const bool isOwnRow = isBlank && m_glyphs[assignment.right.from].isDigit() && right != "0";
        const bool isSetting =
            isBlank || isVariable || isNumber(assignment.right) || time.contains(ofStart);
        if (!(isNear(assignment.at) || isOwnRow || (isSetting && isAmongUsed(assignment.at))) ||
            name == "t" || right == symbolFor(name) + "(t)") {
            return;
        }
        const QString statement =
            assignment.isInTable ||
                    !m_glyphs[{assignment.at, assignment.right.from}].contains('=') ||
                    m_glyphs[assignment.at] == '('
                ? symbolFor(name) + (time.isEmpty() ? "" : "(" + readable(time) + ")") + " = " +
                      shown(assignment.right)
                : shown({assignment.at, assignment.right.to});
        if (isBlank && !isAside(m_glyphs, assignment) && (isOwnRow || !right.contains(u'ω'))) {
            warn(statement, assignment.at,
                 ", as it cannot be read as a value or a formula for " + symbolFor(name));
        } else if (right == u'…' && m_written.parameters.contains(name)) {
            warn(statement, assignment.at, ", as the program computes it");
        } else if (isVariable && time.contains('+') && !time.contains(u'Δ')) {
            warn(statement, assignment.at, ". A jump can be added to the model's text as an event");
        } else if (time.contains(ofStart) && right.contains(number) &&
                   (time != "t" || isVariable) &&
                   (isVariable ? m_written.unstarted.contains(name) && right != "0" &&
                                     (time != "t" || isNumber(assignment.right))
                               : m_written.unstarted.size() == m_reading.variables.size() &&
                                     time != "s")) {
            warn(statement, assignment.at, ", as it cannot be read as a start");
            m_hasNotedStart = true;
        } else if (time == "0" && !isVariable && isNumber(assignment.right) && right != "0" &&
                   name[0].isUpper() && !m_reading.functions.contains(name)) {
            warn(statement, assignment.at,
                 ", as the system has no equation for " + symbolFor(name));
        } else if ((isInSameDisplay(assignment.at) || !m_written.hasDelay) &&
                   kindOf(m_glyphs, assignment)) {
            warn(statement, assignment.at, {});
        } else {
            m_listed[assignment.right.from] = statement;
        }
    }

    bool isNumber(Span span) const { return m_glyphs[span.from].isDigit(); }

    void judge(const OtherStatement& other)
    {
        const qsizetype at = other.left.from;
        if (!isNear(at) || m_reading.accounted.contains(other.right.from)) {
            return;
        }
        const QString left = m_glyphs[other.left];
        const QString statement =
            shown(other.left) + " = " + (other.right.isEmpty() ? "…" : shown(other.right));
        // In a PDF copy, only its position shows that a line belongs to the system.
        constexpr qsizetype nextLine = 60;
        const bool isRow = m_glyphs.isLatex ? isInSameDisplay(at)
                                            : m_span.distanceTo(at) < nextLine &&
                                                  m_glyphs[other.right].contains("(t");
        if (isRow || m_written.blanks.contains(identifierOf(left)) ||
            (left.contains(derivativeMark()) && m_span.distanceTo(at) < nextLine)) {
            warn(statement, at, {});
        } else {
            m_listed[at] = statement;
        }
    }

    /// Warns about starting values that are given in words and were not read.
    void noteUnreadStarts()
    {
        for (const Span& words : m_hasNotedStart || m_written.unstarted.empty()
                                     ? std::vector<Span>()
                                     : startsIn(m_glyphs)) {
            if (!Span{words.from, words.to + 1}.holdsAnyOf(m_used) && isRelevant(words.from)) {
                warn(shown(words, 2 * longestShown), words.from,
                     ", as it cannot be read as a start");
            }
        }
    }

    /// Warns if the text says that the past is zero, since an initial value is otherwise taken for
    /// the whole history.
    void noteEmptyPast()
    {
        static const QRegularExpression words = patternOf(
            R"(\b(?:zero|no|none|absent|vanish\w*)\b[^.=;]{0,30}?)"
            R"((?:before<G>+(?:t *= *0|time zero|the start)|(?:for|when)<G>+(?:all<G>+)?t *< *0))");
        for (const Match& match : words.globalMatch(m_glyphs.text)) {
            const Span clause = clauseAround(m_glyphs, spanOf(match));
            if (!m_used.contains(match.capturedStart()) && !m_warned.contains(clause.from) &&
                isRelevant(clause.from)) {
                warn(shown(spanOf(match)), clause.from,
                     ". For a jump at the start, write a history of 0 and an initial value");
            }
        }
    }

    /// Warns about changes during a run, such as "from day 20 on, r is halved".
    void noteChanges()
    {
        for (const Span& sentence : changesIn(m_glyphs)) {
            const Span around{sentence.from - beside, sentence.to + beside};
            if ((isNear(sentence.from) || around.holdsAnyOf(m_used)) && !hasWarning(sentence)) {
                warn(shown(sentence, 2 * longestShown), sentence.from,
                     ". A change can be added to the model's text as an event");
                std::fill(m_isStated.begin() + sentence.from, m_isStated.begin() + sentence.to,
                          true);
            }
        }
    }

    /// Marks the characters that belong to a statement, or to the rest of its row in a table.
    void markStatements(const Statements& statements)
    {
        static const QRegularExpression rowEnd = patternOf("[\\n<R>]|$");
        const auto mark = [&](qsizetype from, qsizetype to) {
            std::fill(m_isStated.begin() + from, m_isStated.begin() + std::max(from, to), true);
        };
        for (const PrintedSystem& system : statements.systems) {
            std::ranges::for_each(system.equations, [&](const PrintedEquation& each) {
                mark(each.whole.from, std::max(each.whole.to, each.leftOut.to));
            });
        }
        for (const Assignment& each : statements.assignments) {
            const QString rest =
                each.isInTable ? m_glyphs.text.mid(each.right.to, longestHead) : "";
            // The middle of a = 2k = 3 is not read.
            const qsizetype sign = m_glyphs[{each.at, each.right.from}].indexOf('=');
            mark(each.at, sign < 0 ? each.right.from : each.at + sign);
            mark(each.factor.from, each.factor.to);
            mark(each.right.from, each.right.to + rest.indexOf(rowEnd));
        }
        for (const OtherStatement& each : statements.others) {
            mark(each.left.from, each.right.to);
        }
    }

    /// Lists the clauses of prose with a number that nothing has used or reported.
    void listNumbersInWords()
    {
        qsizetype done = 0;
        for (const Span& number : quantitiesIn(m_glyphs.text)) {
            if (number.from < done || m_isStated[number.from] || !isRelevant(number.from)) {
                continue;
            }
            const Span clause = clauseAround(m_glyphs, number);
            // A clause that gave a value is already quoted in the note on that value.
            const bool isRead = clause.holdsAnyOf(m_used) && m_glyphs[clause].count('=') < 2;
            if (!isRead && !hasWarning(clause) &&
                std::ranges::any_of(m_glyphs[clause], [](QChar c) { return c.isLetter(); })) {
                m_listed.emplace(clause.from, shown(clause));
            }
            done = clause.to;
        }
    }

    void noteList()
    {
        constexpr qsizetype mostListed = 16;
        QStringList statements;
        Note note{Note::Kind::Limit, {}};
        for (const auto& [at, statement] : m_listed) {
            statements << statement;
            note.place.lines.insert(m_glyphs.lines[at]);
        }
        statements.removeDuplicates();
        const qsizetype more = statements.size() - mostListed;
        note.text = ("also in the text, and left out: " + statements.mid(0, mostListed).join("; ") +
                     (more > 0 ? "; and " + QString::number(more) + " more" : ""))
                        .toStdString();
        if (!statements.empty()) {
            m_reading.notes.add(note);
        }
    }

    const Glyphs& m_glyphs;
    Span m_span;
    const WrittenSystem& m_written;
    Reading& m_reading;
    std::set<qsizetype> m_used;
    std::vector<bool> m_isStated; ///< for each character, whether it is part of a statement
    std::set<qsizetype> m_warned; ///< where the statements start that have a warning
    std::map<qsizetype, QString> m_listed;
    bool m_hasNotedStart = false;
};

} // namespace

void noteWhatIsLeftOut(const Glyphs& glyphs, const Statements& statements,
                       const PrintedSystem& system, const WrittenSystem& written, Reading& reading)
{
    Accountant(glyphs, system, written, reading).run(statements);
}

std::optional<InputError> causeOfNoSystem(const Glyphs& glyphs, const Statements& statements)
{
    static const QRegularExpression loneDivisor = patternOf(R"((?m)^ *dt\b|<D>|<W>)");
    if (const qsizetype at = glyphs.text.indexOf(loneDivisor); at >= 0 && glyphs.isCopied) {
        return InputError(lostLayout, {glyphs.lines[at]}, lostLayoutFix);
    }
    static const QRegularExpression otherSigns(R"( D [^\n]*\p{L}\.t\b[^/\n]{0,12}/)");
    if (const qsizetype at = glyphs.text.indexOf(otherSigns); at >= 0) {
        return InputError("the copy has other characters in the place of signs and brackets, as D "
                          "for = and x.t/ for x(t)",
                          {glyphs.lines[at]}, "Type the equations again.");
    }
    for (const Assignment& each : statements.assignments) {
        if (const std::optional<OtherKind> kind = kindOf(glyphs, each)) {
            return refusalOf(*kind, glyphs.lines[each.at]);
        }
    }
    for (const OtherStatement& each : statements.others) {
        if (const std::optional<OtherKind> kind =
                otherKindOf(glyphs[each.left], glyphs[each.right])) {
            return refusalOf(*kind, glyphs.lines[each.left.from]);
        }
    }
    for (const OtherStatement& each : statements.others) {
        if (equationBefore(glyphs, {each.right.from,
                                    std::min(each.right.to, each.right.from + longestHead)})) {
            return InputError("an equation with its derivative on the right cannot be read here",
                              {glyphs.lines[each.right.from]},
                              "Start it with the derivative, as in dx/dt = …");
        }
        if (glyphs[each.left].contains(derivativeMark()) && glyphs[each.right] != "0") {
            return InputError(
                "the left side “" + readable(glyphs[each.left]).left(60).toStdString() +
                    "” cannot be read",
                {glyphs.lines[each.left.from]}, "Write it as the derivative of one variable by t.");
        }
    }
    return std::nullopt;
}

} // namespace lucilia
