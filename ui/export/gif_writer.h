#pragma once

#include "core/base/progress.h"

#include <QImage>

namespace lucilia {

/// A GIF of `count` frames that loops for ever. `draw` paints the frame with a given index on a
/// white image, and is called on several threads. Throws std::runtime_error if encoding fails.
QByteArray encodeGif(QSize size, int count, const std::function<void(int, QImage&)>& draw,
                     int threads, const Progress& progress);

} // namespace lucilia
