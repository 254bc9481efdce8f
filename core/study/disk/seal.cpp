#include "core/study/disk/seal.h"

#include "core/study/format/figure_file.h"

#include <QCryptographicHash>
#include <QDir>
#include <QStandardPaths>

namespace lucilia {
namespace {

using namespace std::string_view_literals;

/// A format with room for a seal, which stands just before the last `anchor` in the file.
struct Room {
    std::string_view start;
    std::string_view anchor;
    /// The seal's text, with # for the digest. It is null for a PNG, whose seal is a chunk.
    const char* form;
};

constexpr std::array rooms = {Room{"\x89PNG", "\0\0\0\0IEND"sv, nullptr},
                              Room{"%PDF", "startxref", "%Lucilia seal #\n"},
                              Room{"<?xml", "</svg>", "<!-- Lucilia seal # -->\n"},
                              Room{"<!DOCTYPE", "</html>", "<!-- Lucilia seal # -->\n"},
                              Room{"\\documentclass", "\\end{document}", "% Lucilia seal #\n"},
                              Room{"{\n", "\n    \"version\"", "\n    \"seal\": \"#\","}};

const Room* roomIn(const QByteArray& file)
{
    const auto* room = std::ranges::find_if(rooms, [&](const Room& each) {
        return file.startsWith(each.start) && file.contains(each.anchor);
    });
    return room == rooms.end() ? nullptr : room;
}

QByteArray digestBy(const QString& command, const QByteArray& contents)
{
    return digestOf(command.toUtf8() + digestOf(contents));
}

QByteArray sealIn(const Room& room, const QByteArray& digest)
{
    return room.form == nullptr ? pngTextChunk("Lucilia seal", digest)
                                : QByteArray(room.form).replace('#', digest);
}

/// The path of the list of seals, which has one digest on each line. Older seals move to a second
/// file, so that neither grows without end.
QString listOfSeals(bool isOlder = false)
{
    return QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) +
           (isOlder ? "/lucilia/seals.old" : "/lucilia/seals");
}

bool isListed(const QByteArray& digest)
{
    return std::ranges::any_of(std::array{false, true}, [&](bool isOlder) {
        QFile list(listOfSeals(isOlder));
        return list.open(QIODevice::ReadOnly) && list.readAll().contains(digest);
    });
}

/// If this fails, the file is later taken for the user's work, which is the safe mistake.
void addToList(const QByteArray& digest)
{
    // Room for about 25,000 seals.
    constexpr qint64 mostBytes = 1'000'000;
    QFile list(listOfSeals());
    if (list.size() > mostBytes) {
        QFile::remove(listOfSeals(true));
        QFile::rename(listOfSeals(), listOfSeals(true));
    }
    if (QDir().mkpath(QFileInfo(list).path()) && list.open(QIODevice::Append)) {
        list.write(digest + '\n');
    }
}

} // namespace

QByteArray digestOf(const QByteArray& contents)
{
    return QCryptographicHash::hash(contents, QCryptographicHash::Blake2b_160).toHex();
}

QByteArray sealed(const QByteArray& contents, const QString& command)
{
    const QByteArray digest = digestBy(command, contents);
    if (const Room* room = roomIn(contents)) {
        return QByteArray(contents).insert(contents.lastIndexOf(room->anchor),
                                           sealIn(*room, digest));
    }
    addToList(digest);
    return contents;
}

Seal sealOn(const QByteArray& file, const QString& command)
{
    const Room* room = roomIn(file);
    if (room == nullptr) {
        return isListed(digestBy(command, file)) ? Seal::Intact : Seal::Missing;
    }
    if (!file.contains("Lucilia seal") && !file.contains("\"seal\": ")) {
        return Seal::Missing;
    }
    const qsizetype length = sealIn(*room, digestOf({})).size();
    const qsizetype start = file.lastIndexOf(room->anchor) - length;
    const bool holds =
        start >= 0 && file.sliced(start, length) ==
                          sealIn(*room, digestBy(command, QByteArray(file).remove(start, length)));
    return holds ? Seal::Intact : Seal::Broken;
}

} // namespace lucilia
