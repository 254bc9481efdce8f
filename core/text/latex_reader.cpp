#include "core/text/latex_reader.h"

#include "core/base/names.h"
#include "core/import/printed/glyphs/macros.h"
#include "core/language/syntax/expression_parser.h"
#include "core/text/latex.h"
#include "core/text/qt_text.h"

#include <QHash>

namespace lucilia {
namespace {

using Kind = Formula::Kind;

struct Unreadable {};

/// How letters are set.
enum class Type : std::uint8_t { Italic, Upright, Calligraphic };

struct Style {
    Type type = Type::Italic;
    bool isTight = false; ///< in a script, which has no room for spaces
    int depth = 0;
};

Formula upright(const QString& text)
{
    return Formula::upright(text.toStdString());
}

/// The character of a command for a sign or a Greek letter; empty for any other.
QString characterOf(const QString& name)
{
    static const QHash<QString, QString> synonyms = {
        {"leq", "≤"},      {"geq", "≥"},      {"neq", "≠"},       {"rightarrow", "→"},
        {"lt", "<"},       {"gt", ">"},       {"ast", "*"},       {"prime", "′"},
        {"ldots", "…"},    {"dots", "…"},     {"vert", "|"},      {"lvert", "|"},
        {"rvert", "|"},    {"mid", "|"},      {"colon", ":"},     {"{", "{"},
        {"}", "}"},        {"%", "%"},        {"&", "&"},         {"#", "#"},
        {"_", "_"},        {"$", "$"},        {",", "\u2009"},    {":", "\u2009"},
        {";", " "},        {" ", " "},        {"quad", "\u2003"}, {"qquad", "\u2003\u2003"},
        {"leqslant", "≤"}, {"geqslant", "≥"}, {"degree", "°"}};
    if (const QChar sign = latexSigns().key('\\' + name); !sign.isNull()) {
        return sign;
    }
    const QString letter = name.startsWith("var") ? name.mid(3) : name;
    const QString greek = toQt(symbolText(letter.toStdString()));
    return synonyms.value(name, letter.size() > 1 && greek.size() == 1 ? greek : QString());
}

class MathReader {
public:
    MathReader(QString source, Style style) : m_source(std::move(source)), m_style(style)
    {
        if (++m_style.depth > maximumNesting) {
            throw Unreadable();
        }
    }

    Formula read()
    {
        while (m_at < m_source.size()) {
            const QChar c = m_source[m_at];
            if (c == '_' || c == '^') {
                ++m_at;
                addScript(c == '_' ? 1 : 2, within(argument(), m_style.type, true));
            } else if (c == '{') {
                add(within(argument(), m_style.type));
            } else if (c == '\\') {
                const qsizetype start = std::exchange(m_at, endOfCommand(m_source, m_at));
                addCommand(m_source.sliced(start + 1, m_at - start - 1));
            } else if (c == '}') {
                throw Unreadable();
            } else {
                const qsizetype length = c.isHighSurrogate() ? 2 : 1;
                addCharacter(m_source.mid(std::exchange(m_at, m_at + length), length));
            }
        }
        return m_row.parts.size() == 1 ? m_row.parts[0] : m_row;
    }

private:
    /// Reads one argument, and returns it without its braces.
    QString argument()
    {
        while (m_at < m_source.size() && m_source[m_at].isSpace()) {
            ++m_at;
        }
        const qsizetype start = std::exchange(m_at, endOfArgument(m_source, m_at));
        const QString raw = m_source.mid(start, m_at - start);
        if (raw.isEmpty() || (raw.startsWith('{') && !raw.endsWith('}'))) {
            throw Unreadable();
        }
        return raw.startsWith('{') ? raw.mid(1).chopped(1) : raw;
    }

    Formula within(const QString& source, Type type, bool isScript = false) const
    {
        return MathReader(source, {type, m_style.isTight || isScript, m_style.depth}).read();
    }

    void add(Formula part)
    {
        m_row.parts.push_back(std::move(part));
        m_followsOperand = true;
    }

    /// `place` is that of the script among the parts of `Kind::Scripts`.
    void addScript(int place, Formula script)
    {
        if (m_row.parts.empty()) {
            add(Formula());
        }
        Formula& base = m_row.parts.back();
        if (base.kind != Kind::Scripts) {
            base = {Kind::Scripts, {}, {base, Formula(), Formula()}};
        }
        if (!base.parts[place].isEmpty()) {
            throw Unreadable();
        }
        base.parts[place] = std::move(script);
    }

    void addCharacter(const QString& typed)
    {
        static const QHash<QString, QString> printed = {{"-", "−"}, {"'", "′"}, {"~", "\u00a0"}};
        if (typed != " " && typed != "\n" && typed != "\t") {
            addSign(printed.value(typed, typed));
        }
    }

    void addSign(const QString& sign)
    {
        const QChar c = sign.front();
        const bool isRelation = QStringLiteral("=<>≤≥≠≈∼≃≡∝≪≫→←↔⇒∈⊂").contains(c);
        const bool isOperator = m_followsOperand && QStringLiteral("+−±∓×∪∩").contains(c);
        if (!m_style.isTight && (isRelation || isOperator)) {
            m_row = m_row + Formula{Kind::Break} +
                    upright(isRelation ? ' ' + sign + ' ' : "\u2009" + sign + "\u2009");
        } else if (!m_style.isTight && (c == ',' || c == ';')) {
            m_row = m_row + upright(sign + "\u2009") + Formula{Kind::Break};
        } else if (m_style.type == Type::Calligraphic && c >= 'A' && c <= 'Z') {
            add(upright(calligraphic(c)));
        } else {
            // Greek capitals stand upright.
            const bool leans = m_style.type == Type::Italic && c.isLetter() &&
                               !(c.script() == QChar::Script_Greek && c.isUpper());
            addText(leans ? Kind::Italic : Kind::Upright, sign);
        }
        m_followsOperand = !isRelation && !QStringLiteral("+−±∓×([{,;").contains(c);
    }

    /// The digits of a number are one text, and so are the letters of an upright word.
    void addText(Kind kind, const QString& text)
    {
        const auto isPlain = [](char c) {
            return std::isalnum(static_cast<uchar>(c)) != 0 || c == '.';
        };
        const std::string more = text.toStdString();
        if (kind == Kind::Upright && !m_row.parts.empty() && m_row.parts.back().kind == kind &&
            std::ranges::all_of(m_row.parts.back().text + more, isPlain)) {
            m_row.parts.back().text += more;
        } else {
            add({kind, more});
        }
    }

    void addAccent(QChar mark)
    {
        Formula marked = within(argument(), m_style.type);
        Formula& letter = marked.kind == Kind::Scripts ? marked.parts[0] : marked;
        if (letter.text.empty()) {
            throw Unreadable();
        }
        letter.text += QString(mark).toStdString();
        add(std::move(marked));
    }

    void addFunction(const QString& name)
    {
        const QString rest = m_source.mid(m_at, 8).trimmed();
        const bool isClosedUp = rest.isEmpty() || QStringLiteral("(_^").contains(rest.front());
        m_row = m_row + (m_followsOperand ? upright("\u2009") : Formula());
        add(upright(isClosedUp ? name : name + "\u2009"));
    }

    void addCommand(const QString& name)
    {
        static const QHash<QString, QChar> accents = {
            {"hat", u'\u0302'},       {"widehat", u'\u0302'}, {"tilde", u'\u0303'},
            {"widetilde", u'\u0303'}, {"bar", u'\u0304'},     {"overline", u'\u0304'},
            {"dot", u'\u0307'},       {"ddot", u'\u0308'},    {"vec", u'\u20d7'}};
        static const QHash<QString, Type> types = {
            {"mathrm", Type::Upright},       {"mathbf", Type::Upright},
            {"mathsf", Type::Upright},       {"mathbb", Type::Upright},
            {"operatorname", Type::Upright}, {"mathit", Type::Italic},
            {"boldsymbol", Type::Italic},    {"bm", Type::Italic},
            {"mathcal", Type::Calligraphic}, {"mathscr", Type::Calligraphic}};
        static const QStringList functions =
            QStringLiteral("ln log exp sin cos tan cot sec csc sinh "
                           "cosh tanh arcsin arccos arctan min max sup inf lim det arg Re Im")
                .split(' ');
        static const QStringList ofSize = QStringLiteral("left right big Big bigl bigr Bigl Bigr "
                                                         "displaystyle textstyle !")
                                              .split(' ');
        if (accents.contains(name)) {
            addAccent(accents[name]);
        } else if (types.contains(name)) {
            add(within(argument(), types[name]));
        } else if (name == "rm" || name == "cal") {
            m_style.type = name == "rm" ? Type::Upright : Type::Calligraphic;
        } else if (name == "text" || name == "textrm" || name == "mbox" || name == "textit") {
            add({name == "textit" ? Kind::Italic : Kind::Upright, argument().toStdString()});
        } else if (name == "frac" || name == "dfrac" || name == "tfrac") {
            const Formula top = within(argument(), m_style.type);
            add({Kind::Fraction, {}, {top, within(argument(), m_style.type)}});
        } else if (name == "sqrt") {
            const Formula inner = within(argument(), m_style.type);
            add(upright("√") +
                (inner.parts.empty() ? inner : Formula{Kind::Brackets, {}, {inner}}));
        } else if (functions.contains(name)) {
            addFunction(name);
        } else if (const QString sign = characterOf(name); !sign.isEmpty()) {
            addSign(sign);
        } else if (!ofSize.contains(name)) {
            throw Unreadable();
        }
    }

    QString m_source;
    Style m_style;
    qsizetype m_at = 0;
    Formula m_row;
    bool m_followsOperand = false;
};

} // namespace

std::optional<Formula> readLatexMath(const QString& source)
try {
    return MathReader(source, {}).read();
} catch (const Unreadable&) {
    return std::nullopt;
}

} // namespace lucilia
