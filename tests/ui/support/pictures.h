#pragma once

#include "ui/export/sheet.h"

#include <QImage>

namespace lucilia {

/// Of the study's panels, only as fine as a screen.
Sheet sheetFor(const Study& study);

/// An SVG or PDF file as another program draws it at 300 DPI; null if that fails.
QImage drawnBy(const QString& format, const QByteArray& bytes, bool hasFonts = true);

/// The share of the pixels that differ clearly, once both images are blurred by shrinking.
double difference(const QImage& a, const QImage& b);

/// Of each text element, in order. Empty if the file is not well-formed.
QStringList textsIn(const QByteArray& svg);

} // namespace lucilia
