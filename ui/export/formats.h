#pragma once

#include "ui/export/animation.h"

#include <QImage>

namespace lucilia {

inline const QStringList stillFormats = {"svg", "pdf", "png", "tiff", "csv"};
inline const QStringList exportFormats = stillFormats + movingFormats;

/// Throws InputError if the size leaves these panels no room or is too large for the format. It
/// also throws as `requireFont` does.
void checkSize(const std::vector<PanelState>& panels, const ExportOptions& options,
               const QString& format, int frames = 1);

/// The size of the sheet as an image. Throws InputError if that is too large.
QSize pixelsOf(const Sheet& sheet, const ExportOptions& options);

/// This and the next throw as `checkSize` does, and std::runtime_error if memory runs out.
QImage toImage(const Sheet& sheet, const ExportOptions& options);
/// `format` is one of `stillFormats`. A note is added if the file cannot hold its study, or if no
/// font has some of its characters.
QByteArray toBytes(const Sheet& sheet, const ExportOptions& options, const QString& format,
                   Notes* notes = nullptr);

/// Adds a note if the sheet has characters that no font has.
void noteMissingCharacters(const Sheet& sheet, const ExportOptions& options, Notes& notes);

/// Copies the sheet as an image, and as SVG for programs that accept it.
void copyToClipboard(const Sheet& sheet, const ExportOptions& options);

/// The format that a file's ending names. Throws InputError if it names none.
QString formatOf(const QString& path);

} // namespace lucilia
