#pragma once

#include "ui/export/embedded_fonts.h"

#include <QByteArrayList>
#include <QPaintDevice>
#include <memory>

namespace lucilia {

/// A paint device that records SVG elements. Each element has its own position and style, so it can
/// be used in any document. Clipping, gradients and patterns are not supported.
class SvgDevice : public QPaintDevice {
public:
    struct Elements {
        QByteArrayList shapes;
        /// All text lies above the shapes.
        QByteArrayList texts;
        /// The same text as outlines, which need no font.
        QByteArrayList lettering;
        EmbeddedFonts fonts;
    };

    /// Coordinates are written with this many decimals.
    SvgDevice(QSizeF size, int decimals);
    ~SvgDevice() override;

    const Elements& elements() const;
    /// A whole file, for a page of this size in millimetres.
    QByteArray file(QSizeF millimetres) const;

    QPaintEngine* paintEngine() const override;

protected:
    int metric(PaintDeviceMetric metric) const override;

private:
    class Engine;

    QSizeF m_size;
    std::unique_ptr<Engine> m_engine;
};

} // namespace lucilia
