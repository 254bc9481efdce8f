#include "ui/window/document/recovery.h"

#include "core/study/disk/file_name.h"
#include "core/study/format/study_file.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

#include <filesystem>

namespace lucilia {
namespace {

QDir folder()
{
    return {QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery"};
}

} // namespace

Recovery::Recovery()
    : m_path(folder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".work"))
    , m_lock(m_path + ".lock")
{
}

Recovery::~Recovery()
{
    // An exception that destroys the window counts as a crash, so the copy is kept.
    if (std::uncaught_exceptions() == 0) {
        discard();
    }
}

bool Recovery::keep(const Work& work)
{
    // QSaveFile is not used, since its wait for the disk would stall the window.
    QFile file(m_path + ".new");
    const QByteArray contents = QByteArray::fromStdString(bytesOfPath(work.origin)).toBase64() +
                                ' ' + work.digest + '\n' + toJson(work.study);
    if (folder().mkpath(".") && (m_lock.isLocked() || m_lock.tryLock(0)) &&
        file.open(QIODevice::WriteOnly) && file.write(contents) == contents.size() &&
        file.flush()) {
        file.close();
        std::error_code error;
        std::filesystem::rename(file.filesystemFileName(), QFile(m_path).filesystemFileName(),
                                error);
        return !error;
    }
    file.remove();
    return false;
}

void Recovery::discard()
{
    if (m_lock.isLocked()) {
        QFile::remove(m_path);
        m_lock.unlock();
    }
}

std::optional<Recovery::Work> Recovery::adopt(const QString& origin)
{
    for (const QFileInfo& left : folder().entryInfoList({"*.work"}, QDir::Files, QDir::Time)) {
        QLockFile owner(left.filePath() + ".lock");
        owner.setStaleLockTime(0);
        QFile file(left.filePath());
        if (!owner.tryLock(0) || !file.open(QIODevice::ReadOnly)) {
            continue;
        }
        const QByteArrayList head = file.readLine().split(' ');
        Work work{{},
                  pathFromBytes(QByteArray::fromBase64(head[0]).toStdString()),
                  head.value(1).trimmed()};
        try {
            work.study = studyFromJson(file.readAll());
            setupOf(work.study);
        } catch (const InputError&) {
            // A newer version may have written it, so leave it for that version.
            continue;
        }
        if (origin.isEmpty() || origin == work.origin) {
            if (keep(work)) {
                file.remove();
            }
            return work;
        }
    }
    return std::nullopt;
}

} // namespace lucilia
