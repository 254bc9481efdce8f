#include "core/study/format/figure_file.h"

#include "core/study/format/study_file.h"
#include "core/study/library.h"

#include <QtEndian>

#include <zlib.h>

namespace lucilia {
namespace {

const QByteArray keyword = QByteArrayLiteral("Lucilia");
const QByteArray prefix = QByteArrayLiteral("lucilia-study:");

/// A longer study is compressed. A shorter one can be read with Base64 alone.
constexpr qsizetype mostPlainBytes = 500'000;
/// libpng takes no chunk of over 8 million bytes, and libxml2 no text of over 10 million.
constexpr qsizetype mostStampBytes = 7'900'000;

QByteArray bigEndian(std::size_t number)
{
    QByteArray bytes(4, '\0');
    qToBigEndian(static_cast<quint32>(number), bytes.data());
    return bytes;
}

/// Decompresses the zlib stream at the start of `bytes`. qUncompress would not limit its size.
QByteArray unpacked(QByteArrayView bytes)
{
    QByteArray whole(mostStudyBytes, Qt::Uninitialized);
    uLongf length = whole.size();
    if (uncompress(reinterpret_cast<Bytef*>(whole.data()), &length,
                   reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()) != Z_OK) {
        throw InputError("the study in this figure is damaged");
    }
    return whole.first(static_cast<qsizetype>(length));
}

/// The text of our chunk, if the file is a PNG in which that is compressed.
QByteArray compressedChunkOf(const QByteArray& file)
{
    const QByteArray start = "zTXt" + keyword + QByteArray(2, '\0');
    const qsizetype at = file.indexOf(start);
    return at < 0 ? QByteArray() : unpacked(QByteArrayView(file).sliced(at + start.size()));
}

} // namespace

QByteArray withStudy(const QByteArray& figure, const Study& study, Notes& notes)
{
    const QByteArray json = toJson(study);
    // Qt puts the length in four bytes before the stream.
    const QByteArray stamp =
        prefix + (json.size() > mostPlainBytes ? qCompress(json).sliced(4) : json).toBase64() + ';';
    const bool isPng = figure.startsWith("\x89PNG");
    // In a PNG it follows the signature and the header. It is a plain chunk, as Pillow refuses a
    // long compressed one.
    constexpr qsizetype pngHeaderBytes = 33;
    QByteArray stamped =
        isPng ? QByteArray(figure).insert(pngHeaderBytes, pngTextChunk(keyword, stamp))
              : QByteArray(figure).insert(figure.indexOf("<defs>"), "<desc>" + stamp + "</desc>\n");
    if (stamp.size() <= mostStampBytes && std::max(json.size(), stamped.size()) < mostStudyBytes) {
        return stamped;
    }
    notes.add({Note::Kind::Limit, "the figure or its study is too large for the one to carry the "
                                  "other, so save the study by itself"});
    return figure;
}

Study studyInFigure(const QByteArray& file)
{
    const QByteArray text = file.contains(prefix) ? file : compressedChunkOf(file);
    const qsizetype start = text.indexOf(prefix);
    if (start < 0) {
        throw InputError("this figure carries no study", {},
                         "Only a figure as Lucilia exported it can be opened.");
    }
    const qsizetype first = start + prefix.size();
    const QByteArray bytes =
        QByteArray::fromBase64(text.mid(first, text.indexOf(';', first) - first));
    return studyFromJson(bytes.startsWith('{') ? bytes : unpacked(bytes));
}

QByteArray pngTextChunk(const QByteArray& name, const QByteArray& text)
{
    const QByteArray chunk = "tEXt" + name + '\0' + text;
    return bigEndian(chunk.size() - 4) + chunk +
           bigEndian(crc32_z(0, reinterpret_cast<const Bytef*>(chunk.constData()), chunk.size()));
}

} // namespace lucilia
