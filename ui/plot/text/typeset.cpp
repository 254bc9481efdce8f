#include "ui/plot/text/typeset.h"

#include "ui/plot/text/fonts.h"

#include <QFontMetricsF>
#include <QPainter>

#include <QRegularExpression>
#include <cmath>
#include <utility>

namespace lucilia {
namespace {

using Kind = Formula::Kind;

/// Fractions of the font size: a capital's height, a descender's depth and a minus sign's height.
constexpr double capitalHeight = 0.78;
constexpr double descenderDepth = 0.24;
constexpr double axisHeight = 0.31;

/// Appends a part to a line, merging adjacent words into one text.
void extend(Formula& line, const Formula& part)
{
    if (part.kind == Kind::Words && !line.parts.empty() && line.parts.back().kind == Kind::Words) {
        line.parts.back().text += part.text;
    } else {
        line.parts.push_back(part);
    }
}

/// Splits a formula where a line may break. A fraction that is too wide is written with a slash.
void collectPieces(const Formula& formula, int size, double width, std::vector<Formula>& pieces)
{
    if (formula.kind == Kind::Break) {
        pieces.emplace_back();
    } else if (formula.kind == Kind::Row) {
        for (const Formula& part : formula.parts) {
            collectPieces(part, size, width, pieces);
        }
    } else if (formula.kind == Kind::Words) {
        // Do not break around = or ±, so that a number stays with its name and its error.
        static const QRegularExpression gap("\\n|(?<= )(?<![=±] )(?![=±] )");
        for (const QString& word : QString::fromStdString(formula.text).split(gap)) {
            pieces.back() = pieces.back() + Formula::words(word.toStdString());
            if (word.endsWith(' ')) {
                pieces.emplace_back();
            }
        }
    } else if ((formula.kind == Kind::Brackets || formula.kind == Kind::Fraction) &&
               Typeset(formula, size).width() > width) {
        const Formula inner = formula.kind == Kind::Brackets
                                  ? formula.parts[0]
                                  : formula.parts[0] + Formula::upright(")") +
                                        Formula{Kind::Break} + Formula::upright("/(") +
                                        formula.parts[1];
        collectPieces(Formula::upright("(") + inner + Formula::upright(")"), size, width, pieces);
    } else {
        pieces.back() = pieces.back() + formula;
    }
}

} // namespace

Typeset::Typeset(const Formula& formula, int size, bool isBold)
{
    switch (formula.kind) {
    case Kind::Words:
    case Kind::Upright:
    case Kind::Italic:
        setText(formula, size, isBold);
        break;
    case Kind::Row:
    case Kind::Break:
    case Kind::Seam:
        for (const Formula& part : formula.parts) {
            append(Typeset(part, size, isBold));
        }
        break;
    case Kind::Scripts:
        setScripts(formula, size, isBold);
        break;
    case Kind::Fraction:
        setFraction(formula, size, isBold);
        break;
    case Kind::Brackets:
        setBrackets(formula, size, isBold);
        break;
    case Kind::Dotted: {
        const Formula& name = formula.parts[0];
        const Formula& base = name.kind == Kind::Scripts ? name.parts[0] : name;
        const QRectF ink = QFontMetricsF(fontOf(base.kind, size, isBold))
                               .tightBoundingRect(QString::fromStdString(base.text));
        append(Typeset(name, size, isBold));
        const double diameter = 0.15 * size;
        m_dots.emplace_back(ink.center().x() + (0.03 * size), ink.top() - (1.8 * diameter),
                            diameter, diameter);
        m_ascent = std::max(m_ascent, -m_dots.back().top());
        break;
    }
    }
}

void Typeset::setText(const Formula& formula, int size, bool isBold)
{
    const QFont font = fontOf(formula.kind, size, isBold);
    const QFontMetricsF metrics(font);
    const QString text = QString::fromStdString(formula.text);
    // Leading and trailing spaces become offsets, since a viewer of an export may drop spaces.
    if (const QString core = text.trimmed(); !core.isEmpty()) {
        m_runs.push_back(
            {{metrics.horizontalAdvance(text.left(text.indexOf(core))), 0}, core, font});
    }
    m_width = metrics.horizontalAdvance(text) + (formula.kind == Kind::Italic ? 0.03 * size : 0);
    m_ascent = capitalHeight * size;
    m_descent = descenderDepth * size;
}

void Typeset::setScripts(const Formula& formula, int size, bool isBold)
{
    constexpr int smallestLegible = 7;
    const int small = std::max(smallestLegible, static_cast<int>(std::lround(0.72 * size)));
    append(Typeset(formula.parts[0], size, isBold));
    const double start = m_width;
    const double rise = std::max(0.4 * size, m_ascent - (0.5 * small));
    place(Typeset(formula.parts[1], small, isBold),
          {start, formula.parts[1].isEmpty() ? 0 : 0.2 * size});
    place(Typeset(formula.parts[2], small, isBold),
          {start + (formula.parts[2].isEmpty() ? 0 : 0.04 * size),
           formula.parts[2].isEmpty() ? 0 : -rise});
}

void Typeset::setFraction(const Formula& formula, int size, bool isBold)
{
    const Typeset top(formula.parts[0], size, isBold);
    const Typeset bottom(formula.parts[1], size, isBold);
    const double gap = 0.12 * size;
    const double width = std::max(top.m_width, bottom.m_width) + (4 * gap);
    const double axis = -axisHeight * size;
    place(top, {(width - top.m_width) / 2, axis - gap - top.m_descent});
    place(bottom, {(width - bottom.m_width) / 2, axis + (1.5 * gap) + bottom.m_ascent});
    m_bars.emplace_back(gap, axis - (0.03 * size), width - (2 * gap), 0.06 * size);
    m_width = width;
}

void Typeset::setBrackets(const Formula& formula, int size, bool isBold)
{
    const Typeset inner(formula.parts[0], size, isBold);
    const int tall = inner.height() > 1.7 * size ? static_cast<int>(0.85 * inner.height()) : size;
    const double drop = axisHeight * (tall - size);
    place(Typeset(Formula::upright("("), tall, isBold), {0, drop});
    append(inner);
    place(Typeset(Formula::upright(")"), tall, isBold), {m_width, drop});
}

void Typeset::place(const Typeset& part, QPointF origin)
{
    for (const Run& run : part.m_runs) {
        m_runs.push_back({run.origin + origin, run.text, run.font});
    }
    for (const QRectF& bar : part.m_bars) {
        m_bars.push_back(bar.translated(origin));
    }
    for (const QRectF& dot : part.m_dots) {
        m_dots.push_back(dot.translated(origin));
    }
    m_width = std::max(m_width, origin.x() + part.m_width);
    m_ascent = std::max(m_ascent, part.m_ascent - origin.y());
    m_descent = std::max(m_descent, part.m_descent + origin.y());
}

std::vector<Typeset> Typeset::linesOf(const Formula& formula, int size, double firstWidth,
                                      double width, bool isBold)
{
    if (Typeset whole(formula, size, isBold); whole.m_width <= firstWidth) {
        return {whole};
    }
    std::vector<Formula> pieces(1);
    collectPieces(formula, size, width, pieces);
    std::vector<Formula> lines(1);
    // A first line that is shorter than the others may stay empty.
    double room = firstWidth;
    bool mayEnd = firstWidth < width;
    const auto add = [&](const Formula& piece, double length) {
        if (mayEnd && length > room) {
            lines.emplace_back();
            room = width;
        }
        std::ranges::for_each(piece.parts,
                              [&](const Formula& part) { extend(lines.back(), part); });
        room -= length;
        mayEnd = mayEnd || length > 0;
    };
    for (const Formula& piece : pieces) {
        if (const double length = Typeset(piece, size, isBold).m_width; length <= width) {
            add(piece, length);
            continue;
        }
        for (auto first = piece.parts.begin(); first != piece.parts.end();) {
            const auto seam =
                std::ranges::find(first + 1, piece.parts.end(), Kind::Seam, &Formula::kind);
            const Formula part{Kind::Row, {}, {std::exchange(first, seam), seam}};
            add(part, Typeset(part, size, isBold).m_width);
        }
    }
    std::vector<Typeset> set;
    std::ranges::transform(lines, std::back_inserter(set),
                           [&](const Formula& line) { return Typeset(line, size, isBold); });
    return set;
}

Typeset Typeset::wrapped(const Formula& formula, int size, double width, const Wrapping& wrapping)
{
    const std::vector<Typeset> lines =
        linesOf(formula, size, width, width - wrapping.indent, wrapping.isBold);
    const double widest = std::ranges::max(lines, {}, &Typeset::m_width).m_width;
    Typeset block;
    for (const Typeset& line : lines) {
        const bool isFirst = &line == lines.data();
        block.place(line, {wrapping.isCentred ? (widest - line.m_width) / 2
                           : isFirst          ? 0
                                              : wrapping.indent,
                           isFirst ? 0 : block.m_descent + (0.25 * size) + line.m_ascent});
    }
    return block;
}

void Typeset::draw(QPainter& painter, QPointF origin) const
{
    for (const Run& run : m_runs) {
        painter.setFont(run.font);
        painter.drawText(origin + run.origin, run.text);
    }
    if (m_bars.empty() && m_dots.empty()) {
        return;
    }
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setBrush(painter.pen().color());
    painter.setPen(Qt::NoPen);
    for (const QRectF& bar : m_bars) {
        painter.drawRect(bar.translated(origin));
    }
    for (const QRectF& dot : m_dots) {
        painter.drawEllipse(dot.translated(origin));
    }
    painter.restore();
}

void Typeset::drawCentred(QPainter& painter, QPointF centre, double degrees) const
{
    const QPointF offset(-m_width / 2, (m_ascent - m_descent) / 2);
    if (degrees == 0) {
        draw(painter, centre + offset);
        return;
    }
    painter.save();
    painter.translate(centre);
    painter.rotate(degrees);
    draw(painter, offset);
    painter.restore();
}

} // namespace lucilia
