#pragma once

#include "core/study/study.h"
#include "ui/plot/figure.h"

#include <QSizeF>

namespace lucilia {

enum class Look : std::uint8_t {
    Colour,
    Greyscale,
    Slides, ///< wide, with large text and heavy curves
};

/// What is left open follows from the look and the panels.
struct ExportOptions {
    /// In millimetres.
    std::optional<double> width = {};
    std::optional<double> height = {};
    std::optional<double> fontSize = {}; ///< in points; lines and marks scale with it
    std::optional<int> dpi = {};
    Look look = Look::Colour;
    QString font = {};
    /// Of a grid of equal panels, or `suitableColumns`. None: the panels' own rows and weights.
    std::optional<int> columns = {};
    bool withTitles = true;
    bool withHandles = false;
    bool withWarnings = true; ///< as footnotes

    double points() const { return fontSize.value_or(look == Look::Slides ? 14 : 8); }
    int dotsPerInch() const { return dpi.value_or(look == Look::Slides ? 144 : 300); }
};

constexpr double millimetresPerInch = 25.4;

/// In millimetres: what most journals ask for.
constexpr double singleColumn = 85;
constexpr double doubleColumn = 175;
/// In millimetres: more than any poster.
constexpr double longestSide = 2000;
/// That of presentations, which is 1920 × 1080 pixels at 144 DPI.
constexpr QSizeF slideSize(338.67, 190.5);

/// As many as suit the page.
constexpr int suitableColumns = 0;

/// Finished figures, in the order in which they are lettered, with the study that made them.
struct Sheet {
    /// As many as there are letters.
    static constexpr int mostItems = 26;

    struct Item {
        std::shared_ptr<const Figure> figure;
        int row = 0;
        double weight = 1;
        /// What it shows, at which values of its own, whatever its title says.
        Formula subject = {};
        /// The parameters whose sliders do not matter to it.
        std::set<int> ownParameters = {};
        bool showsRuns = false;
    };

    std::vector<Item> items;
    Study study;
    Parameters values;
    /// Above all panels.
    Formula heading = {};

    /// In millimetres.
    QSizeF size(const ExportOptions& options) const;
    /// The items of each row. On a grid, the last may end in null ones.
    std::vector<std::vector<const Item*>> rows(const ExportOptions& options) const;
    /// Such as "(b)"; empty for a lone panel.
    QString letterOf(const Item& item) const;
};

} // namespace lucilia
