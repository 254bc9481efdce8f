#pragma once

#include "core/base/progress.h"
#include "ui/export/sheet.h"

namespace lucilia {

/// The parameter that an animation moves, with its range and the number of frames.
struct Play {
    static constexpr int mostFrames = 500;

    int parameter = 0;
    Range range = {};
    int frames = 61;
};

/// The same panels at each value of a `Play`.
struct Animation {
    std::shared_ptr<const AnnotatedModel> model;
    Play play;
    std::vector<Sheet> frames = {};
    /// The index of the frame nearest to the slider's value.
    int present = 0;
};

inline const QStringList movingFormats = {"gif", "html"};

/// Adapts options to an animation: a screen's size unless one was chosen, and the values marked.
ExportOptions onScreen(ExportOptions options);

/// Throws InputError if a GIF of these frames would be too large.
void checkFrames(const Sheet& frame, const ExportOptions& options, int frames);

/// `format` is one of `movingFormats`. Throws as `checkSize` and `checkFrames` do.
QByteArray toBytes(const Animation& animation, const ExportOptions& options, const QString& format,
                   int threads, const Progress& progress);

} // namespace lucilia
