#include "core/import/printed/expressions/number.h"

#include "core/import/printed/glyphs/name.h"

#include <QRegularExpression>

namespace lucilia {
namespace {

class NumberReader {
public:
    NumberReader(const Glyphs& glyphs, Span span, Span whole, const PrintedToken& before,
                 Reading& reading)
        : m_glyphs(glyphs)
        , m_at(span.from)
        , m_line(glyphs.lines[span.from])
        , m_text(glyphs[{span.from, std::min(span.to, span.from + longest)}])
        , m_whole(whole)
        , m_before(before)
        , m_reading(reading)
    {
    }

    PrintedNumber run()
    {
        readDigits();
        if (!m_before.is('^')) {
            readPowerOfTen();
        }
        if (m_glyphs.isCopied && m_number.length == m_glyphs[m_whole].trimmed().size()) {
            raiseIfMeant();
        }
        return m_number;
    }

private:
    static constexpr qsizetype longest = 60;

    bool isFirst() const { return m_at == m_whole.from; }

    void readDigits()
    {
        static const QRegularExpression grouped(
            R"(^[1-9]\d{0,2}(?:([, ])\d{3})(?:\1\d{3})*(?![\d,])(?:\.\d+)?)");
        static const QRegularExpression plain(R"(^\d*[.,]?\d+|^\d+\.?)");
        static const QRegularExpression raisedPoint(R"(^\d+·(\d+))");
        static const QStringList timeFactors = {"12", "24", "52", "60", "365", "3600"};
        // Inside brackets a comma separates arguments, and is never part of a number.
        const QString before = m_glyphs[{m_whole.from, m_at}];
        const bool isInside = before.count('(') > before.count(')');
        QString digits = plain.match(isInside ? m_text.section(',', 0, 0) : m_text).captured();
        m_number.length = digits.size();
        const QString whole = grouped.match(m_text).captured();
        const Match raised = raisedPoint.match(m_text);
        if (!whole.isEmpty() && !isInside && !m_before.is('^')) {
            const QString thousands = QString(whole).remove(',').remove(' ');
            const bool isDecimal =
                whole == digits &&
                m_reading.askOneOf("comma", "What number is " + whole + "?",
                                   {thousands, QString(whole).replace(',', '.')}, 0, m_line) == 1;
            digits = isDecimal ? whole : thousands;
            m_number.length = whole.size();
        } else if (raised.hasMatch() && isFirst() &&
                   m_reading.askOneOf("point", "What number is " + raised.captured() + "?",
                                      {raised.captured().replace(u'·', '.'), "a product"},
                                      timeFactors.contains(raised.captured(1)) ? 1 : 0,
                                      m_line) == 0) {
            digits = raised.captured().replace(u'·', '.');
            m_number.length = digits.size();
        } else if (digits.contains(',')) {
            m_reading.note(digits + " is read with a decimal comma", m_line);
        }
        m_number.digits = digits.replace(',', '.');
    }

    void readPowerOfTen()
    {
        static const QRegularExpression exponent = patternOf(
            R"(^(?|[eE<euler>]()(\d{1,3})| ?[eE<euler>] ?([-+]) ?(\d{1,3}))(?![\d.]*\p{L}|\.?\d))");
        static const QRegularExpression tenTo(
            R"(^(?:(?: *[×*x] *| +)10)? *\^(?|[{(] *([-+]?) *(\d{1,3}) *[})]|([-+]?)(\d{1,3})(?![\d.])))");
        static const QRegularExpression lost(
            R"(^(?| *[×x] *10 ?(-?) ?([1-9]\d?)| *[×x] *10\((-?)([1-9]\d?)\)|(?: *\* *| +)10 ?(-) ?([1-9]\d?))(?!\.?\d))");
        static const QRegularExpression lostAlone(R"(^ ?(-)([1-9]\d?)(?![\d.]| *[-+×*/(]))");
        const QString after = m_text.mid(m_number.length);
        const auto take = [&](const Match& power, bool isTenAlone) {
            m_number.digits = (isTenAlone ? "1" : m_number.digits) + "e" +
                              QString::number((power.captured(1) + power.captured(2)).toInt());
            m_number.length += power.capturedLength();
        };
        const bool isTen = m_number.digits == "10";
        const bool isRaised = after.trimmed().startsWith('^');
        // In 2E − 3, the E may be a variable.
        if (const Match power = exponent.match(after);
            power.hasMatch() && !(power.captured().contains(' ') &&
                                  m_reading.knows(power.captured().trimmed().left(1)))) {
            take(power, false);
        } else if (const Match ten = tenTo.match(after); ten.hasMatch() && (!isRaised || isTen) &&
                                                         (!m_before.is('/') || m_glyphs.isLatex)) {
            take(ten, isRaised);
        } else if (!m_glyphs.isMath[m_at]) {
            const Match times = lost.match(after);
            const Match alone = lostAlone.match(isTen && isFirst() ? after : QString());
            if (alone.hasMatch() ||
                (times.hasMatch() && (isFirst() || !times.captured().contains('*')))) {
                take(alone.hasMatch() ? alone : times, alone.hasMatch());
                m_reading.note(m_text.left(m_number.length) +
                                   " has lost its raised exponent, and is read as " +
                                   m_number.digits,
                               m_line);
            }
        }
    }

    /// Asks about a lost layout: a PDF copy gives 10⁵ as 105, and ¹⁄₇ as 17 or 71.
    void raiseIfMeant()
    {
        static const QRegularExpression raised(R"(^10(?:[3-9]|1[0-2])$)");
        // An exponent or a small fraction leaves a gap before the next punctuation mark.
        static const QRegularExpression gap(R"(^[ \n][,.;])");
        // Before a word nothing shows that gap. A fraction is likely then only for a rate.
        static const QRegularExpression mayHideGap(R"(^[ \n](?:and\b|per\b|[a-z]+ ?-1))");
        // The 1 of a small fraction comes before or after its divisor.
        static const QRegularExpression stacked(R"(^(?|1([1-9]\d{0,2})|([1-9]\d{0,2})1)$)");
        const QString digits = m_number.digits;
        const QString after = m_glyphs.text.mid(m_at + m_number.length, longest);
        const bool hasGap = after.contains(gap);
        const QString power = "1e" + digits.mid(2);
        if ((digits.contains(raised) || (digits == "102" && hasGap)) &&
            m_reading.ask(digits, "Has " + digits + " lost a raised exponent?",
                          {"yes, it is " + power, "no"}, 0, m_line) == 0) {
            m_number.digits = power;
        } else if (const Match parts = stacked.match(digits);
                   parts.hasMatch() && (hasGap || after.contains(mayHideGap))) {
            const QString fraction = "1/" + parts.captured(1);
            if (m_reading.ask(digits, digits + " may be a fraction that has lost its bar. Is it?",
                              {"no", "yes, it is " + fraction}, 0, m_line) == 1) {
                m_number.digits = QString::number(1 / parts.captured(1).toDouble(), 'g', 17);
            }
        }
    }

    const Glyphs& m_glyphs;
    qsizetype m_at;
    int m_line;
    QString m_text; ///< the text from the number on
    Span m_whole;
    const PrintedToken& m_before;
    Reading& m_reading;
    PrintedNumber m_number;
};

} // namespace

PrintedNumber numberAt(const Glyphs& glyphs, Span span, Span whole, const PrintedToken& before,
                       Reading& reading)
{
    return NumberReader(glyphs, span, whole, before, reading).run();
}

} // namespace lucilia
