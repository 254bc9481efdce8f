#pragma once

#include "core/bifurcation/line/switches.h"

#include <QSlider>

namespace lucilia {

/// A slider whose track is coloured by what would happen at each value.
class StabilitySlider : public QSlider {
    Q_OBJECT

public:
    explicit StabilitySlider(std::shared_ptr<const Model> model);

    void setPosition(double value, const Range& range);
    void setRegimes(std::vector<RegimeInterval> regimes);
    /// The confidence interval of a fitted value, which is drawn as a bar on the track.
    struct Interval {
        Range profile;
        Range widened; ///< for correlated residuals

        bool operator==(const Interval&) const = default;
    };
    void setInterval(const std::optional<Interval>& interval);
    const std::optional<Interval>& interval() const { return m_interval; }
    const std::vector<RegimeInterval>& regimes() const { return m_regimes; }
    /// Where on the track a value lies.
    QPointF pixelOf(double value) const;

    /// Chooses which values are written under the track. Switches have priority over the ends.
    void setLabels(bool ofSwitches, bool ofEnds);
    QSize sizeHint() const override { return {200, minimumSizeHint().height()}; }
    QSize minimumSizeHint() const override { return {60, m_isLabelled ? 31 : 19}; }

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
    void paintInterval(QPainter& painter) const;
    /// Moves to a fraction of the track, rounding the value by up to `grain` of the track.
    void moveTo(double fraction, double grain);
    void jump(int direction);

    std::shared_ptr<const Model> m_model;
    bool m_isLabelled = true;
    bool m_showsEnds = false;
    double m_value = 0;
    Range m_range;
    std::vector<RegimeInterval> m_regimes;
    std::optional<Interval> m_interval;
};

} // namespace lucilia
