#pragma once

#include <QImage>

class QPainter;

/// Short of memory, Qt leaves out an image or a font without a word. These throw std::bad_alloc.
namespace lucilia {

/// Its pixels are not set.
QImage newImage(QSize size, QImage::Format format);

void placeImage(QPainter& painter, const QRectF& box, const QImage& image);

/// Makes sure that there is room to draw, with `bytes` to spare.
void requireMemory(qsizetype bytes = 0);

} // namespace lucilia
