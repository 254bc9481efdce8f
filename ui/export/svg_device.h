#pragma once

#include "ui/export/embedded_fonts.h"

#include <QByteArrayList>
#include <QPaintDevice>
#include <memory>

namespace lucilia {

/// What is painted on it becomes elements of SVG. Each is complete, with its own place and style,
/// so that any of them can stand in any document. It has no clipping, gradients or patterns.
class SvgDevice : public QPaintDevice {
public:
    struct Elements {
        QByteArrayList shapes;
        /// All text lies above the shapes.
        QByteArrayList texts;
        /// The same as shapes, which need no font.
        QByteArrayList lettering;
        EmbeddedFonts fonts;
    };

    /// Coordinates get so many decimals.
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
