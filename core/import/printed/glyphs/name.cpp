#include "core/import/printed/glyphs/name.h"

#include "core/base/names.h"

namespace lucilia {

const QString& namePattern()
{
    static const QString letter = "[A-Za-zΑ-Ωα-ω]";
    static const QString subscript = R"((?:_(?:\{[^{}]{1,30}\}|[\p{L}\d]{1,20})))";
    static const QString word = QStringLiteral("(?:%1[\\p{L}\\d]{1,24}%2|%3(?:%3|\\d){0,23})")
                                    .arg(glyph::wordStart)
                                    .arg(glyph::wordEnd)
                                    .arg(letter);
    static const QString pattern =
        QStringLiteral("(?:(?:[%1-%2]\\{").arg(glyph::hat).arg(glyph::tilde) + word + subscript +
        "?\\}|" + word + ")(?:" + subscript + R"(|\^\{?\*\}?|\^\{'\}|'){0,3}?(?!_)))";
    return pattern;
}

QString identifierOf(const QString& printed)
{
    static const QRegularExpression notNamed(R"([^\p{L}\d])");
    static const QRegularExpression digits(R"(^\d+$)");
    const auto cleaned = [](QString text) {
        return text.replace('-', 'm').replace('+', 'p').replace(u'∞', "inf").remove(notNamed);
    };
    const QString base = cleaned(printed.section('_', 0, 0));
    const QString subscript = cleaned(printed.section('_', 1));
    QString name = toQt(canonicalName(base.toStdString())) +
                   (subscript.isEmpty() || (subscript.contains(digits) && !base.isEmpty() &&
                                            !base.back().isDigit())
                        ? ""
                        : "_") +
                   toQt(canonicalName(subscript.toStdString()));
    for (const auto& [mark, ending] : {std::pair(glyph::hat, "_hat"),
                                       {glyph::bar, "_bar"},
                                       {glyph::tilde, "_tilde"},
                                       {u'\'', "_prime"},
                                       {u'*', "_star"}}) {
        name += printed.contains(mark) ? ending : "";
    }
    return name;
}

int depthChange(QChar c)
{
    return c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
}

qsizetype endOfBracket(const QString& text, qsizetype at, qsizetype limit)
{
    for (int depth = 0; at < limit;) {
        depth += depthChange(text[at++]);
        if (depth <= 0) {
            break;
        }
    }
    return at;
}

QString symbolFor(const QString& identifier)
{
    return toQt(symbolText(identifier.toStdString()));
}

QString readable(QString glyphs)
{
    static const QRegularExpression marks(
        QStringLiteral("[&\n%1-%2]").arg(glyph::inlineEdge).arg(glyph::cases));
    static const QRegularExpression hidden(QStringLiteral("[%1-%2%3%4]")
                                               .arg(glyph::fraction)
                                               .arg(glyph::tilde)
                                               .arg(glyph::wordStart)
                                               .arg(glyph::wordEnd));
    static const QRegularExpression simple(R"(\{(\p{L}|\d+)\})");
    for (const auto& [accent, mark] : {std::pair(glyph::dot, u'′'),
                                       {glyph::twoDots, u'″'},
                                       {glyph::hat, u'\u0302'},
                                       {glyph::bar, u'\u0304'},
                                       {glyph::tilde, u'\u0303'}}) {
        if (glyphs.contains(accent)) {
            glyphs.replace(QRegularExpression(accent + QString(R"(\{([^{}]*)\})")),
                           "\\1" + QString(mark));
        }
    }
    return glyphs.replace(glyph::unknown + QString(glyph::wordStart), "\\")
        .remove(glyph::matrix)
        .replace("^{*}", "*")
        .replace("}{", "}/{")
        .replace(marks, " ")
        .remove(hidden)
        .replace(glyph::euler, 'e')
        .replace(simple, "\\1")
        .replace('{', '(')
        .replace('}', ')')
        .replace('"', '\'')
        .simplified();
}

QRegularExpression patternOf(QString text)
{
    const QString gap = QStringLiteral("[ \n&%1-%2]").arg(glyph::inlineEdge).arg(glyph::wide);
    text.replace("<G>", gap)
        .replace("<E>", glyph::inlineEdge)
        .replace("<R>", glyph::row)
        .replace("<B>", QStringLiteral("\n%1-%2").arg(glyph::inlineEdge).arg(glyph::row))
        .replace("<U>", glyph::unknown + (glyph::wordStart + QString("[A-Za-z]+")) + glyph::wordEnd)
        .replace("<F>", glyph::fraction)
        .replace("<D>", glyph::dot)
        .replace("<W>", glyph::twoDots)
        .replace("<wide>", glyph::wide)
        .replace("<displayEdge>", glyph::displayEdge)
        .replace("<cases>", glyph::cases)
        .replace("<matrix>", glyph::matrix)
        .replace("<euler>", glyph::euler)
        .replace("<wordStart>", glyph::wordStart)
        .replace("<wordEnd>", glyph::wordEnd);
    return QRegularExpression(text.replace("<N>", namePattern()));
}

} // namespace lucilia
