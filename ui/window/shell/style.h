#pragma once

namespace lucilia {

/// The gap between the parts of the window, in pixels.
constexpr int gutter = 6;

/// Sets the application's font, style and colours.
void styleApplication();

} // namespace lucilia
