#include "core/import/printed/statements/copies.h"

#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"

namespace lucilia {
namespace {

class Mender {
public:
    Mender(Glyphs& glyphs, const Answers& answers, std::vector<Question>& guesses)
        : m_glyphs(glyphs)
        , m_answers(answers)
        , m_guesses(guesses)
    {
    }

    /// Removes the number that a manuscript has before each line.
    void dropLineNumbers()
    {
        static const QRegularExpression number(R"((?m)^ *(\d{1,4})(?= +[^\d\s]))");
        std::vector<std::pair<int, qsizetype>> found;
        for (const Match& match : number.globalMatch(m_glyphs.text)) {
            found.emplace_back(match.captured(1).toInt(), match.capturedStart());
        }
        QSet<qsizetype> counted;
        for (std::size_t i = 2; i < found.size(); ++i) {
            if (found[i].first == found[i - 1].first + 1 &&
                found[i].first == found[i - 2].first + 2 &&
                m_glyphs.lines[found[i].second] - m_glyphs.lines[found[i - 2].second] <= 4) {
                counted << found[i].second << found[i - 1].second << found[i - 2].second;
            }
        }
        rewrite(number, [&](const Match& match) {
            return counted.contains(match.capturedStart()) ? " " : QString();
        });
    }

    /// Rejoins left sides. A PDF gives its lines from the top down, so dx, = and dt lie apart.
    void joinDerivatives()
    {
        static const QString rows = R"(((?:.*\n){1,4}?) *dt *(?=\n|$|\(\d))";
        static const std::vector<std::pair<QRegularExpression, QString>> forms = {
            {patternOf(R"((?m)^ *d(?!t\b) ?(<N>(?: \d)?)(?: ?\(t\))?\n *(?:-+ *)?=)" + rows),
             "%1' =%2"},
            {patternOf(R"((?m)^ *d\n *(?!dt)(<N>(?: \d)?)(?: ?\(t\))? *=)" + rows), "%1' =%2"},
            {patternOf(R"((?m)^ *<D> *=(.*\n) *(<N>) ?\(t\))"), "%2' =%1"},
            {patternOf(R"((?m)^ *(?:'|<D>)\n\s*(<N>)( ?\(t\))? *=)"), "%1'%2 ="},
            {patternOf(R"((\p{L})'\n(\w{1,2})(?= ?\(t| *=))"), "%1%2'"},
            // Pieces of a brace and the system's number may stand between dx and dt.
            {patternOf(
                 R"((?m)^ *(d<N>(?: ?\(t\))?)(?: +\([\d.]+\)\s*|\n(?: *(?:\([\d.]+\))?\n)+) *(dt) *=)"),
             "%1/%2 ="},
            // Word's linear form is (dx)/(dt).
            {patternOf(R"(\((d ?<N>(?: ?\(t\))?)\)/(?|\((dt)\)|(dt)))"), "%1/%2"},
            // The derivative may be one of several terms on a left side.
            {patternOf(R"((\bd(?:2 ?)?<N>(?: ?\(t\))?)\n *(dt(?: ?2)?)(?|\s*(?=[-+] )| (?==)))"),
             "%1/%2 "},
            // The raised script comes before the lowered one.
            {patternOf(R"((\p{L})([2-9n])\n(\d)(?= ?\(t))"), "%1%3%2"},
            {patternOf(R"(([\p{L}\d])\n(\(t[ )]))"), "%1%2"}};
        for (const auto& [pattern, form] : forms) {
            rewrite(pattern, [&, &meant = form](const Match& match) {
                return match.lastCapturedIndex() == 3
                           ? meant.arg(match.captured(1), match.captured(2), match.captured(3))
                           : meant.arg(match.captured(1), match.captured(2));
            });
        }
    }

    /// Some fonts give a prime as a zero, and others as no character at all.
    void restorePrimes()
    {
        static const QRegularExpression lost =
            patternOf(QStringLiteral(R"((?<![\p{L}\d])(\p{L}) ?%1 ?(\d? ?(?:\(t\))? *=))")
                          .arg(glyph::unknown));
        rewrite(lost, [&](const Match& match) {
            return confirms("prime", "Is the character that the copy has lost before = a prime?",
                            match)
                       ? match.captured(1) + "'" + match.captured(2)
                       : match.captured();
        });
        static const QRegularExpression zero(
            R"((?m)(?:^|(?<=[,:] ))[ {]*\K([A-Za-z])(?: ?0 ?|\n0\n?)(\d?)( ?\(t\))?(\s*=)(?=(.*)))");
        static const QRegularExpression number(R"(^ *[-\d.]+ *(?:[,.;]|$| [a-z]{3}))");
        // The 0 was surely a prime if the right side is a formula in the variable itself.
        const auto isSure = [](const Match& match) {
            return match.captured(5).section(',', 0, 0).contains(QRegularExpression(
                       "(?<![A-Za-z]{2})" + match.captured(1) + match.captured(2) +
                       R"((?![a-z]{2}| ?[\d*]| ?\([^t]))")) &&
                   !match.captured(5).contains(number) &&
                   !isProse(match.captured(5).section(',', 0, 0));
        };
        std::vector<qsizetype> sure;
        for (const Match& match : zero.globalMatch(m_glyphs.text)) {
            if (isSure(match) && m_glyphs.isCopied) {
                sure.push_back(match.capturedStart());
            }
        }
        rewrite(zero, [&](const Match& match) {
            constexpr qsizetype sameSystem = 150;
            const auto near = std::ranges::lower_bound(sure, match.capturedStart() - sameSystem);
            const bool isAmongSure =
                near != sure.end() && *near < match.capturedStart() + sameSystem &&
                !match.captured(5).contains(number) && (match.captured(1) != "R" || isSure(match));
            return isAmongSure && (match.hasCaptured(3) ||
                                   confirms("prime", "Is the 0 before = a prime?", match))
                       ? match.captured(1) + match.captured(2) + "'" + match.captured(4)
                       : match.captured();
        });
    }

    /// A line may break in a power of ten, and spaces may stand around a decimal point.
    void joinNumbers()
    {
        static const QRegularExpression times(R"((?<=\d) ?×\n *(?=10))");
        static const QRegularExpression power(
            R"((?|(× ?10)\n *(-?[1-9]\d?)|(= ?10)\n *(-[1-9]\d?))(?![.\d]?\d|\p{L}))");
        static const QRegularExpression point(
            R"((?<![\p{L}\d.])(\d+)( ?)\. (\d++)(?!\.? [A-Z][a-z]|\.\d))");
        rewrite(times, [](const Match&) { return " × "; });
        rewrite(power, [](const Match& match) {
            return match.captured(1) + "^{" + match.captured(2) + "}";
        });
        // A copy that spaces one decimal point spaces them all.
        static const QRegularExpression close(R"((?<![(\d.])\d+\.\d)");
        const bool hasClose = m_glyphs.text.contains(close);
        rewrite(point, [&](const Match& match) {
            const QString number = match.captured(1) + "." + match.captured(3);
            const bool isValue = m_glyphs.before(match.capturedStart(), 3).contains('=');
            return match.capturedLength(2) > 0 ||
                           (isValue && confirms(number, "Is “" + match.captured() + "” one number?",
                                                match, !hasClose || match.captured(1) == '0'))
                       ? number
                       : QString();
        });
    }

    /// A star belongs to its letter if the two have a derivative, or if no factor follows it.
    void raiseStars()
    {
        static const QRegularExpression head = patternOf(
            R"((?|\bd ?(\p{L}) ?\* ?(?:\(t\))? ?[/\n] ?d ?t|(\p{L})\*'|<D>\{(\p{L})\} ?\* ?(?:\(t\))? *=))");
        static const QRegularExpression starred(R"((\p{L})(\}?) ?\*(?!\*)(?=( [-+] | ?[),/])?))");
        QSet<QString> letters;
        for (const Match& match : head.globalMatch(m_glyphs.text)) {
            letters << match.captured(1);
        }
        rewrite(starred, [&](const Match& match) {
            return letters.contains(match.captured(1)) ||
                           (m_glyphs.isCopied && match.capturedLength(3) > 0)
                       ? match.captured(1) + match.captured(2) + "^{*}"
                       : QString();
        });
    }

    /// A left side such as `μ 1 =` shows a name whose subscript stands apart wherever it occurs.
    void joinSpacedNames()
    {
        static const QRegularExpression head(
            R"((?<![\p{L}\d])d?(?|([Α-ω]) (\p{L})|(\p{L}) (\d)|(?<=, |and |where |with )([b-zB-Z]) ([A-Za-z])(?= *= *[\d.]))(?: ?(?:\(t\)|'))* *(?:=|[/\n] ?d ?t))");
        static const QRegularExpression ofVariable("['(/]");
        QSet<QString> names;
        for (const Match& match : head.globalMatch(m_glyphs.text)) {
            // In ε x′ = and ε x(t) =, the ε is a factor.
            if (match.captured(2)[0].isDigit() || !match.captured().contains(ofVariable)) {
                names << match.captured(1) + match.captured(2);
            }
        }
        static const QRegularExpression spaced(
            R"((?<![a-z]{2})(\p{L}) ([\p{L}\d])(?![a-z\d]{2}|\.?\d))");
        rewrite(spaced, [&](const Match& match) {
            static const QRegularExpression time(R"(^ ?(?:\( *t|[/\n] ?d ?t))");
            const bool isVariable = match.captured(2)[0].isLetter() &&
                                    m_glyphs.text.mid(match.capturedEnd(), 6).contains(time);
            return names.contains(match.captured(1) + match.captured(2)) && !isVariable
                       ? match.captured(1) + "_{" + match.captured(2) + "}"
                       : QString();
        });
    }

    /// Restores fractions. A line that follows a sign and has a fragment under it is a numerator.
    void restoreFractions()
    {
        static const QRegularExpression stacked(R"((?<=[-+=(]) *\n+ *([^\n=]+)\n(?= *([^\n=]+)))");
        rewrite(stacked, [&](const Match& match) {
            static const QRegularExpression sum(
                R"(\((?:[^()]++|\([^()]*+\))*+\)(*SKIP)(*FAIL)|[-+])");
            static const QRegularExpression brokenAtSign("[-+,.]\n|\n[-+]");
            const QString above = match.captured(1).trimmed();
            // "(1 − x" over "K" is 1 − x/K, since a fraction alone would need no bracket.
            const bool isLogistic =
                m_glyphs[match.capturedStart() - 1] == '(' && above.startsWith("1 ");
            return !isLogistic && !(above + '\n' + match.captured(2)).contains(brokenAtSign) &&
                           above.contains(sum) && isFragment(above) && isFragment(match.captured(2))
                       ? "\n(" + above + ")\n"
                       : QString();
        });
        static const QRegularExpression ofNumbers(
            R"((?|=\s*(\d{1,2})\n([1-9]\d{0,3})(?= ?[,;] |\s?[,.]\n| and )|)"
            R"(=(?:\s*\n|\s*(?=1\n))(\d{1,2})\s+(?:[,.]\s+)?([1-9]\d{0,3}(?:\.\d+)?)(?= *(?:\n|$))))");
        // The numerator may come before the name.
        static const QRegularExpression early = patternOf(R"((?m)^1\n+(<N> ?=)\n+(?=[1-9]))");
        rewrite(early, [](const Match& match) { return match.captured(1) + "\n1\n"; });
        rewrite(ofNumbers, [&](const Match& match) {
            const QString fraction = match.captured(1) + "/" + match.captured(2);
            return confirms("over" + match.captured(2),
                            "Has the copy lost the bar of " + fraction + "?", match)
                       ? "= " + fraction
                       : match.captured();
        });
    }

    bool lowerSubscripts(const QSet<QString>& variables)
    {
        static const QRegularExpression pair(
            R"((?<![a-z]{2})([A-Za-zΑ-ω]) ?([A-Za-z])(?![a-z]{2}| ?\( *t| ?[/\n] ?d ?t|['_\d]))");
        static const QRegularExpression delay(R"(\( *t *- *\z)");
        static const QRegularExpression valued(R"(^ *= *[\d.])");
        const QString text = m_glyphs.text;
        const auto isPair = [&](const Match& match) {
            return variables.contains(match.captured(2)) &&
                   !variables.contains(identifierOf(match.captured(1))) &&
                   !QStringLiteral("et").contains(match.captured(1)) &&
                   (match.captured(1)[0] > 'z' || match.captured(2)[0].isUpper());
        };
        QSet<QString> names;
        QSet<QString> settled;
        for (qsizetype at = 0; at < text.size(); ++at) {
            const Match match = matchFrom(pair, at);
            at = match.hasMatch() ? match.capturedStart() : text.size();
            if (!match.hasMatch() || !isPair(match)) {
                continue;
            }
            const QString variable = match.captured(2);
            const QString after = text.mid(match.capturedEnd(), longestLine).section('\n', 0, 0);
            const QString before = m_glyphs.before(at, longestLine).section('\n', -1);
            // Nobody writes S S for a square, multiplies a delay by a variable, or leaves out the
            // (t) that the variable has elsewhere in its equation.
            const QString right = (before + " " + after).section('=', 1);
            if (after.contains(valued)) {
                settled << match.captured(1) + variable;
            } else if (after.trimmed().startsWith(variable) || before.contains(delay) ||
                       (before.contains('=') && !isProse(right) &&
                        (right.contains(variable + "(t)") || right.contains(variable + " (t)")))) {
                names << match.captured(1) + variable;
            }
        }
        names -= settled;
        static const QRegularExpression delayed(R"(([A-Za-z]) ?(τ\d?)(?! ?[\p{L}(]| *= *[\d.]))");
        rewrite(delayed, [&](const Match& match) {
            const bool isOfProse =
                m_glyphs[match.capturedStart() - 1].isLower() && match.captured().contains(' ');
            return variables.contains(match.captured(1)) && !isOfProse &&
                           confirms("lowered-tau",
                                    "Is a τ after a variable a subscript, for its delay?", match)
                       ? match.captured(1) + "_{" + match.captured(2) + "}"
                       : QString();
        });
        rewrite(pair, [&](const Match& match) {
            const QString name = match.captured(1) + "_" + match.captured(2);
            return names.contains(match.captured(1) + match.captured(2)) &&
                           confirms(identifierOf(name),
                                    "Is the " + match.captured(2) + " of " + match.captured() +
                                        " a subscript?",
                                    match)
                       ? match.captured(1) + "_{" + match.captured(2) + "}"
                       : QString();
        });
        return m_glyphs.text != text;
    }

private:
    static constexpr qsizetype longestLine = 200;

    /// Replaces each match by what `meant` returns. A null string leaves the match, and the search
    /// resumes one character further on.
    void rewrite(const QRegularExpression& pattern,
                 const std::function<QString(const Match&)>& meant)
    {
        QString text;
        std::vector<int> lines;
        qsizetype done = 0;
        const auto keep = [&](qsizetype end) {
            text += m_glyphs[{done, end}];
            lines.insert(lines.end(), m_glyphs.lines.begin() + done, m_glyphs.lines.begin() + end);
        };
        for (Match match = matchFrom(pattern, 0); match.hasMatch();) {
            const QString replacement = meant(match);
            if (!replacement.isNull()) {
                keep(match.capturedStart());
                text += replacement;
                // Each line of the replacement has the number of the line that it replaces.
                int line = m_glyphs.lines[match.capturedStart()];
                for (const QChar c : replacement) {
                    lines.push_back(std::min(line, m_glyphs.lines[match.capturedEnd()]));
                    line += c == '\n' ? 1 : 0;
                }
                done = match.capturedEnd();
            }
            match = matchFrom(pattern, replacement.isNull() ? match.capturedStart() + 1 : done);
        }
        keep(m_glyphs.text.size());
        lines.push_back(m_glyphs.lines.back());
        m_glyphs.text = text;
        m_glyphs.lines = lines;
        m_glyphs.isMath.assign(lines.size(), false);
    }

    /// Glyphs have no surrogates, so that the text need not be checked again for each match.
    Match matchFrom(const QRegularExpression& pattern, qsizetype at) const
    {
        return pattern.match(m_glyphs.text, at, QRegularExpression::NormalMatch,
                             QRegularExpression::DontCheckSubjectStringMatchOption);
    }

    bool confirms(const QString& id, const QString& text, const Match& place, bool isLikely = true)
    {
        Reading reading{m_answers};
        const int choice = reading.ask(id, text, {"yes", "no"}, isLikely ? 0 : 1,
                                       m_glyphs.lines[place.capturedStart()]);
        m_guesses.push_back(reading.questions[0]);
        return choice == 0;
    }

    Glyphs& m_glyphs;
    const Answers& m_answers;
    std::vector<Question>& m_guesses;
};

} // namespace

Glyphs mendedCopy(Glyphs glyphs, const Answers& answers, std::vector<Question>& guesses)
{
    if (!glyphs.isLatex) {
        Mender mender(glyphs, answers, guesses);
        mender.dropLineNumbers();
        mender.joinNumbers();
        mender.raiseStars();
        mender.joinDerivatives();
        mender.restorePrimes();
        mender.joinSpacedNames();
        if (glyphs.isCopied) {
            mender.restoreFractions();
        }
    }
    return glyphs;
}

bool lowerSubscripts(Glyphs& glyphs, const QSet<QString>& variables, const Answers& answers,
                     std::vector<Question>& guesses)
{
    return glyphs.isCopied && Mender(glyphs, answers, guesses).lowerSubscripts(variables);
}

bool isFragment(const QString& line)
{
    static const QRegularExpression part = patternOf(
        R"(^ *(?:'|<D>|dt\b)|\(t|[-+α-ω]|^ *\p{L}[\p{L}\d]?(?: +\p{L})* *[,.]? *$|\x{FFFD})");
    static const QRegularExpression other = patternOf(
        R"([=<>#:"∈]|[A-Za-z][a-z]{3}|^ *\S+<G>+[\d.]+\b(?! *[-+)])|^ *\([\d.-]+[a-z]?\) *$)");
    return line.contains(part) && !line.contains(other) && !isProse(line);
}

} // namespace lucilia
