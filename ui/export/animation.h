#pragma once

#include "core/base/progress.h"
#include "ui/export/sheet.h"

namespace lucilia {

/// A parameter's way through a range.
struct Play {
    static constexpr int mostFrames = 500;

    int parameter = 0;
    Range range = {};
    int frames = 61;
};

/// The same panels at each of the values of a play.
struct Animation {
    std::shared_ptr<const Model> model;
    Play play;
    std::vector<Sheet> frames = {};
    /// The frame that is nearest to the slider.
    int present = 0;
};

inline const QStringList movingFormats = {"gif", "html"};

/// With the size of a screen where none was chosen, and with the moving values marked.
ExportOptions onScreen(ExportOptions options);

/// Throws InputError if a GIF of these frames would be too large.
void checkFrames(const Sheet& frame, const ExportOptions& options, int frames);

/// `format` is one of `movingFormats`. Throws as `checkSize` and `checkFrames` do.
QByteArray toBytes(const Animation& animation, const ExportOptions& options, const QString& format,
                   int threads, const Progress& progress);

} // namespace lucilia
