#pragma once

#include "ui/controls/countdown.h"

#include <QFileSystemWatcher>

namespace lucilia {

/// The digest of the file that a study came from. It is empty for a built-in name, and for a file
/// that is empty or cannot be read.
QByteArray digestAt(const QString& origin);

/// Signals when a file's contents change, or when the file disappears or comes back.
class FileWatch : public QObject {
    Q_OBJECT

public:
    explicit FileWatch(QObject* parent);

    /// `digest` is that of the contents that the file should have. An empty path stops watching.
    void watch(const QString& path, const QByteArray& digest);
    /// The file's digest when it was last checked.
    const QByteArray& digest() const { return m_digest; }

signals:
    void changed();

private:
    void look();

    QString m_path;
    QByteArray m_digest;
    QFileSystemWatcher m_watcher;
    Countdown m_pause;
};

} // namespace lucilia
