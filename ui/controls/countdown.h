#pragma once

#include <QTimer>
#include <functional>

namespace lucilia {

/// A timer that calls `action` once, a fixed time after it was last started.
class Countdown : public QTimer {
public:
    Countdown(QObject* owner, int milliseconds, const std::function<void()>& action) : QTimer(owner)
    {
        setSingleShot(true);
        setInterval(milliseconds);
        connect(this, &QTimer::timeout, owner, action);
    }

    /// Unlike `start`, this does not put off a call that is already due.
    void ensureRunning()
    {
        if (!isActive()) {
            start();
        }
    }
};

} // namespace lucilia
