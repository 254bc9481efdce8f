#include "ui/plot/painting/images.h"

#include <QPaintEngine>
#include <QPainter>

namespace lucilia {

QImage newImage(QSize size, QImage::Format format)
{
    QImage image(size, format);
    if (image.isNull() && !size.isEmpty()) {
        throw std::bad_alloc();
    }
    return image;
}

void placeImage(QPainter& painter, const QRectF& box, const QImage& image)
{
    // A vector file's writer reports no failure. That of PDF needs the most: a copy of four bytes
    // a pixel, the colours in three, and the mask in one, with another for its compression.
    constexpr qsizetype bytesToEncodeAPixel = 9;
    const bool isEncoded = painter.paintEngine()->type() != QPaintEngine::Raster;
    requireMemory(isEncoded ? bytesToEncodeAPixel * image.width() * image.height() : 0);
    painter.drawImage(box, image);
}

void requireMemory(qsizetype bytes)
{
    // Fonts, glyphs and the rasteriser's buffers take a few megabytes, and a thread's stack eight.
    constexpr qsizetype bytesToDraw = 24'000'000;
    // Never touched, so it is asked for but not taken.
    const QByteArray room(bytesToDraw + bytes, Qt::Uninitialized);
}

} // namespace lucilia
