#pragma once

#include <QObject>

class QMenu;

namespace lucilia {

/// Scales everything on screen. Full screen has its own factor, which starts as the largest that
/// still leaves the panels enough room.
class Magnifier : public QObject {
public:
    explicit Magnifier(QWidget& window);
    ~Magnifier() override;

    void addActionsTo(QMenu& menu);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    /// The factor for the present mode, windowed or full screen.
    double& factor();
    double least() const;
    /// The greatest factor at which something of this size fits the screen.
    double greatestFor(QSize size) const;
    void step(int direction);
    void apply(double factor);

    QWidget& m_window;
    double m_ofWindow;
    std::optional<double> m_ofFullScreen;
    double m_applied = 1;
};

} // namespace lucilia
