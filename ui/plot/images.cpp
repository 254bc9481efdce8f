#include "ui/plot/images.h"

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
    if (painter.paintEngine()->type() != QPaintEngine::Raster) {
        requireMemory(bytesToEncodeAPixel * image.width() * image.height());
    }
    painter.drawImage(box, image);
}

void requireMemory(qsizetype bytes)
{
    // Fonts, glyphs and the rasteriser's buffers take a few megabytes.
    constexpr qsizetype bytesToDraw = 16'000'000;
    // Never touched, so it is asked for but not taken.
    const QByteArray room(bytesToDraw + bytes, Qt::Uninitialized);
}

} // namespace lucilia
