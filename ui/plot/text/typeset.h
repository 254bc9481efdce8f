#pragma once

#include "core/language/syntax/formula.h"

#include <QFont>
#include <QLineF>
#include <QRectF>

class QPainter;

namespace lucilia {

struct Wrapping {
    double indent = 0; ///< for all lines but the first
    bool isCentred = false;
    bool isBold = false;
};

/// A formula laid out at a size in pixels, with its origin at the start of its baseline.
class Typeset {
public:
    Typeset() = default;
    Typeset(const Formula& formula, int size, bool isBold = false);
    /// Lays out a formula in lines no wider than `width`, as far as it has places to break.
    static Typeset wrapped(const Formula& formula, int size, double width,
                           const Wrapping& wrapping = {});
    /// Like `wrapped`, but returns the lines separately. The first may have a different width.
    static std::vector<Typeset> linesOf(const Formula& formula, int size, double firstWidth,
                                        double width, bool isBold = false);

    double width() const { return m_width; }
    double ascent() const { return m_ascent; }
    double descent() const { return m_descent; }
    double height() const { return m_ascent + m_descent; }

    /// Draws in the colour of the painter's pen.
    void draw(QPainter& painter, QPointF origin) const;
    void drawCentred(QPainter& painter, QPointF centre, double degrees = 0) const;

private:
    struct Run {
        QPointF origin;
        QString text;
        QFont font;
    };

    void setText(const Formula& formula, int size, bool isBold);
    void setScripts(const Formula& formula, int size, bool isBold);
    void setFraction(const Formula& formula, int size, bool isBold);
    void setBrackets(const Formula& formula, int size, bool isBold);
    void place(const Typeset& part, QPointF origin);
    void append(const Typeset& part) { place(part, {m_width, 0}); }

    std::vector<Run> m_runs;
    std::vector<QRectF> m_bars;
    std::vector<QRectF> m_dots;
    double m_width = 0;
    double m_ascent = 0;
    double m_descent = 0;
};

} // namespace lucilia
