#pragma once

#include "core/base/note.h"
#include "core/model/model.h"
#include "core/numerics/geometry/tiling.h"
#include "core/output/table.h"
#include "core/study/study.h"

#include <functional>

namespace lucilia {

/// A meaning, to which each theme gives one colour.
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
    Warm,         ///< a pale ground for what is unstable
    OtherPartial, ///< where others are absent; followed by a third
    ThirdPartial,
    Doubled,     ///< a cycle whose period has doubled
    FirstSeries, ///< followed by the other series
};

/// The ink of one among several curves.
inline Ink seriesInk(int index)
{
    constexpr int count = 6;
    return static_cast<Ink>(static_cast<int>(Ink::FirstSeries) + (index % count));
}

struct Stroke {
    Ink ink = Ink::Text;
    enum class Dash : std::uint8_t { Solid, Dashed, Dotted } dash = Dash::Solid;
    double width = 1.5;
    bool isPale = false;
    /// The user's own, as 0xRRGGBB, in place of the ink's.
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
    /// Whether it is kept when figures for several values of a parameter are laid over each other.
    bool isMain = false;
    /// What its style stands for, if it has no name. The pointer shows it, and so does the full
    /// legend of an exported figure.
    Formula meaning = {};
    Formula symbol = {};       ///< of its values, where an axis has several
    Vector z = {};             ///< for each point, in three dimensions
    bool showsTag = true;      ///< if not, only the pointer does
    bool showsMeaning = false; ///< beside the line, if it has no tag

    /// What is written beside it. The name of one series among several is left to the legend.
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

/// How a stretch of a track or an area is painted.
struct Fill {
    struct Band {
        Ink ink = Ink::Faint;
        bool isHatched = false;

        auto operator<=>(const Band&) const = default;
    };

    Fill(Ink ink = Ink::Faint) : bands{{ink}} {}

    /// From the top. Several share a track, and alternate as stripes in an area.
    std::vector<Band> bands;

    auto operator<=>(const Fill&) const = default;
};

struct Area {
    std::vector<Polyline> outlines;
    Fill fill = {};
    Formula symbol = {}; ///< such as D₁, written inside before the name
    Formula name = {};
    /// For an area whose edge is no curve of the plot.
    bool isOutlined = false;
};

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

/// Cells that fill a rectangle, row by row from the bottom. Each has an ink, or a shade from -1
/// to 1 on the scale whose ends are named in the legend.
struct Raster {
    std::array<Range, 2> ranges;
    int columns = 0;
    std::vector<std::variant<Ink, float>> cells = {};
    std::vector<std::pair<std::variant<Ink, float>, Formula>> key = {};
};

struct Axis {
    Formula label = {};
    /// With `fits`, only its scale counts: its ends are taken from the data.
    Range range = {};
    bool fits = true;
    /// How far down a logarithmic fit may reach; none: four decades.
    std::optional<double> floor = {};
    /// Once it has been fitted, the values that it was fitted to.
    std::optional<Range> data = {};
};

/// A user's text, placed on a plot.
struct Remark {
    Formula text;
    int plot = 0;
    Point at; ///< in three dimensions, in fractions of the picture
};

/// From where a figure in three dimensions is seen, in degrees.
struct Turn {
    double azimuth = 32;
    double elevation = 24;
};

/// An option that is chosen on the panel itself.
struct Picker {
    QString key;
    QJsonValue value; ///< that gives this figure at other values of the parameters too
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
    /// What stands on the y axis at 0, 1, 2 and so on, instead of numbers.
    std::vector<Formula> names = {};

    /// Visits all that has points.
    template <typename Visit> void forEachSet(const Visit& visit) const
    {
        std::ranges::for_each(clouds, visit);
        std::ranges::for_each(lines, visit);
        std::ranges::for_each(marks, visit);
    }
};

using StudyEdit = std::function<void(Study&)>;

/// How a figure is tied to the sliders.
struct Handle {
    /// Where the parameters are in the first plot. A y of NaN stands for a vertical line.
    std::function<Point(const Parameters&)> place;
    /// The parameters with the handle moved to a point.
    std::function<Parameters(Parameters, Point)> moved;
};

/// All that a panel shows, as plain data that knows no pixels, fonts or colours.
struct Figure {
    Formula title = {};
    Axis x = {};
    std::vector<Plot> plots = {}; ///< one above the other, sharing `x`
    /// The first plot without its detail, which takes its place where there is little room.
    std::optional<Plot> outline = {};
    std::vector<Remark> remarks = {};
    bool hasEqualScales = false;
    /// Whether the plots are alike, so that a choice of scale holds for them all.
    bool isStack = false;
    /// A third axis, for the lines and marks of the first plot.
    std::optional<Axis> z = {};
    Turn turn = {};
    /// Whether an exported legend explains every style, and not only what has a name.
    bool hasFullLegend = false;
    /// Whether an axis is fitted also to a swing that is small beside its values.
    bool fitsClosely = false;
    std::optional<Picker> picker = {};
    /// A square plot with axes of its own, to the right.
    std::shared_ptr<const Figure> beside = {};
    /// Instead of plots: lines of text in columns. A row with one cell is a heading.
    std::vector<std::vector<Formula>> rows = {};
    /// What choosing a row does.
    std::map<int, StudyEdit> rowEdits = {};
    /// Why there is nothing to show, if there is nothing.
    QString message = {};
    Notes notes = {};
    /// The numbers to export, where the drawn points would not do.
    std::optional<Table> numbers = {};

    std::optional<Handle> handle = {};
    /// What a point of the first plot means.
    std::function<QString(Point)> describe = {};
    /// What a click changes in the study, given the distance on screen to any point. If it is
    /// near nothing, nothing.
    std::function<StudyEdit(const std::function<double(Point)>& pixelsTo)> choose = {};
    /// Or, given the click's coordinates.
    std::function<StudyEdit(const Vector& values)> startAt = {};

    /// The label may go on to say how t follows from the data's time.
    bool isAlongTime() const { return !handle && (plainText(x.label) + " (").starts_with("t ("); }
};

Table numbersOf(const Figure& figure);

/// A user's text as a label. What stands between two `$` is typeset, if it is a formula of the
/// model language or of LaTeX. Otherwise it stays as it is, and `notes` is told.
Formula labelFrom(const QString& text, Notes* notes = nullptr);
/// Whether it has too many zeros to be read without a power of ten.
bool needsPower(double value);
/// A number with a true minus sign and, if it or its neighbours need one, a power of ten.
Formula numberFormula(double value, int digits = 7, bool forcesPower = false);
/// The same in plain Unicode.
QString shownNumber(double value, int digits = 7);
/// With all of these digits, zeros too, as in a column of a table.
QString paddedNumber(double value, int digits);
/// Such as 0.0244 ± 0.0005, with the digits that the error leaves.
QString shownEstimate(double value, double error);
QString shownName(const std::string& name);
/// A message as the start of a sentence.
QString capitalised(const QString& text);
/// One to a line, with their names and numbers written as all others are.
QString shownNotes(const Notes& notes);

/// Our own words, with the subscripts lowered that `shownName` had to leave behind a `_`.
Formula sentence(const QString& text);
inline Formula words(const QString& text)
{
    return Formula::words(text.toStdString());
}

} // namespace lucilia
