#pragma once

#include "core/language/syntax/formula.h"
#include "ui/export/svg_device.h"

namespace lucilia {

/// A web page on which a slider moves through pictures. It needs no other file and no network.
struct SliderPage {
    struct Frame {
        QString value;
        SvgDevice::Elements elements;
    };

    QString title;
    Formula symbol; ///< of the parameter that the slider sets
    Formula caption;
    QSizeF size; ///< of a picture
    std::vector<Frame> frames;
    int present = 0;

    /// Elements that several pictures share are written only once.
    QByteArray toHtml() const;
};

} // namespace lucilia
