#pragma once

#include "core/study/study.h"

#include <QLockFile>

namespace lucilia {

/// A copy of unsaved work that survives a crash. It is deleted when its window closes normally.
class Recovery {
public:
    struct Work {
        Study study;
        QString origin;         ///< the name or file that it was opened from
        QByteArray digest = {}; ///< of that file then, so that a later change is not overwritten
    };

    Recovery();
    ~Recovery();

    /// Returns false if the copy could not be written.
    bool keep(const Work& work);
    void discard();

    /// Takes over the latest work left by a program that is no longer running. If an `origin` is
    /// given, only work on that origin is taken.
    std::optional<Work> adopt(const QString& origin);

private:
    QString m_path;
    QLockFile m_lock;
};

} // namespace lucilia
