#pragma once

#include "core/base/note.h"
#include "core/model/model.h"
#include "core/numerics/geometry/tiling.h"
#include "core/output/numbers.h"
#include "core/output/table.h"
#include "core/study/study.h"
#include "core/text/qt_text.h"

#include <functional>

namespace lucilia {

/// The meaning of a colour. Each theme maps it to an actual colour.
enum class Ink : std::uint8_t {
    Paper,
    Text,
    Muted,
    Faint,
    Stable,
    Unstable,
    StableOrbit,
    UnstableOrbit,
    Extinct,
    Partial,
    Steady,
    Multistable,
    Oscillating,
    QuasiPeriodic,
    Chaotic,
    Unbounded,
    Undecided,
    Warm, ///< a pale background for what is unstable
    /// This and the next tell apart states in which different populations are absent.
    OtherPartial,
    ThirdPartial,
    Doubled,     ///< a cycle whose period has doubled
    FirstSeries, ///< followed by the other series
};

/// The ink for the curve with this index among several.
inline Ink seriesInk(int index)
{
    constexpr int count = 6;
    return static_cast<Ink>(static_cast<int>(Ink::FirstSeries) + (index % count));
}

inline bool isSeriesInk(Ink ink)
{
    return ink >= Ink::FirstSeries;
}

struct Stroke {
    Ink ink = Ink::Text;
    double width = 1.5;
    enum class Dash : std::uint8_t { Solid, Dashed, Dotted } dash = Dash::Solid;
    bool isPale = false;
    /// A colour chosen by the user, as 0xRRGGBB, which overrides the ink.
    std::optional<std::uint32_t> colour = {};
    /// The user's factor on the width.
    double weight = 1;

    bool operator==(const Stroke&) const = default;
};

struct Line {
    Polyline points;
    Stroke stroke = {};
    Formula name = {}; ///< in the legend
    Formula tag = {};  ///< beside the line
    /// Main lines are kept when figures for several values of a parameter are overlaid.
    bool isMain = false;
    /// What the line's style stands for, if the line has no name. It is shown under the pointer,
    /// and in the full legend of an exported figure.
    Formula meaning = {};
    Formula symbol = {};       ///< names its values, if several variables share an axis
    Vector z = {};             ///< for each point, in three dimensions
    bool showsTag = true;      ///< if false, the tag is shown only under the pointer
    bool showsMeaning = false; ///< beside the line, if it has no tag

    /// The text to write beside the line. A series' name is left to the legend.
    Formula label() const;
};

/// A line across a whole plot.
struct Rule {
    bool isVertical = false;
    double value = 0;
    Stroke stroke = {};
    Formula tag = {};
    Formula meaning = {};
};

/// The thin line on which y is zero.
inline Rule zeroRule()
{
    return {.stroke = {Ink::Text, 0.8}};
}

/// How an area, or an interval of a slider's track, is painted.
struct Fill {
    struct Band {
        Ink ink = Ink::Faint;
        bool isHatched = false;

        auto operator<=>(const Band&) const = default;
    };

    Fill(Ink ink = Ink::Faint) : bands{{ink}} {}

    /// Several bands are stacked from the top in a track, and alternate as stripes in an area.
    std::vector<Band> bands;

    auto operator<=>(const Fill&) const = default;
};

struct Area {
    std::vector<Polyline> outlines;
    Fill fill = {};
    Formula symbol = {}; ///< such as D₁, written inside before the name
    Formula name = {};
    /// Draws the edge, for an area that no curve of the plot borders.
    bool isOutlined = false;
};

/// The outline of a rectangle.
inline Polyline boxOutline(const Range& x, const Range& y)
{
    return {{x.min, y.min}, {x.max, y.min}, {x.max, y.max}, {x.min, y.max}};
}

struct Marks {
    enum class Shape : std::uint8_t {
        Speck,
        Dot,
        Ring,
        Diamond,
        Square,
        Triangle,
        Cross,
        Handle,
        Datum
    };

    Polyline points;
    Ink ink = Ink::Text;
    Shape shape = Shape::Dot;
    Formula name = {};
    Formula tag = {};
    Formula meaning = {};
    Vector z = {};
};

/// So many points that only their density is drawn.
struct Cloud {
    Polyline points;
    Ink ink = Ink::Text;
    int columns = 1; ///< across the plot
    Formula name = {};
    Formula meaning = {};
    bool isData = false;
};

/// A grid of cells that fills a rectangle, row by row from the bottom. Each cell has an ink, or a
/// shade from -1 to 1 on a scale that `key` explains in the legend.
struct Raster {
    using Cell = std::variant<Ink, float>;

    std::array<Range, 2> ranges;
    int columns = 0;
    std::vector<Cell> cells = {};
    std::vector<std::pair<Cell, Formula>> key = {};
};

struct Axis {
    Formula label = {};
    /// If `fits` is set, only the range's scale is used, and its ends are taken from the data.
    Range range = {};
    bool fits = true;
    /// The lowest value on a fitted logarithmic axis; by default, four decades below the top.
    std::optional<double> floor = {};
    /// The extent of the data, once the axis has been fitted to it.
    std::optional<Range> data = {};
};

/// A user's text, placed on a plot.
struct Remark {
    Formula text;
    int plot = 0;
    Point at; ///< in three dimensions, in fractions of the picture
};

/// The direction from which a three-dimensional figure is seen, in degrees.
struct Turn {
    double azimuth = 32;
    double elevation = 24;
};

/// An option that is chosen on the panel itself.
struct Picker {
    QString key;
    /// The option's value that makes the same choice at other values of the parameters too.
    QJsonValue value;
    QString shown;
    std::vector<std::pair<QJsonValue, QString>> choices;
};

/// One pair of axes. Its layers are drawn in this order.
struct Plot {
    Axis y = {};
    double height = 1; ///< in proportion to the figure's other plots
    std::optional<Raster> raster = {};
    std::vector<Area> areas = {};
    std::vector<Cloud> clouds = {};
    std::vector<Rule> rules = {};
    std::vector<Line> lines = {};
    std::vector<Marks> marks = {};
    /// Labels for the y axis at 0, 1, 2 and so on, which replace its numbers.
    std::vector<Formula> names = {};

    /// Visits every cloud, line and set of marks.
    template <typename Visit> void forEachSet(const Visit& visit) const
    {
        std::ranges::for_each(clouds, visit);
        std::ranges::for_each(lines, visit);
        std::ranges::for_each(marks, visit);
    }
};

using StudyEdit = std::function<void(Study&)>;

/// The draggable point or line that ties a figure to the sliders.
struct Handle {
    /// The handle's position in the first plot. A y of NaN stands for a vertical line.
    std::function<Point(const Parameters&)> place;
    /// The parameters with the handle moved to a point.
    std::function<Parameters(Parameters, Point)> moved;
};

/// All that a panel shows, as plain data that knows no pixels, fonts or colours.
struct Figure {
    Formula title = {};
    Axis x = {};
    std::vector<Plot> plots = {}; ///< one above the other, sharing `x`
    /// A simpler version of the first plot, which replaces it where there is little room.
    std::optional<Plot> outline = {};
    std::vector<Remark> remarks = {};
    /// Whether `x` is time. The y axes then follow the data, and the readout gives all curves at
    /// once.
    bool isAlongTime = false;
    bool hasEqualScales = false;
    /// Whether the plots are alike, so that a choice of scale holds for them all.
    bool isStack = false;
    /// A third axis, for the lines and marks of the first plot.
    std::optional<Axis> z = {};
    Turn turn = {};
    /// Whether an exported legend explains every style, and not only what has a name.
    bool hasFullLegend = true;
    std::optional<Picker> picker = {};
    /// A square plot with axes of its own, to the right.
    std::shared_ptr<const Figure> beside = {};
    /// A table of text, shown instead of plots. A row with one cell is a heading.
    std::vector<std::vector<Formula>> rows = {};
    /// The edit that a click on a row makes, by the row's index.
    std::map<int, StudyEdit> rowEdits = {};
    /// Why there is nothing to show, if there is nothing.
    QString message = {};
    Notes notes = {};
    /// The numbers to export, where the drawn points would not do.
    std::optional<Table> numbers = {};

    std::optional<Handle> handle = {};
    /// Describes a point of the first plot, for the readout under the pointer.
    std::function<QString(Point)> describe = {};
    /// The edit that a click makes, given its distance on screen to any point. The edit is empty if
    /// the click is near nothing.
    std::function<StudyEdit(const std::function<double(Point)>& pixelsTo)> choose = {};
    /// The edit that a click makes, given its coordinates. `choose` takes precedence.
    std::function<StudyEdit(const Vector& values)> startAt = {};
};

Table numbersOf(const Figure& figure);

/// Turns a user's text into a label. Text between two `$` is typeset if it is a formula in the
/// model language or in LaTeX. Otherwise it is left as typed, and a note is added.
Formula labelFrom(const QString& text, Notes* notes = nullptr);

/// A number with a true minus sign, and with a power of ten if it needs one. `forcesPower` lets it
/// match neighbours that do.
Formula numberFormula(double value, int digits = 7, bool forcesPower = false);
inline QString shownNumber(double value, int digits = 7)
{
    return toQt(readableNumber(value, digits));
}
QString shownName(const std::string& name);
/// A message as the start of a sentence.
QString capitalised(const QString& text);
/// The notes, one on each line, with names and numbers formatted as elsewhere in the window.
QString shownNotes(const Notes& notes);

/// Typesets one of the program's own sentences. Subscripts that `shownName` could only write after
/// a `_` are lowered.
Formula sentence(const QString& text);
/// Appends an item to a list, after a separator unless it is the first.
void addToList(Formula& list, const Formula& item, const Formula& separator = Formula::words(", "));
/// An expression of the model language, typeset on one line.
Formula inlineFormula(const std::string& expression);
Formula parameterSymbol(const Model& model, int parameter);
Formula variableSymbol(const Model& model, int variable);

inline Formula words(const QString& text)
{
    return Formula::words(text.toStdString());
}

} // namespace lucilia
