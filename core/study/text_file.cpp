#include "core/study/text_file.h"

#include "core/model/input_error.h"

#include <QFileInfo>
#include <QSaveFile>
#include <QStringDecoder>

namespace lucilia {
namespace {

QString fromWindows1252(const QByteArray& bytes)
{
    // It differs from Latin-1 only in these 32 places.
    static const QString upper = QStringLiteral("€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ");
    QString text = QString::fromLatin1(bytes);
    for (QChar& character : text) {
        if (const int index = character.unicode() - 0x80; index >= 0 && index < upper.size()) {
            character = upper[index];
        }
    }
    return text;
}

std::optional<QStringConverter::Encoding> wideEncodingOf(const QByteArray& bytes)
{
    if (const auto marked = QStringConverter::encodingForData(bytes)) {
        return marked;
    }
    // Without a mark, the upper bytes of UTF-16 are mostly zero.
    std::array<qsizetype, 2> zeros = {};
    for (qsizetype i = 0; i < bytes.size(); ++i) {
        zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (std::max(zeros[0], zeros[1]) > bytes.size() / 4) {
        return zeros[1] > zeros[0] ? QStringConverter::Utf16LE : QStringConverter::Utf16BE;
    }
    return std::nullopt;
}

} // namespace

QByteArray readFile(const QString& path, qint64 mostBytes)
{
    const std::string name = inQuotes(path.toStdString());
    QFile file(path);
    if (QFileInfo(path).isDir()) {
        throw InputError(name + " is a folder, not a file");
    }
    if (!file.open(QIODevice::ReadOnly)) {
        throw InputError("cannot read " + name + ": " + file.errorString().toStdString());
    }
    QByteArray bytes;
    for (QByteArray piece = file.read(1 << 16); !piece.isEmpty(); piece = file.read(1 << 16)) {
        bytes += piece;
        if (bytes.size() > mostBytes) {
            throw InputError(name + " is larger than the limit of " +
                             std::to_string(mostBytes / 1'000'000) + " MB");
        }
    }
    return bytes;
}

void writeFile(const QString& path, const QByteArray& contents)
{
    QSaveFile file(path);
    if (!file.open(QIODevice::WriteOnly) || file.write(contents) != contents.size() ||
        !file.flush() || !file.commit()) {
        throw InputError("cannot write " + inQuotes(path.toStdString()) + ": " +
                         file.errorString().toStdString());
    }
}

QString decodeText(const QByteArray& bytes)
{
    const auto encoding = wideEncodingOf(bytes);
    QStringDecoder decoder(encoding.value_or(QStringConverter::Utf8),
                           QStringConverter::Flag::Stateless);
    QString text = decoder(bytes);
    if (decoder.hasError() && !encoding) {
        text = fromWindows1252(bytes);
    }
    if (text.contains(QChar(0))) {
        throw InputError("this is not a text file");
    }
    return text.replace("\r\n", "\n").replace('\r', '\n');
}

} // namespace lucilia
