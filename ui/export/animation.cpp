#include "ui/export/animation.h"

#include "core/base/parallel.h"
#include "ui/export/formats.h"
#include "ui/export/gif_writer.h"
#include "ui/export/page.h"
#include "ui/export/slider_page.h"

#include <atomic>

namespace lucilia {
namespace {

/// Spacing that is wide enough for every frame, so that the axes do not move.
PageSpacing spacingOf(const Animation& animation, const ExportOptions& options, int threads,
                      const Progress& progress)
{
    std::vector<PageSpacing> all(animation.frames.size());
    parallelFor(sizeOf(all), threads, [&](int i) {
        progress.throwIfStopped();
        all[i] = Page(animation.frames[i], options, options.dotsPerInch()).spacing();
    });
    return std::accumulate(all.begin(), all.end(), PageSpacing(),
                           std::mem_fn(&PageSpacing::including));
}

QByteArray gifOf(const Animation& animation, const ExportOptions& options, int threads,
                 const Progress& progress)
{
    const int count = sizeOf(animation.frames);
    checkFrames(animation.frames[0], options, count);
    const PageSpacing spacing = spacingOf(animation, options, threads, progress);
    const int dpi = options.dotsPerInch();
    const auto draw = [&](int i, QImage& image) {
        Page(animation.frames[i], options, dpi, spacing).print(image, dotsPerUnit(options, dpi));
    };
    return encodeGif(pixelsOf(animation.frames[0], options), count, draw, threads, progress);
}

QByteArray pageOf(Animation animation, const ExportOptions& options, int threads,
                  const Progress& progress)
{
    // The page's slider shows the value, so the frames need no heading.
    std::ranges::for_each(animation.frames, [](Sheet& frame) { frame.heading = {}; });
    const PageSpacing spacing = spacingOf(animation, options, threads, progress);
    const QSizeF size = animation.frames[0].size(options) / unitOf(options);
    std::vector<SvgDevice::Elements> pictures(animation.frames.size());
    std::atomic<int> done = 0;
    parallelFor(sizeOf(pictures), threads, [&](int i) {
        // Coordinates are rounded to a tenth of a pixel, and images have double density.
        SvgDevice svg(size, 1);
        Page(animation.frames[i], options, 2 * options.dotsPerInch(), spacing).print(svg, 1);
        pictures[i] = svg.elements();
        pictures[i].lettering.clear();
        progress.advance(1.0 * ++done / sizeOf(pictures));
    });
    return sliderPageOf(animation, pictures, size);
}

} // namespace

ExportOptions onScreen(ExportOptions options)
{
    // This gives 1280 × 720 pixels, in which the panels have as much room as on a laptop.
    constexpr double width = 254;
    constexpr int dpi = 128;
    if (options.look != Look::Slides && !options.width && !options.height) {
        options.width = width;
        options.height = width * slideSize.height() / slideSize.width();
    }
    options.dpi = options.dpi.value_or(options.look == Look::Slides ? options.dotsPerInch() : dpi);
    options.withHandles = true;
    return options;
}

void checkFrames(const Sheet& frame, const ExportOptions& options, int frames)
{
    // Few programs can play a larger GIF.
    constexpr int mostMegapixels = 20;
    constexpr int mostInAll = 2000;
    const QSize size = pixelsOf(frame, options);
    if (const double megapixels = 1e-6 * size.width() * size.height();
        megapixels > mostMegapixels || frames * megapixels > mostInAll) {
        throw InputError("a GIF has at most " + std::to_string(mostMegapixels) +
                             " million pixels in a frame, and " + std::to_string(mostInAll) +
                             " million in all",
                         {}, "Lower its DPI, or the number of its frames.");
    }
}

QByteArray toBytes(const Animation& animation, const ExportOptions& options, const QString& format,
                   int threads, const Progress& progress)
{
    return format == "gif" ? gifOf(animation, options, threads, progress)
                           : pageOf(animation, options, threads, progress);
}

} // namespace lucilia
