#pragma once

#include "core/study/study.h"

namespace lucilia {

/// Embeds the study in the bytes of a PNG or SVG file. A study so large that other programs could
/// not open the figure is left out, with a note.
QByteArray withStudy(const QByteArray& figure, const Study& study, Notes& notes);

/// The study in the bytes of a PNG or SVG file. Throws InputError if there is none.
Study studyInFigure(const QByteArray& file);

/// A whole chunk of plain text, which may stand between any two others in a PNG file.
QByteArray pngTextChunk(const QByteArray& name, const QByteArray& text);

} // namespace lucilia
