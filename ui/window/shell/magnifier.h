#pragma once

#include <QObject>

class QMenu;

namespace lucilia {

/// The size of everything on screen. Full screen has a size of its own, which starts as large as
/// leaves the panels their room.
class Magnifier : public QObject {
public:
    explicit Magnifier(QWidget& window);
    ~Magnifier() override;

    void addActionsTo(QMenu& menu);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    /// The factor that is in force.
    double& factor();
    double least() const;
    /// The greatest at which something of this size fits the screen.
    double greatestFor(QSize size) const;
    void step(int direction);
    void apply(double factor);

    QWidget& m_window;
    double m_ofWindow;
    std::optional<double> m_ofFullScreen;
    double m_applied = 1;
};

} // namespace lucilia
