#pragma once

#include "ui/plot/layers.h"
#include "ui/plot/readout.h"

#include <QWidget>

#include <memory>

namespace lucilia {

/// Draws a figure's plots, on screen or on paper. QCustomPlot supplies the axes, their ticks and
/// the buffered layers that let the handle move without redrawing the rest.
class Canvas {
public:
    explicit Canvas(QWidget* parent = nullptr);
    ~Canvas();

    QWidget& widget();
    /// `x` and `y` replace the ranges of the figure's first plot.
    void show(std::shared_ptr<const Figure> figure, const Range& x, const Range& y,
              std::optional<Point> handle);
    void setHandle(std::optional<Point> place);
    /// It stays until the next figure.
    void setReadout(const Readout& readout);
    /// Null until something has been drawn.
    const Drawing* drawing() const;

    struct Cell {
        std::shared_ptr<const Figure> figure;
        QRectF box;
        Formula heading;
        std::optional<Point> handle;
    };
    /// Draws figures on white paper, with `scale` units of the device for each of the layout.
    static void print(QPaintDevice& device, double scale, const std::vector<Cell>& cells,
                      const Surface& surface);

private:
    class Plotter;
    std::unique_ptr<Plotter> m_plotter;
};

} // namespace lucilia
