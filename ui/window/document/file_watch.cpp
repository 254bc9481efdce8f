#include "ui/window/document/file_watch.h"

#include "core/study/disk/safekeeping.h"
#include "core/study/disk/seal.h"
#include "core/study/library.h"

#include <QFileInfo>

namespace lucilia {

QByteArray digestAt(const QString& origin)
{
    const QByteArray contents = isBuiltIn(origin) ? QByteArray() : presentContentsOf(origin);
    return contents.isEmpty() ? QByteArray() : digestOf(contents);
}

FileWatch::FileWatch(QObject* parent) : QObject(parent), m_pause(this, 150, [this] { look(); })
{
    // Editors write in several steps, so wait for a pause. Many replace the file, which only a
    // watch on its folder notices.
    for (const auto signal :
         {&QFileSystemWatcher::fileChanged, &QFileSystemWatcher::directoryChanged}) {
        connect(&m_watcher, signal, &m_pause, qOverload<>(&QTimer::start));
    }
}

void FileWatch::watch(const QString& path, const QByteArray& digest)
{
    m_path = path;
    m_digest = digest;
    if (const QStringList watched = m_watcher.files() + m_watcher.directories(); !watched.empty()) {
        m_watcher.removePaths(watched);
    }
    if (!path.isEmpty()) {
        m_watcher.addPaths({path, QFileInfo(path).absolutePath()});
        // The file may have changed before the watch began.
        m_pause.start();
    }
}

void FileWatch::look()
{
    const QByteArray digest = digestAt(m_path);
    if (!digest.isEmpty() && m_watcher.files().empty()) {
        m_watcher.addPath(m_path);
    }
    if (std::exchange(m_digest, digest) != digest) {
        emit changed();
    }
}

} // namespace lucilia
