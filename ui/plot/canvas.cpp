#include "ui/plot/canvas.h"

#include "ui/plot/drawing.h"
#include "ui/plot/text_rows.h"

#include <qcustomplot.h>

namespace lucilia {
namespace {

/// Draws whatever it is told to on one of QCustomPlot's layers.
class Brush : public QCPLayerable {
public:
    Brush(QCustomPlot* plot, const QString& layer, std::function<void(QPainter&)> paint)
        : QCPLayerable(plot, layer)
        , m_paint(std::move(paint))
    {
    }

protected:
    void applyDefaultAntialiasingHint(QCPPainter* /*painter*/) const override {}
    QRect clipRect() const override { return mParentPlot->viewport(); }
    void draw(QCPPainter* painter) override { m_paint(*painter); }

private:
    std::function<void(QPainter&)> m_paint;
};

/// Hands chosen ticks to an axis that runs from 0 to 1, since QCustomPlot ignores a range that it
/// finds too wide or too narrow.
class ChosenTicks : public QCPAxisTicker {
public:
    ChosenTicks(const std::vector<Tick>& ticks, const Range& range, double length)
    {
        for (const Tick& tick : ticks) {
            m_ticks << range.fractionOf(tick.value);
        }
        for (const double value : minorTicksOn(range, length)) {
            m_minorTicks << range.fractionOf(value);
        }
    }

    void generate(const QCPRange& /*range*/, const QLocale& /*locale*/, QChar /*format*/,
                  int /*precision*/, QVector<double>& ticks, QVector<double>* subTicks,
                  QVector<QString>* /*labels*/) override
    {
        ticks = m_ticks;
        if (subTicks != nullptr) {
            *subTicks = m_minorTicks;
        }
    }

private:
    QVector<double> m_ticks;
    QVector<double> m_minorTicks;
};

void setUpAxis(QCPAxis& axis, const Range& range, double length, const std::vector<Tick>& ticks,
               const Surface& surface)
{
    const QPen pen(surface.theme[surface.isScreen ? Ink::Muted : Ink::Text],
                   surface.isScreen ? 1 : 0.8, Qt::SolidLine, Qt::SquareCap);
    axis.setRange(0, 1);
    axis.setTicker(QSharedPointer<ChosenTicks>::create(ticks, range, length));
    axis.setTickLabels(false);
    axis.setTickLength(0, 4);
    axis.setSubTickLength(0, 2);
    axis.setBasePen(pen);
    axis.setTickPen(pen);
    axis.setSubTickPen(pen);
    axis.setAntialiased(!surface.isScreen);
    axis.grid()->setVisible(false);
}

} // namespace

class Canvas::Plotter : public QCustomPlot {
public:
    explicit Plotter(QWidget* parent) : QCustomPlot(parent)
    {
        setAttribute(Qt::WA_TransparentForMouseEvents);
        setFocusPolicy(Qt::NoFocus);
        plotLayout()->clear();
        new Brush(this, "main", [this](QPainter& painter) {
            if (drawing) {
                drawing->draw(painter);
            }
            if (drawing && m_beside) {
                painter.translate(m_besideAt, 0);
                m_beside->draw(painter);
            }
        });
        new Brush(this, "overlay", [this](QPainter& painter) {
            if (drawing && handle) {
                drawHandle(painter, *handle, drawing->frames(), surface.theme);
            }
            if (drawing && readout.pixel) {
                drawReadout(painter, readout, viewport(), surface.theme);
            }
        });
    }

    std::shared_ptr<const Figure> figure;
    std::array<Range, 2> ranges;
    std::optional<Point> handle;
    Readout readout;
    std::optional<Drawing> drawing;
    Surface surface;

protected:
    QSize minimumSizeHint() const override { return {}; }

    /// QCustomPlot calls this before each drawing, with the viewport at its final size.
    void updateLayout() override
    {
        if (surface.isScreen) {
            surface = {Theme::current(), devicePixelRatioF()};
        }
        setBackground(surface.theme[Ink::Paper]);
        drawing.reset();
        m_beside.reset();
        m_rectsUsed = 0;
        if (figure && !figure->plots.empty()) {
            const Figure* beside = figure->beside.get();
            const QSize size = viewport().size();
            m_besideAt = size.width() -
                         (beside != nullptr ? std::min(size.height() + 20, size.width() / 2) : 0);
            addAxes(drawing.emplace(*figure, QSize(m_besideAt, size.height()), ranges[0], ranges[1],
                                    surface, handle),
                    0);
            if (beside != nullptr) {
                addAxes(m_beside.emplace(*beside, size - QSize(m_besideAt, 0), beside->x.range,
                                         beside->plots[0].y.range, surface),
                        m_besideAt);
            }
        }
        for (int i = 0; i < sizeOf(m_rects); ++i) {
            m_rects[i]->setVisible(i < m_rectsUsed);
        }
    }

    void paintEvent(QPaintEvent* event) override
    {
        if (surface.theme.kind() != Theme::current().kind()) {
            replot(rpQueuedReplot);
        }
        QCustomPlot::paintEvent(event);
    }

private:
    void addAxes(const Drawing& laidOut, int left)
    {
        for (int i = 0; i < sizeOf(laidOut.frames()) && !laidOut.space(); ++i) {
            if (m_rectsUsed == sizeOf(m_rects)) {
                m_rects.push_back(new QCPAxisRect(this));
                m_rects.back()->setAutoMargins(QCP::msNone);
                m_rects.back()->setMargins({});
            }
            QCPAxisRect& rect = *m_rects[m_rectsUsed++];
            const Frame& frame = laidOut.frames()[i];
            // Its pixels run from left() and bottom(), which in a QRect is the last row.
            rect.setOuterRect(frame.box.toRect().translated(left, 1));
            setUpAxis(*rect.axis(QCPAxis::atBottom), frame.x, frame.box.width(), laidOut.xTicks(),
                      surface);
            setUpAxis(*rect.axis(QCPAxis::atLeft), frame.y, frame.box.height(), laidOut.yTicks(i),
                      surface);
            rect.update(QCPLayoutElement::upPreparation);
        }
    }

    std::vector<QCPAxisRect*> m_rects; // owned by the plot
    int m_rectsUsed = 0;
    std::optional<Drawing> m_beside;
    int m_besideAt = 0;
};

Canvas::Canvas(QWidget* parent) : m_plotter(std::make_unique<Plotter>(parent)) {}

Canvas::~Canvas() = default;

QWidget& Canvas::widget()
{
    return *m_plotter;
}

void Canvas::show(std::shared_ptr<const Figure> figure, const Range& x, const Range& y,
                  std::optional<Point> handle)
{
    m_plotter->handle = handle;
    m_plotter->readout = {};
    m_plotter->drawing.reset();
    m_plotter->figure = std::move(figure);
    m_plotter->ranges = {x, y};
    m_plotter->replot(QCustomPlot::rpQueuedRefresh);
}

void Canvas::setHandle(std::optional<Point> place)
{
    m_plotter->handle = place;
    m_plotter->layer("overlay")->replot();
}

void Canvas::setReadout(const Readout& readout)
{
    if (const Readout last = std::exchange(m_plotter->readout, readout);
        last != readout && (last.pixel || readout.pixel)) {
        m_plotter->layer("overlay")->replot();
    }
}

const Drawing* Canvas::drawing() const
{
    return m_plotter->drawing ? &*m_plotter->drawing : nullptr;
}

void Canvas::print(QPaintDevice& device, double scale, const std::vector<Cell>& cells,
                   const Surface& surface)
{
    constexpr double headingHeight = 19;
    QCPPainter painter(&device);
    painter.setModes(QCPPainter::pmVectorized | QCPPainter::pmNonCosmetic |
                     QCPPainter::pmNoCaching);
    painter.setRenderHint(QPainter::TextAntialiasing);
    painter.scale(scale, scale);
    QRectF page;
    for (const Cell& cell : cells) {
        page |= cell.box;
    }
    painter.fillRect(QRectF({0, 0}, page.bottomRight() + page.topLeft()), Qt::white);
    Plotter plotter(nullptr);
    plotter.surface = surface;
    for (const Cell& cell : cells) {
        QRectF box = cell.box;
        if (!cell.heading.isEmpty()) {
            Typeset heading(cell.heading, figureTextSize, true);
            for (int size = figureTextSize - 1; heading.width() > box.width() - 6 && size >= 7;
                 --size) {
                heading = Typeset(cell.heading, size, true);
            }
            painter.setPen(surface.theme[Ink::Text]);
            heading.draw(painter, box.topLeft() + QPointF(4, 14));
            box.setTop(box.top() + headingHeight);
        }
        painter.save();
        painter.translate(box.topLeft());
        if (cell.figure->plots.empty()) {
            // Text that is too long for its cell is set smaller.
            double shrink = 1;
            while (shrink > 0.3 &&
                   shrink * TextRows(*cell.figure, box.width() / shrink).height() > box.height()) {
                shrink *= 0.95;
            }
            painter.scale(shrink, shrink);
            TextRows(*cell.figure, box.width() / shrink).draw(painter, {}, surface.theme);
        } else {
            plotter.drawing.reset();
            plotter.figure = cell.figure;
            plotter.ranges = {cell.figure->x.range, cell.figure->plots[0].y.range};
            plotter.handle = cell.handle;
            plotter.toPainter(&painter, static_cast<int>(box.width()),
                              static_cast<int>(box.height()));
        }
        painter.restore();
    }
}

} // namespace lucilia
