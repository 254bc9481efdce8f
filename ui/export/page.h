#pragma once

#include "ui/export/sheet.h"
#include "ui/plot/painting/drawing.h"

namespace lucilia {

/// The millimetres in one unit of the layout. Text has a fixed size in those units.
double unitOf(const ExportOptions& options);
/// The dots in one unit of the layout, on a device of this resolution.
double dotsPerUnit(const ExportOptions& options, double dpi);

/// Throws InputError if the size leaves the sheet's panels no room. It needs no figures yet.
void requireRoom(const Sheet& sheet, const ExportOptions& options);

/// The distances that decide where the axes are. All frames of an animation share them.
struct PageSpacing {
    QMarginsF margins = {}; ///< around the axes of a panel
    double heading = 0;     ///< above a panel
    double legend = 0;      ///< below all panels
    double footnotes = 0;

    PageSpacing including(const PageSpacing& other) const;
};

/// A sheet laid out on white paper: its panels with their axes in line, one legend, and footnotes.
class Page {
public:
    /// `imageDpi` is for the parts that are images. Throws as `requireRoom` and `requireFont` do.
    Page(const Sheet& sheet, const ExportOptions& options, double imageDpi,
         const PageSpacing& least = {});

    const PageSpacing& spacing() const { return m_spacing; }
    /// The page's size in units of the layout.
    QSizeF size() const { return m_size; }
    /// Draws the page, with `scale` units of the device for each unit of the layout.
    void print(QPaintDevice& device, double scale) const;

private:
    struct Cell {
        std::shared_ptr<const Figure> figure;
        QRectF box;
        QString letter = {};
        Typeset heading = {};
        std::optional<Point> handle = {};
        std::optional<Drawing> drawing = {};
    };

    /// Adds a cell for each panel. Returns the grid's unused space, if there is any.
    std::optional<QRectF> addCells(const Sheet& sheet);
    void layOutPanels();
    /// The legend's entries, each given once, under the letters of the panels that have it.
    Key key() const;
    void drawText(QPainter& painter, const Figure& figure, const QRectF& box) const;

    ExportOptions m_options;
    Surface m_surface;
    QSizeF m_size;
    PageSpacing m_spacing;
    Typeset m_heading;
    std::vector<Cell> m_cells;
    Legend m_legend;
    QRectF m_legendBox;
    Figure m_footnotes;
};

} // namespace lucilia
