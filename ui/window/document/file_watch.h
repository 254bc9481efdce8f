#pragma once

#include <QFileSystemWatcher>
#include <QTimer>

namespace lucilia {

/// The digest of the file that a study came from. Empty if the origin is a built-in name, or there
/// is nothing in the file.
QByteArray digestAt(const QString& origin);

/// Tells when the contents of a file have changed, or it has gone or come back.
class FileWatch : public QObject {
    Q_OBJECT

public:
    explicit FileWatch(QObject* parent);

    /// With an empty path, none. `digest` is what the file is believed to hold.
    void watch(const QString& path, const QByteArray& digest);
    /// Of the file when it was last looked at.
    const QByteArray& digest() const { return m_digest; }

signals:
    void changed();

private:
    void look();

    QString m_path;
    QByteArray m_digest;
    QFileSystemWatcher m_watcher;
    QTimer m_pause{this};
};

} // namespace lucilia
