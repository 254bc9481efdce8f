#include "ui/export/embedded_fonts.h"

#include <QRawFont>
#include <QRegularExpression>
#include <QTextLayout>
#include <QtEndian>
#include <hb-subset.h>
#include <memory>

namespace lucilia {
namespace {

template <auto Destroy, typename Object> auto owned(Object* object)
{
    return std::unique_ptr<Object, decltype(Destroy)>(object, Destroy);
}

/// The 16-bit word at an offset in an OpenType table; zero if the table is too short.
int wordOf(const QRawFont& font, const char* table, qsizetype at)
{
    const QByteArray bytes = font.fontTable(table);
    return bytes.size() >= at + 2 ? qFromBigEndian<quint16>(bytes.constData() + at) : 0;
}

/// An OpenType file with only these characters; empty if the font cannot give one.
QByteArray subsetOf(const QRawFont& font, const std::set<char32_t>& characters)
{
    const auto builder = owned<hb_face_destroy>(hb_face_builder_create());
    for (const char* name : {"head", "hhea", "maxp", "OS/2", "name", "post", "cmap", "hmtx", "loca",
                             "glyf", "CFF ", "GDEF", "GPOS", "GSUB"}) {
        if (const QByteArray table = font.fontTable(name); !table.isEmpty()) {
            const auto blob = owned<hb_blob_destroy>(hb_blob_create(
                table.constData(), table.size(), HB_MEMORY_MODE_DUPLICATE, nullptr, nullptr));
            hb_face_builder_add_table(builder.get(), hb_tag_from_string(name, -1), blob.get());
        }
    }
    const auto whole = owned<hb_blob_destroy>(hb_face_reference_blob(builder.get()));
    const auto face = owned<hb_face_destroy>(hb_face_create(whole.get(), 0));
    const auto wanted = owned<hb_subset_input_destroy>(hb_subset_input_create_or_fail());
    if (!wanted) {
        throw std::bad_alloc();
    }
    for (const char32_t code : characters) {
        hb_set_add(hb_subset_input_unicode_set(wanted.get()), code);
    }
    hb_subset_input_set_flags(wanted.get(), HB_SUBSET_FLAGS_NO_HINTING);

    const auto subset = owned<hb_face_destroy>(hb_subset_or_fail(face.get(), wanted.get()));
    if (!subset) {
        return {};
    }
    const auto file = owned<hb_blob_destroy>(hb_face_reference_blob(subset.get()));
    unsigned length = 0;
    const char* data = hb_blob_get_data(file.get(), &length);
    return {data, length};
}

/// A family's name in quotes, without any character that could end them.
QByteArray nameOf(QString family)
{
    static const QRegularExpression special(R"([^\p{L}\p{N} .+-])");
    return '\'' + family.remove(special).toUtf8() + '\'';
}

} // namespace

QByteArray EmbeddedFonts::add(const QFont& font, const QString& text)
{
    // Qt takes each character from the first font that has it.
    QTextLayout layout(text, font);
    layout.beginLayout();
    layout.createLine();
    layout.endLayout();
    QByteArrayList families;
    const QList<uint> codes = text.toUcs4();
    for (const QGlyphRun& run : layout.glyphRuns()) {
        const QString family = run.rawFont().familyName();
        m_used[{family, font.bold(), font.italic()}].insert(codes.begin(), codes.end());
        if (!families.contains(nameOf(family))) {
            families << nameOf(family);
        }
    }
    return families.join(',') + (font.styleHint() == QFont::Serif ? ",serif" : ",sans-serif");
}

void EmbeddedFonts::add(const EmbeddedFonts& others)
{
    for (const auto& [face, codes] : others.m_used) {
        m_used[face].insert(codes.begin(), codes.end());
    }
}

QByteArray EmbeddedFonts::styleSheet() const
{
    // A family without a bold or an italic uses one file for several faces.
    std::map<Face, std::pair<QRawFont, std::set<char32_t>>> files;
    for (const auto& [face, codes] : m_used) {
        const auto& [family, isBold, isItalic] = face;
        const QRawFont font =
            QRawFont::fromFont(QFont(family, 12, isBold ? QFont::Bold : QFont::Normal, isItalic));
        constexpr int styleAt = 44;
        const int style = wordOf(font, "head", styleAt);
        auto& [file, all] = files[{family, (style & 1) != 0, (style & 2) != 0}];
        file = font;
        all.insert(codes.begin(), codes.end());
    }
    QByteArray sheet;
    for (const auto& [face, file] : files) {
        constexpr int licenceAt = 8;
        constexpr int restricted = 2;
        const auto& [family, isBold, isItalic] = face;
        const QByteArray data = (wordOf(file.first, "OS/2", licenceAt) & 0xF) == restricted
                                    ? QByteArray()
                                    : subsetOf(file.first, file.second);
        if (!data.isEmpty()) {
            sheet += "@font-face { font-family: " + nameOf(family) +
                     (isBold ? "; font-weight: bold" : "") +
                     (isItalic ? "; font-style: italic" : "") + "; src: url(data:font/otf;base64," +
                     data.toBase64() + "); }\n";
        }
    }
    return sheet;
}

} // namespace lucilia
