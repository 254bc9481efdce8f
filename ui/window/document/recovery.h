#pragma once

#include "core/study/study.h"

#include <QLockFile>

namespace lucilia {

/// A copy of unsaved work, which outlives a crash and goes when its window closes in good order.
class Recovery {
public:
    struct Work {
        Study study;
        QString origin;         ///< the name or file that it was opened from
        QByteArray digest = {}; ///< of that file then, so that a later change is not written over
    };

    Recovery();
    ~Recovery();

    /// False if it could not be written.
    bool keep(const Work& work);
    void discard();

    /// Takes over the latest work left by a program that is no longer running. With an `origin`,
    /// only work on that.
    std::optional<Work> adopt(const QString& origin);

private:
    QString m_path;
    QLockFile m_lock;
};

} // namespace lucilia
