#include "ui/plot/text/fonts.h"

#include "core/base/input_error.h"
#include "core/base/names.h"

#include <QFontDatabase>
#include <QFontInfo>
#include <QFontMetrics>
#include <QStringList>
#include <utility>

namespace lucilia {
namespace {

thread_local QString chosenFamily;

} // namespace

QFont fontOf(Formula::Kind kind, int size, bool isBold)
{
    static const QStringList ofWords = {"DejaVu Sans", "DejaVu Math TeX Gyre"};
    static const QStringList ofMathematics = {"DejaVu Serif", "DejaVu Math TeX Gyre",
                                              "DejaVu Sans"};
    const bool isWords = kind == Formula::Kind::Words;
    const QStringList& usual = isWords ? ofWords : ofMathematics;
    QFont font(chosenFamily.isEmpty() ? usual : QStringList(chosenFamily) + usual);
    font.setStyleHint(isWords ? QFont::SansSerif : QFont::Serif);
    font.setPixelSize(size);
    font.setItalic(kind == Formula::Kind::Italic);
    font.setBold(isBold);
    // Hinted widths would not scale to paper.
    font.setHintingPreference(QFont::PreferNoHinting);
    return font;
}

FontChoice::FontChoice(const QString& family) : m_before(std::exchange(chosenFamily, family)) {}

FontChoice::~FontChoice()
{
    chosenFamily = m_before;
}

void requireFont(const QString& family)
{
    const QStringList installed = QFontDatabase::families();
    if (installed.empty() || !charactersWithoutFont("a0").isEmpty()) {
        throw std::runtime_error("this machine has no font, so the figure's text cannot be drawn. "
                                 "Install the DejaVu fonts.");
    }
    if (!family.isEmpty() && !QFontDatabase::hasFamily(family)) {
        std::vector<std::string> names;
        std::ranges::transform(installed, std::back_inserter(names), &QString::toStdString);
        const std::string fix = suggestion(family.toStdString(), names);
        // Suggest the font that this machine would substitute, such as Liberation Sans for Arial.
        throw InputError("there is no font " + inQuotes(family.toStdString()), {},
                         fix.empty()
                             ? "The nearest is " +
                                   inQuotes(QFontInfo(QFont(family)).family().toStdString()) + "."
                             : fix);
    }
}

QString charactersWithoutFont(const QString& text)
{
    const QFontMetrics metrics(fontOf(Formula::Kind::Words, 12, false));
    QString lacking;
    for (const char32_t code : text.toUcs4()) {
        const QString character = QString::fromUcs4(&code, 1);
        if (QChar::isPrint(code) && !QChar::isSpace(code) && !lacking.contains(character) &&
            !metrics.inFontUcs4(code)) {
            lacking += character;
        }
    }
    return lacking;
}

} // namespace lucilia
