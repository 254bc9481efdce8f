#pragma once

#include "ui/export/animation.h"

#include <QImage>

namespace lucilia {

inline const QStringList stillFormats = {"svg", "pdf", "png", "tiff", "csv"};
inline const QStringList exportFormats = stillFormats + movingFormats;

/// Throws InputError if the size leaves these panels no room or is too large for the format, and
/// as `requireFont` does.
void checkSize(const std::vector<PanelState>& panels, const ExportOptions& options,
               const QString& format, int frames = 1);

/// Of an image of the sheet. Throws InputError beyond the limits.
QSize pixelsOf(const Sheet& sheet, const ExportOptions& options);

/// These throw as `checkSize` does, and std::runtime_error if memory runs out.
QImage toImage(const Sheet& sheet, const ExportOptions& options);
/// `format` is one of `stillFormats`. `notes` is told if the file cannot carry its study, or no
/// font has some of its characters.
QByteArray toBytes(const Sheet& sheet, const ExportOptions& options, const QString& format,
                   Notes* notes = nullptr);

/// Tells `notes` of characters that no font has.
void noteMissingCharacters(const Sheet& sheet, const ExportOptions& options, Notes& notes);

/// As an image, and as SVG for programs that take it.
void copyToClipboard(const Sheet& sheet, const ExportOptions& options);

/// The format that a file's ending names. Throws InputError if it names none.
QString formatOf(const QString& path);

} // namespace lucilia
