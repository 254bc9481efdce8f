#pragma once

#include "core/stability/switches.h"

#include <QSlider>

namespace lucilia {

/// A slider whose track is coloured by what would happen at each value.
class StabilitySlider : public QSlider {
    Q_OBJECT

public:
    explicit StabilitySlider(QWidget* parent = nullptr);

    void setPosition(double value, const Range& range);
    void setStretches(std::vector<Stretch> stretches);
    const std::vector<Stretch>& stretches() const { return m_stretches; }
    /// Where on the track a value lies.
    QPointF pixelOf(double value) const;

    QSize sizeHint() const override { return {200, 31}; }
    QSize minimumSizeHint() const override { return {80, 31}; }

signals:
    void moved(double value);
    void gestureFinished();

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void keyReleaseEvent(QKeyEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    QRectF track() const;
    /// To a round value within `grain` of a fraction of the track.
    void moveTo(double fraction, double grain);
    void jump(int direction);

    double m_value = 0;
    Range m_range;
    std::vector<Stretch> m_stretches;
};

} // namespace lucilia
