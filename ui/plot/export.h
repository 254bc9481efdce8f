#pragma once

#include "core/study/study.h"
#include "ui/plot/figure.h"

#include <QImage>

namespace lucilia {

struct ExportOptions {
    /// In millimetres. None: a double column, and a height that suits the panels.
    std::optional<double> width = {};
    std::optional<double> height = {};
    double fontSize = 8; ///< in points; lines and marks scale with it
    int dpi = 300;
    bool isGreyscale = false;
    bool withTitles = true;
    bool withHandles = false;
    bool withWarnings = true; ///< as footnotes
};

/// In millimetres: what most journals ask for.
constexpr double singleColumn = 85;
constexpr double doubleColumn = 175;
/// In millimetres: more than any poster.
constexpr double longestSide = 2000;

inline const QStringList exportFormats = {"svg", "pdf", "png", "csv"};

/// Finished figures, in the rows in which they are printed, with the study that made them.
struct Sheet {
    struct Item {
        std::shared_ptr<const Figure> figure;
        int row = 0;
        double weight = 1;
    };

    std::vector<Item> items;
    Study study;
    Parameters values;

    QSizeF size(const ExportOptions& options) const;
};

/// Throws InputError if the size leaves these panels no room, or is too large for the format.
void checkSize(const std::vector<PanelState>& panels, const ExportOptions& options,
               const QString& format);

/// These throw as `checkSize` does, and std::runtime_error if memory runs out.
QImage toImage(const Sheet& sheet, const ExportOptions& options);
/// `format` is one of `exportFormats`. `notes` is told if the file cannot carry its study.
QByteArray toBytes(const Sheet& sheet, const ExportOptions& options, const QString& format,
                   Notes* notes = nullptr);

/// SVG or HTML in UTF-8, with a space for each character that those forbid and cannot escape.
QByteArray withoutControls(QByteArray markup);

/// As an image, and as SVG for programs that take it.
void copyToClipboard(const Sheet& sheet, const ExportOptions& options);

/// The format that a file's ending names. Throws InputError if it names none.
QString formatOf(const QString& path);

} // namespace lucilia
