#include "core/study/figure_file.h"

#include "core/study/study_file.h"

#include <QtEndian>

namespace lucilia {
namespace {

const QByteArray prefix = QByteArrayLiteral("lucilia-study:");

/// The text of our compressed chunk, if the file is a PNG that has one.
QByteArray textChunkOf(const QByteArray& file)
{
    const QByteArray start = "zTXt" + studyStampKey.toLatin1() + QByteArray(2, '\0');
    const qsizetype at = file.indexOf(start);
    if (at < 4) {
        return {};
    }
    // Its length stands before its type. Qt wants a guess at the full size before the data.
    const qsizetype length = qFromBigEndian<quint32>(file.constData() + at - 4);
    constexpr qsizetype mostBytes = 1'000'000;
    return length > mostBytes ? QByteArray()
                              : qUncompress(QByteArray("\0\1\0\0", 4) +
                                            file.mid(at + start.size(), length + 4 - start.size()));
}

} // namespace

QString studyStamp(const Study& study)
{
    return QString::fromLatin1(prefix + toJson(study).toBase64() + ';');
}

Study studyInFigure(const QByteArray& file)
{
    const QByteArray text = file.contains(prefix) ? file : textChunkOf(file);
    const qsizetype start = text.indexOf(prefix);
    if (start < 0) {
        throw InputError("this figure carries no study", {},
                         "Only a figure as Lucilia exported it can be opened.");
    }
    const qsizetype first = start + prefix.size();
    return studyFromJson(QByteArray::fromBase64(text.mid(first, text.indexOf(';', first) - first)));
}

} // namespace lucilia
