#include "ui/export/animation.h"

#include "core/base/parallel.h"
#include "ui/export/caption.h"
#include "ui/export/formats.h"
#include "ui/export/gif_writer.h"
#include "ui/export/page.h"
#include "ui/export/slider_page.h"
#include "ui/plot/painting/images.h"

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
    // The length of the whole animation, in seconds.
    constexpr double duration = 10;
    const int count = sizeOf(animation.frames);
    checkFrames(animation.frames[0], options, count);
    const PageSpacing spacing = spacingOf(animation, options, threads, progress);
    const QSize size = pixelsOf(animation.frames[0], options);
    GifWriter gif(size, duration / count);
    // Frames are drawn a few at a time, as each takes megabytes.
    const int batch = 2 * threadCount(threads);
    for (int first = 0; first < count; first += batch) {
        progress.advance(1.0 * first / count);
        std::vector<QImage> images(std::min(batch, count - first));
        parallelFor(sizeOf(images), threads, [&](int i) {
            QImage image = newImage(size, QImage::Format_RGB32);
            image.fill(Qt::white);
            Page(animation.frames[first + i], options, options.dotsPerInch(), spacing)
                .print(image, dotsPerUnit(options, options.dotsPerInch()));
            images[i] = GifWriter::withFewColours(image);
        });
        std::ranges::for_each(images, [&](const QImage& image) { gif.add(image); });
    }
    return gif.finish();
}

QByteArray pageOf(Animation animation, const ExportOptions& options, int threads,
                  const Progress& progress)
{
    // The page's slider shows the value, so the frames need no heading.
    std::ranges::for_each(animation.frames, [](Sheet& frame) { frame.heading = {}; });
    const PageSpacing spacing = spacingOf(animation, options, threads, progress);
    const AnnotatedModel& model = *animation.model;
    const std::string& name = model.parameters[animation.play.parameter].name;
    SliderPage page{.title = model.title.empty() ? "Lucilia" : toQt(model.title),
                    .symbol = Formula::symbol(name),
                    .caption = captionOf(animation.frames[0], model),
                    .size = animation.frames[0].size(options) / unitOf(options),
                    .frames = std::vector<SliderPage::Frame>(animation.frames.size()),
                    .present = animation.present};
    std::atomic<int> done = 0;
    parallelFor(sizeOf(page.frames), threads, [&](int i) {
        // Coordinates are rounded to a tenth of a pixel, and images have double density.
        SvgDevice svg(page.size, 1);
        Page(animation.frames[i], options, 2 * options.dotsPerInch(), spacing).print(svg, 1);
        page.frames[i] = {shownNumber(animation.frames[i].values[animation.play.parameter]),
                          svg.elements()};
        page.frames[i].elements.lettering.clear();
        progress.advance(1.0 * ++done / sizeOf(page.frames));
    });
    return page.toHtml();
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
