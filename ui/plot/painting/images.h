#pragma once

#include <QImage>

class QPainter;

/// When memory is short, Qt silently leaves out images and fonts. These functions throw
/// std::bad_alloc instead.
namespace lucilia {

/// The image's pixels are not initialised.
QImage newImage(QSize size, QImage::Format format);

void placeImage(QPainter& painter, const QRectF& box, const QImage& image);

/// Checks that there is enough memory to draw, and `bytes` more.
void requireMemory(qsizetype bytes = 0);

} // namespace lucilia
