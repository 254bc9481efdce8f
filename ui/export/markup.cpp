#include "ui/export/markup.h"
#include "core/text/qt_text.h"

namespace lucilia {

QString htmlOf(const Formula& formula)
{
    QStringList parts;
    for (const Formula& part : formula.parts) {
        parts << htmlOf(part);
    }
    const QString text = toQt(formula.text).toHtmlEscaped();
    // Signs of the class "flat" show only in viewers that cannot stack a fraction by CSS.
    const auto flat = [](const QString& signs) {
        return "<span class=\"flat\">" + signs + "</span>";
    };
    switch (formula.kind) {
    case Formula::Kind::Italic:
        return "<i>" + text + "</i>";
    case Formula::Kind::Scripts:
        return parts[0] + (parts[1].isEmpty() ? "" : "<sub>" + parts[1] + "</sub>") +
               (parts[2].isEmpty() || parts[2].startsWith('*') ? parts[2]
                                                               : "<sup>" + parts[2] + "</sup>");
    case Formula::Kind::Fraction:
        return "<span class=\"fraction\"><span>" + flat("(") + parts[0] + flat(")/(") +
               "</span><span>" + parts[1] + flat(")") + "</span></span>";
    case Formula::Kind::Dotted:
        return parts[0] + "&#8201;′";
    case Formula::Kind::Brackets:
        return "(" + parts[0] + ")";
    default:
        return text + parts.join("");
    }
}

QByteArray withoutControls(QByteArray markup)
{
    const auto byteAt = [&](qsizetype i) { return static_cast<unsigned char>(markup.at(i)); };
    for (qsizetype i = 0; i < markup.size(); ++i) {
        if ((byteAt(i) < ' ' && byteAt(i) != '\n') || byteAt(i) == 0x7F) {
            markup[i] = ' ';
        } else if (i > 0 && byteAt(i - 1) == 0xC2 && byteAt(i) < 0xA0) {
            // U+0080 to U+009F become a no-break space, which has as many bytes.
            markup[i] = '\xA0';
        }
    }
    return markup.replace("\uFFFE", " ").replace("\uFFFF", " ");
}

} // namespace lucilia
