#include "ui/export/gif_writer.h"

#include "core/base/parallel.h"
#include "core/numerics/linear/matrix.h"
#include "ui/plot/painting/images.h"

#include <QHash>
#include <gif_lib.h>
#include <memory>
#include <span>

namespace lucilia {
namespace {

constexpr int tableSize = 256;
/// The transparent palette entry, for a pixel that is the same as in the previous frame.
constexpr int unchanged = tableSize - 1;

void require(bool succeeded)
{
    if (!succeeded) {
        throw std::runtime_error("the GIF could not be encoded");
    }
}

int append(GifFileType* file, const GifByteType* bytes, int count)
{
    static_cast<QByteArray*>(file->UserData)->append(reinterpret_cast<const char*>(bytes), count);
    return count;
}

void putHeader(GifFileType* file, QSize size)
{
    EGifSetGifVersion(file, true);
    // Netscape's extension makes the GIF loop. A count of zero means for ever.
    const QByteArray name = "NETSCAPE2.0";
    constexpr std::array<GifByteType, 3> loops = {1, 0, 0};
    require(EGifPutScreenDesc(file, size.width(), size.height(), 8, 0, nullptr) == GIF_OK &&
            EGifPutExtensionLeader(file, APPLICATION_EXT_FUNC_CODE) == GIF_OK &&
            EGifPutExtensionBlock(file, static_cast<int>(name.size()), name.constData()) ==
                GIF_OK &&
            EGifPutExtensionBlock(file, loops.size(), loops.data()) == GIF_OK &&
            EGifPutExtensionTrailer(file) == GIF_OK);
}

/// Converts an image to a palette, with one entry left free for transparency. Flat colours stay
/// exact, and nothing is dithered, as that would flicker.
QImage withFewColours(const QImage& image)
{
    QHash<QRgb, int> counts;
    const std::span pixels(reinterpret_cast<const QRgb*>(image.constBits()),
                           image.sizeInBytes() / sizeof(QRgb));
    for (auto first = pixels.begin(); first != pixels.end();) {
        const auto last =
            std::find_if(first, pixels.end(), [&](QRgb colour) { return colour != *first; });
        counts[*first] += static_cast<int>(last - first);
        first = last;
    }
    std::vector<std::pair<int, QRgb>> byCount;
    for (auto entry = counts.cbegin(); entry != counts.cend(); ++entry) {
        byCount.emplace_back(entry.value(), entry.key());
    }
    std::ranges::sort(byCount, std::greater());
    // Take the commonest colours first, but skip the many similar shades of antialiased edges.
    constexpr int leastDifference = 9;
    constexpr int flatColours = 16;
    QList<QRgb> table;
    for (std::size_t i = 0; i < byCount.size() && table.size() < unchanged; ++i) {
        const auto isNear = [a = byCount[i].second](QRgb b) {
            return std::max({std::abs(qRed(a) - qRed(b)), std::abs(qGreen(a) - qGreen(b)),
                             std::abs(qBlue(a) - qBlue(b))}) < leastDifference;
        };
        if (i < flatColours || std::ranges::none_of(table, isNear)) {
            table << byCount[i].second;
        }
    }
    return image.convertToFormat(QImage::Format_Indexed8, table);
}

/// `frame` and the `last` one, which may be null, come from `withFewColours`.
void putFrame(GifFileType* file, const QImage& frame, const QImage& last, int hundredths)
{
    const QList<QRgb> table = frame.colorTable();
    const QList<QRgb> lastTable = last.colorTable();
    std::array<GifColorType, tableSize> colours = {};
    std::ranges::transform(table, colours.begin(), [](QRgb colour) {
        return GifColorType{static_cast<GifByteType>(qRed(colour)),
                            static_cast<GifByteType>(qGreen(colour)),
                            static_cast<GifByteType>(qBlue(colour))};
    });
    const ColorMapObject map{tableSize, 8, false, colours.data()};
    const GraphicsControlBlock control{DISPOSE_DO_NOT, false, hundredths,
                                       last.isNull() ? NO_TRANSPARENT_COLOR : unchanged};
    std::array<GifByteType, 4> extension = {};
    EGifGCBToExtension(&control, extension.data());
    require(EGifPutExtension(file, GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()) ==
                GIF_OK &&
            EGifPutImageDesc(file, 0, 0, frame.width(), frame.height(), false, &map) == GIF_OK);
    for (int y = 0; y < frame.height(); ++y) {
        std::vector<GifPixelType> row(frame.constScanLine(y),
                                      frame.constScanLine(y) + frame.width());
        const uchar* const before = last.constScanLine(y);
        for (std::size_t x = 0; before != nullptr && x < row.size(); ++x) {
            row[x] = table[row[x]] == lastTable[before[x]] ? unchanged : row[x];
        }
        require(EGifPutLine(file, row.data(), frame.width()) == GIF_OK);
    }
}

} // namespace

QByteArray encodeGif(QSize size, int count, const std::function<void(int, QImage&)>& draw,
                     int threads, const Progress& progress)
{
    // The length of the whole animation, in seconds.
    constexpr double duration = 10;
    // Browsers slow down frames that are shorter than two hundredths of a second.
    const int hundredths = std::max(2, qRound(100 * (duration / count)));
    QByteArray bytes;
    const auto close = [](GifFileType* opened) { return EGifCloseFile(opened, nullptr); };
    std::unique_ptr<GifFileType, decltype(close)> file(EGifOpen(&bytes, append, nullptr), close);
    require(file != nullptr);
    putHeader(file.get(), size);
    // Frames are drawn a few at a time, as each takes megabytes.
    const int batch = 2 * threadCount(threads);
    QImage last;
    for (int first = 0; first < count; first += batch) {
        progress.advance(1.0 * first / count);
        std::vector<QImage> frames(std::min(batch, count - first));
        parallelFor(sizeOf(frames), threads, [&](int i) {
            QImage image = newImage(size, QImage::Format_RGB32);
            image.fill(Qt::white);
            draw(first + i, image);
            frames[i] = withFewColours(image);
        });
        for (const QImage& frame : frames) {
            putFrame(file.get(), frame, last, hundredths);
            last = frame;
        }
    }
    require(close(file.release()) == GIF_OK);
    return bytes;
}

} // namespace lucilia
