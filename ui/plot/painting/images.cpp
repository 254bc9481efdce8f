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
    // The writers of vector files report no failure, so check first. The PDF writer needs the most
    // for each pixel: four bytes for a copy, three for the colours, one for the mask and one to
    // compress it.
    constexpr qsizetype bytesToEncodeAPixel = 9;
    const bool isEncoded = painter.paintEngine()->type() != QPaintEngine::Raster;
    requireMemory(isEncoded ? bytesToEncodeAPixel * image.width() * image.height() : 0);
    painter.drawImage(box, image);
}

void requireMemory(qsizetype bytes)
{
    // Fonts, glyphs and the rasteriser's buffers take a few megabytes, and a thread's stack eight.
    constexpr qsizetype bytesToDraw = 24'000'000;
    // The block is never written to, so it is reserved without using physical memory.
    const QByteArray room(bytesToDraw + bytes, Qt::Uninitialized);
}

} // namespace lucilia
