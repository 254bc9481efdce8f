#include "ui/plot/text/labels.h"

#include <QPainter>

namespace lucilia {
namespace {

using Cell = Ground::Cell;

/// The gap between a label and the thing that it touches, in pixels.
constexpr double touching = 1.5;

/// A place on a line, and the direction of the line there.
struct Anchor {
    QPointF at;
    QLineF chord;
};

/// Candidate places along a line, best first, each with a chord of about the given length. The best
/// lie away from the middle, where an area's name and the handle tend to be.
std::vector<Anchor> anchorsOn(const QPolygonF& line, double chord)
{
    Vector lengths = {0};
    for (qsizetype i = 1; i < line.size(); ++i) {
        lengths.push_back(lengths.back() + QLineF(line[i - 1], line[i]).length() + 1e-9);
    }
    const auto pointAt = [&](double length) {
        const double wanted = std::clamp(length, 0.0, lengths.back());
        const auto i = std::ranges::lower_bound(lengths.begin() + 1, lengths.end() - 1, wanted) -
                       lengths.begin();
        return line[i - 1] + ((line[i] - line[i - 1]) * (wanted - lengths[i - 1]) /
                              (lengths[i] - lengths[i - 1]));
    };
    std::vector<Anchor> anchors;
    for (const int percent :
         {30, 20, 40, 10, 50, 60, 70, 80, 90, 25, 15, 35, 5, 45, 55, 65, 75, 85, 95, 2, 98}) {
        const double length =
            lengths.back() * (line.front().x() <= line.back().x() ? percent : 100 - percent) / 100;
        anchors.push_back(
            {pointAt(length), {pointAt(length - (chord / 2)), pointAt(length + (chord / 2))}});
    }
    return anchors;
}

/// Places a label in a direction from a point, with this gap between them.
Label moved(Label label, QPointF from, double degrees, double gap)
{
    const QSizeF size = label.plate().size;
    const QPointF own = QLineF::fromPolar(1, degrees + label.degrees).p2();
    const double reach =
        (std::abs(own.x()) * size.width() / 2) + (std::abs(own.y()) * size.height() / 2);
    label.centre = from + QLineF::fromPolar(gap + reach, degrees).p2();
    return label;
}

/// Places a horizontal label at the end of a leader.
Label ledFrom(Label label, const QLineF& leader)
{
    const QSizeF half = label.plate().grownBy(1).size / 2;
    const QPointF way = (leader.p2() - leader.p1()) / leader.length();
    label.centre = leader.p2() + (way * std::min(half.width() / std::abs(way.x()),
                                                 half.height() / std::abs(way.y())));
    label.leader = leader;
    return label;
}

bool hasNoText(const Cell& cell)
{
    return cell.use < Ground::Lettered;
}

Plate plateOf(const QLineF& line, double width)
{
    return {line.center(), {line.length(), width}, -line.angle()};
}

/// The mean of the angles that pass a test, from −90 up to 90 degrees. For a label in a narrow
/// strip, that is the strip's direction.
double middleAngleOf(const std::function<bool(double)>& passes)
{
    constexpr int step = 5;
    QPointF sum;
    for (int degrees = -90; degrees < 90; degrees += step) {
        // Angles are doubled, so that a direction and its opposite count as the same.
        sum += QLineF::fromPolar(passes(degrees) ? 1 : 0, 2 * degrees).p2();
    }
    const double mean = std::remainder(QLineF({0, 0}, sum).angle() / 2, 180);
    return std::abs(mean) > 90 - (2 * step) ? -90 : std::abs(mean) < step ? 0 : mean;
}

std::vector<QPolygonF> outside(const Plate& plate, const std::vector<QPolygonF>& lines)
{
    const QTransform level =
        QTransform().rotate(-plate.degrees).translate(-plate.centre.x(), -plate.centre.y());
    const QRectF box = plate.box().translated(-plate.centre);
    std::vector<QPolygonF> kept;
    for (const QPolygonF& line : lines) {
        kept.push_back({line.front()});
        for (qsizetype i = 1; i < line.size(); ++i) {
            const QLineF step(line[i - 1], line[i]);
            if (const auto [enter, leave] = sharesWithin(box, level.map(step)); enter < leave) {
                kept.back() << step.pointAt(enter);
                kept.push_back({step.pointAt(leave)});
            }
            kept.back() << line[i];
        }
    }
    std::erase_if(
        kept, [](const QPolygonF& piece) { return piece.boundingRect().size().toSize().isNull(); });
    return kept;
}

class Placer {
public:
    Placer(const Plot& plot, const Shapes& shapes, const Frame& frame,
           const std::vector<Plate>& taken)
        : m_plot(plot)
        , m_shapes(shapes)
        , m_frame(frame)
        , m_curves(curvesOf(plot))
        , m_ground(plot, shapes, frame, m_curves)
    {
        std::ranges::for_each(taken,
                              [&](const Plate& plate) { m_ground.take(plate, Ground::Lettered); });
    }

    Labels run()
    {
        for (int i = 0; i < sizeOf(m_plot.areas); ++i) {
            nameArea(i);
        }
        for (const Marks& marks : m_plot.marks) {
            for (std::size_t i = 0; !marks.tag.isEmpty() && i < marks.points.size(); ++i) {
                nameMark(marks, m_frame.toPixel(marks.points[i]));
            }
        }
        // Main lines, such as boundaries, get their labels first.
        for (const bool isMain : {true, false}) {
            for (int i = 0; i < sizeOf(m_plot.lines); ++i) {
                if (m_plot.lines[i].isMain == isMain) {
                    nameLine(i);
                }
            }
        }
        return std::move(m_labels);
    }

private:
    /// Numbers the curves. Lines with the same tag or label are pieces of one curve.
    static std::vector<int> curvesOf(const Plot& plot)
    {
        std::vector<int> curves(plot.rules.size());
        std::iota(curves.begin(), curves.end(), 0);
        std::map<std::pair<std::string, Ink>, int> known;
        for (const Line& line : plot.lines) {
            const std::string text = plainText(line.tag.isEmpty() ? line.label() : line.tag);
            const Ink series = isSeriesInk(line.stroke.ink) ? line.stroke.ink : Ink::Text;
            curves.push_back(text.empty()
                                 ? sizeOf(curves)
                                 : known.try_emplace({text, series}, sizeOf(curves)).first->second);
        }
        return curves;
    }

    /// Whether an area is too dark for text in the usual ink.
    bool isDark(int area) const
    {
        return area != Ground::none &&
               std::ranges::any_of(m_plot.areas[area].fill.bands,
                                   [](const Fill::Band& band) { return band.ink == Ink::Chaotic; });
    }

    bool isFree(const Cell& cell) const { return cell.use == Ground::Free && !isDark(cell.area); }

    /// Whether a cell is free, or holds only the curve that a label names.
    Ground::Test isFreeFor(const Label& label) const
    {
        return [this, curve = curveOf(*label.line)](const Cell& cell) {
            return isFree(cell) || (cell.curve == curve && hasNoText(cell) && !isDark(cell.area));
        };
    }

    bool accept(Label label)
    {
        label.isBacked = label.isBacked || m_plot.raster;
        // Space around a label, in pixels, so that two in a row do not read as one.
        constexpr QSizeF apart(24, 3);
        const Plate room{label.centre, label.plate().size + apart, label.degrees};
        m_ground.take(room, Ground::Lettered);
        if (label.leader) {
            m_ground.take(plateOf(*label.leader, 0), Ground::Lettered);
        }
        m_labels.placed.push_back(std::move(label));
        return true;
    }

    bool placeInside(int area, const Formula& text)
    {
        Label label{Typeset(text, figureTextSize), {}, 0, isDark(area) ? Ink::Paper : Ink::Text};
        for (const Ground::Use most : {Ground::Free, Ground::Faint}) {
            const std::vector<QPointF> centres = m_ground.roomiestIn(area, most);
            const auto fitsAt = [&](double degrees, double margin = 0) {
                label.degrees = degrees;
                return m_ground.admits(label.plate().grownBy(margin), [&](const Cell& cell) {
                    return cell.area == area && cell.use <= most;
                });
            };
            label.breaksLines = most == Ground::Faint;
            for (const bool mayTurn : {false, true}) {
                for (const QPointF centre : centres) {
                    label.centre = centre;
                    if (mayTurn ? fitsAt(middleAngleOf(fitsAt)) : fitsAt(0, touching)) {
                        return accept(label);
                    }
                }
            }
        }
        return false;
    }

    void nameArea(int index)
    {
        const Area& area = m_plot.areas[index];
        if (area.name.isEmpty() || !m_ground.shows(index)) {
            return;
        }
        const bool hasSymbol = !area.symbol.isEmpty();
        const bool isLegible = area.fill.bands.size() == 1 || !isDark(index);
        if (!isLegible ||
            !placeInside(index, hasSymbol ? area.symbol + words("  ") + area.name : area.name)) {
            if (isLegible && hasSymbol) {
                placeInside(index, area.symbol);
            }
            m_labels.unnamed.push_back(&area);
        }
    }

    bool nameMark(const Marks& marks, QPointF at)
    {
        // In pixels.
        constexpr double radius = 4;
        constexpr double beside = 7;
        if (!m_frame.box.contains(at)) {
            return false;
        }
        Label label{Typeset(marks.tag, figureTextSize - 1), {}};
        const auto placeAround = [&](double gap, const Ground::Test& test) {
            return std::ranges::any_of(
                std::array{90, 45, 0, 270, 135, 180, 315, 225}, [&](double degrees) {
                    const QLineF leader(at + QLineF::fromPolar(radius, degrees).p2(),
                                        at + QLineF::fromPolar(gap, degrees).p2());
                    const Label tried =
                        gap > beside ? ledFrom(label, leader) : moved(label, at, degrees, gap);
                    return m_ground.admits(tried.plate(), test) &&
                           m_ground.isClear(plateOf(leader, 0), hasNoText) && accept(tried);
                });
        };
        for (const double gap : {beside, 18.0, 30.0}) {
            if (placeAround(gap, [&](const Cell& cell) { return isFree(cell); })) {
                return true;
            }
        }
        // A mark with a meaning is identified only by its tag, so the tag may cover a curve.
        label.isBacked = true;
        return !marks.meaning.isEmpty() && placeAround(beside, hasNoText);
    }

    bool placeBeside(const Label& label, const Anchor& anchor, const std::vector<QPolygonF>& pieces,
                     double clearance, bool isAbove)
    {
        const int curve = curveOf(*label.line);
        const double slope = anchor.chord.angle();
        // A long label runs along its line, and a short symbol stays horizontal.
        Label turned = label;
        turned.degrees =
            label.text.width() > 2 * label.text.height() ? -std::remainder(slope + 1e-6, 180) : 0;
        const double side = std::remainder(slope, 180) + (isAbove ? 90 : 270);
        const Stroke& stroke = m_plot.lines[*label.line].stroke;
        const double gap = touching + (stroke.weight * stroke.width / 2);
        const Label tried = moved(turned, anchor.at, side, gap);
        const Plate plate = tried.plate();
        return m_ground.admits(plate, isFreeFor(label)) &&
               m_ground.isClear(plate.grownBy(clearance),
                                [&](const Cell& cell) {
                                    return cell.curve == Ground::none || cell.curve == curve;
                                }) &&
               plate.gapTo(pieces) > gap / 2 && accept(tried);
    }

    /// Places a label on its line, as on a contour map. The line is later interrupted under it.
    bool placeOn(Label label, const Anchor& anchor)
    {
        // In pixels.
        constexpr double clearance = 2;
        label.centre = anchor.at;
        label.breaksLines = true;
        return m_ground.admits(label.plate().grownBy(clearance), isFreeFor(label)) && accept(label);
    }

    bool placeWithLeader(const Label& label, const Anchor& anchor, double length)
    {
        // The clearance around the leader's foot and around the label, in pixels.
        constexpr double clearance = 3;
        const auto isOwn = [curve = curveOf(*label.line)](const Cell& cell) {
            return hasNoText(cell) && (cell.curve == Ground::none || cell.curve == curve);
        };
        return m_ground.isClear(Plate{anchor.at, {0, 0}}.grownBy(clearance), isOwn) &&
               std::ranges::any_of(std::array{90, -90, 55, 125, -55, -125}, [&](double turn) {
                   const QLineF leader =
                       QLineF::fromPolar(length, anchor.chord.angle() + turn).translated(anchor.at);
                   const Label tried = ledFrom(label, leader);
                   return m_ground.admits(tried.plate().grownBy(clearance),
                                          [&](const Cell& cell) { return isFree(cell); }) &&
                          m_ground.admits(plateOf(leader, clearance), isOwn) && accept(tried);
               });
    }

    int curveOf(int line) const { return m_curves[m_plot.rules.size() + line]; }

    /// Labels the curve to which a line belongs, unless that curve has been tried already.
    void nameLine(int index)
    {
        // Only the longest pieces are tried, since each try costs time.
        constexpr std::size_t mostTried = 3;
        const Formula text = m_plot.lines[index].label();
        if (text.isEmpty() || !m_tried.insert(curveOf(index)).second) {
            return;
        }
        std::vector<QPolygonF> pieces;
        std::multimap<double, std::pair<int, const QPolygonF*>, std::greater<>> bySize;
        for (int i = 0; i < sizeOf(m_plot.lines); ++i) {
            for (const QPolygonF& piece : m_shapes.lines[m_plot.rules.size() + i]) {
                if (curveOf(i) == curveOf(index)) {
                    pieces.push_back(piece);
                    const QRectF box = piece.boundingRect();
                    // A piece shorter than the label's height could not be made out beside it.
                    if (box.width() + box.height() > figureTextSize &&
                        !m_plot.lines[i].label().isEmpty()) {
                        bySize.emplace(box.width() + box.height(), std::pair(i, &piece));
                    }
                }
            }
        }
        bySize.erase(std::next(bySize.begin(), std::min(bySize.size(), mostTried)), bySize.end());
        const Typeset set(text,
                          text.kind == Formula::Kind::Words ? figureTextSize - 1 : figureTextSize);
        const auto anywhere = [&](const std::function<bool(const Label&, const Anchor&)>& place) {
            return std::ranges::any_of(bySize, [&](const auto& entry) {
                const auto [line, piece] = entry.second;
                const Stroke& stroke = m_plot.lines[line].stroke;
                const bool isOnPaper = m_plot.areas.empty() && !m_plot.raster && !stroke.colour &&
                                       stroke.ink != Ink::Faint;
                const Label label{
                    .text = set, .ink = isOnPaper ? stroke.ink : Ink::Text, .line = line};
                return std::ranges::any_of(
                    anchorsOn(*piece, set.width()),
                    [&](const Anchor& anchor) { return place(label, anchor); });
            });
        };
        const auto beside = [&](double clearance) {
            return std::ranges::any_of(std::array{true, false}, [&](bool isAbove) {
                return anywhere([&](const Label& label, const Anchor& anchor) {
                    return placeBeside(label, anchor, pieces, clearance, isAbove);
                });
            });
        };
        const auto led = [&](double length) {
            return anywhere([&](const Label& label, const Anchor& anchor) {
                return placeWithLeader(label, anchor, length);
            });
        };
        // Thin lines come in families, where a symbol between two lines could name either.
        const bool isOfFamily =
            isThin(m_plot.lines[index].stroke) && !m_plot.lines[index].tag.isEmpty();
        const auto on = [&](const Label& label, const Anchor& anchor) {
            return placeOn(label, anchor);
        };
        if ((isOfFamily && anywhere(on)) || beside(10) || beside(5) || led(12) || led(24)) {
            m_labels.ofLines.insert(plainText(text));
        }
    }

    const Plot& m_plot;
    const Shapes& m_shapes;
    const Frame& m_frame;
    std::vector<int> m_curves; ///< the curve of each of `Shapes::lines`
    Ground m_ground;
    std::set<int> m_tried;
    Labels m_labels;
};

} // namespace

void Label::draw(QPainter& painter, const Theme& theme) const
{
    if (leader) {
        painter.setPen(QPen(theme[ink], 0.7));
        painter.drawLine(*leader);
    }
    if (isBacked) {
        QColor paper = theme[Ink::Paper];
        paper.setAlphaF(0.8F);
        painter.save();
        painter.translate(centre);
        painter.rotate(degrees);
        painter.fillRect(plate().box().translated(-centre), paper);
        painter.restore();
    }
    painter.setPen(theme[ink]);
    text.drawCentred(painter, centre, degrees);
}

Labels placeLabels(const Plot& plot, Shapes& shapes, const Frame& frame,
                   const std::vector<Plate>& taken)
{
    const bool hasNone = std::ranges::all_of(plot.areas, &Formula::isEmpty, &Area::name) &&
                         std::ranges::all_of(plot.lines, &Formula::isEmpty, &Line::label) &&
                         std::ranges::all_of(plot.marks, &Formula::isEmpty, &Marks::tag);
    Labels labels =
        hasNone || frame.box.isEmpty() ? Labels() : Placer(plot, shapes, frame, taken).run();
    for (const Label& label : labels.placed) {
        for (std::size_t i = 0; label.breaksLines && i < plot.lines.size(); ++i) {
            std::vector<QPolygonF>& pieces = shapes.lines[plot.rules.size() + i];
            pieces = isThin(plot.lines[i].stroke) ? outside(label.plate(), pieces) : pieces;
        }
    }
    return labels;
}

} // namespace lucilia
