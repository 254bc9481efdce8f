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

/// The size and look of an export. Unset values get defaults that suit the look and the panels.
struct ExportOptions {
    /// In millimetres.
    std::optional<double> width = {};
    std::optional<double> height = {};
    std::optional<double> fontSize = {}; ///< in points; lines and marks scale with it
    std::optional<int> dpi = {};
    Look look = Look::Colour;
    QString font = {};
    /// The columns in a grid of equal panels, or `suitableColumns`. If unset, the panels keep their
    /// own rows and weights.
    std::optional<int> columns = {};
    bool withTitles = true;
    bool withHandles = false;
    bool withWarnings = true; ///< as footnotes

    double points() const { return fontSize.value_or(look == Look::Slides ? 14 : 8); }
    int dotsPerInch() const { return dpi.value_or(look == Look::Slides ? 144 : 300); }
};

constexpr double millimetresPerInch = 25.4;

/// The widths that most journals ask for, in millimetres.
constexpr double singleColumn = 85;
constexpr double doubleColumn = 175;
/// In millimetres. No poster is longer.
constexpr double longestSide = 2000;
/// A slide's size in millimetres, which is 1920 × 1080 pixels at 144 DPI.
constexpr QSizeF slideSize(338.67, 190.5);

/// Asks for as many columns as suit the page.
constexpr int suitableColumns = 0;

/// Finished figures, in the order in which they are lettered, with the study that made them.
struct Sheet {
    /// One item for each letter of the alphabet.
    static constexpr int mostItems = 26;

    struct Item {
        std::shared_ptr<const Figure> figure;
        int row = 0;
        double weight = 1;
        /// What the panel shows, and at which values of its own, for the caption. A user's title
        /// does not change it.
        Formula subject = {};
        /// The parameters for which the panel does not use the sliders' values.
        std::set<int> ownParameters = {};
        bool showsRuns = false;
    };

    std::vector<Item> items;
    Study study;
    Parameters values;
    /// A heading above all panels.
    Formula heading = {};

    /// In millimetres.
    QSizeF size(const ExportOptions& options) const;
    /// The items of each row. On a grid, the last row is padded with null pointers.
    std::vector<std::vector<const Item*>> rows(const ExportOptions& options) const;
    /// Such as "(b)"; empty for a lone panel.
    QString letterOf(const Item& item) const;
};

} // namespace lucilia
