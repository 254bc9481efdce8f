#pragma once

#include "ui/export/animation.h"
#include "ui/export/svg_device.h"

namespace lucilia {

/// A web page on which a slider moves through the pictures of an animation's frames. It needs no
/// other file and no network. Elements that several pictures share are written only once.
QByteArray sliderPageOf(const Animation& animation,
                        const std::vector<SvgDevice::Elements>& pictures, QSizeF size);

} // namespace lucilia
