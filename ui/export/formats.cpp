#include "ui/export/formats.h"

#include "core/base/names.h"
#include "core/study/disk/file_name.h"
#include "core/study/format/figure_file.h"
#include "ui/export/page.h"
#include "ui/export/svg_device.h"
#include "ui/plot/painting/images.h"
#include "ui/plot/text/fonts.h"

#include <QBuffer>
#include <QClipboard>
#include <QFileInfo>
#include <QGuiApplication>
#include <QImageWriter>
#include <QMimeData>
#include <QPdfWriter>
#include <QScopeGuard>
#include <QThreadPool>

namespace lucilia {
namespace {

/// Qt's rasteriser, like that of many viewers, draws nothing beyond this row or column.
constexpr int mostPixelsAcross = 32'767;
/// Such an image takes 800 MB while it is drawn, and as much again in the program that opens it.
constexpr int mostMegapixels = 200;

/// The highest whole DPI at which an image of the sheet keeps within the limits.
int highestDpi(const Sheet& sheet, const ExportOptions& options, int megapixels)
{
    const QSizeF inches = sheet.size(options) / millimetresPerInch;
    return static_cast<int>(
        std::min(mostPixelsAcross / std::max(inches.width(), inches.height()),
                 std::sqrt(1e6 * megapixels / (inches.width() * inches.height()))));
}

/// Lays out a page for SVG or PDF. Dense clouds are images even there, at the resolution of good
/// print, or less if a poster would otherwise have too many pixels.
Page vectorPageOf(const Sheet& sheet, const ExportOptions& options)
{
    constexpr int goodPrint = 600;
    // This holds a journal's page at 1200 DPI. Embedding an image takes twice the memory of a PNG.
    constexpr int megapixels = mostMegapixels / 2;
    requireMemory();
    return {sheet, options,
            1.0 * std::min(std::max(options.dotsPerInch(), goodPrint),
                           highestDpi(sheet, options, megapixels))};
}

[[noreturn]] void failForMemory()
{
    throw std::runtime_error(
        "there is not enough memory for the figure. Lower its size or its DPI.");
}

QByteArray svgOf(const Sheet& sheet, const ExportOptions& options)
{
    const Page page = vectorPageOf(sheet, options);
    SvgDevice svg(page.size(), 2);
    page.print(svg, 1);
    return svg.file(sheet.size(options));
}

QByteArray pdfOf(const Sheet& sheet, const ExportOptions& options)
{
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter pdf(&buffer);
    pdf.setTitle("Lucilia figure");
    pdf.setCreator("Lucilia");
    pdf.setPageSize(
        QPageSize(sheet.size(options), QPageSize::Millimeter, {}, QPageSize::ExactMatch));
    pdf.setPageMargins({});
    vectorPageOf(sheet, options).print(pdf, dotsPerUnit(options, pdf.resolution()));
    return buffer.data();
}

QByteArray imageFileOf(const Sheet& sheet, const ExportOptions& options, const QString& format)
{
    QBuffer buffer;
    QImageWriter writer(&buffer, format.toLatin1());
    QImage image = toImage(sheet, options);
    if (format == "tiff") {
        // LZW, which journals ask for, and one channel for grey.
        writer.setCompression(1);
        image.convertTo(options.look == Look::Greyscale ? QImage::Format_Grayscale8
                                                        : image.format());
    }
    if (!writer.write(image)) {
        failForMemory();
    }
    return buffer.data();
}

QByteArray csvOf(const Sheet& sheet)
{
    std::vector<std::string> tables;
    tables.reserve(sheet.items.size());
    for (const Sheet::Item& item : sheet.items) {
        tables.push_back(numbersOf(*item.figure).toCsv());
    }
    return QByteArray::fromStdString(csvFileOf(joined(tables, "\n")));
}

} // namespace

void noteMissingCharacters(const Sheet& sheet, const ExportOptions& options, Notes& notes)
{
    // Only the user's own text can have such characters.
    std::string text;
    const std::function<void(const Formula&)> add = [&](const Formula& formula) {
        text += formula.text;
        std::ranges::for_each(formula.parts, add);
    };
    for (const Sheet::Item& item : sheet.items) {
        const Figure& figure = *item.figure;
        add(figure.title + figure.x.label);
        std::ranges::for_each(figure.remarks, add, &Remark::text);
        for (const Plot& plot : figure.plots) {
            add(plot.y.label);
            plot.forEachSet([&](const auto& set) { add(set.name); });
        }
    }
    const FontChoice font(options.font);
    if (const QString lacking = charactersWithoutFont(toQt(text)); !lacking.isEmpty()) {
        notes.add({Note::Kind::Limit, "no font on this machine has " +
                                          inQuotes(lacking.toStdString()) +
                                          ", so the figure has boxes there"});
    }
}

void checkSize(const std::vector<PanelState>& panels, const ExportOptions& options,
               const QString& format, int frames)
{
    if (format == "csv") {
        return;
    }
    Sheet blank;
    for (const PanelState& panel : panels) {
        blank.items.push_back({nullptr, panel.row, panel.weight});
    }
    requireRoom(blank, options);
    requireFont(options.font);
    if (format == "png" || format == "tiff") {
        pixelsOf(blank, options);
    }
    if (format == "gif") {
        checkFrames(blank, options, frames);
    }
    if (format == "tiff" && !QImageWriter::supportedImageFormats().contains("tiff")) {
        throw std::runtime_error("TIFF needs Qt's image formats (qt6-image-formats-plugins)");
    }
}

QSize pixelsOf(const Sheet& sheet, const ExportOptions& options)
{
    const QSize pixels =
        (sheet.size(options) * options.dotsPerInch() / millimetresPerInch).toSize();
    if (const int highest = highestDpi(sheet, options, mostMegapixels);
        options.dotsPerInch() > highest) {
        throw InputError(QStringLiteral("an image of %1 × %2 pixels is beyond the limit of %3 "
                                        "million, or of %4 on a side")
                             .arg(pixels.width())
                             .arg(pixels.height())
                             .arg(mostMegapixels)
                             .arg(mostPixelsAcross)
                             .toStdString(),
                         {},
                         "Lower its DPI to " + std::to_string(highest) + ", or write SVG or PDF.");
    }
    return pixels;
}

QImage toImage(const Sheet& sheet, const ExportOptions& options)
try {
    const int dpi = options.dotsPerInch();
    QImage image = newImage(pixelsOf(sheet, options), QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::white);
    // Qt shares large fills among threads, and waits for ever if one cannot be started. So allow
    // just one thread, for which `requireMemory` leaves room.
    QThreadPool& painters = *QThreadPool::globalInstance();
    const auto restore =
        qScopeGuard([&, usual = painters.maxThreadCount()] { painters.setMaxThreadCount(usual); });
    painters.setMaxThreadCount(1);
    requireMemory();
    Page(sheet, options, dpi).print(image, dotsPerUnit(options, dpi));
    image.reinterpretAsFormat(QImage::Format_RGB32);
    const auto dotsPerMetre = static_cast<int>(std::lround(1000 * dpi / millimetresPerInch));
    image.setDotsPerMeterX(dotsPerMetre);
    image.setDotsPerMeterY(dotsPerMetre);
    return image;
} catch (const std::bad_alloc&) {
    failForMemory();
}

QByteArray toBytes(const Sheet& sheet, const ExportOptions& options, const QString& format,
                   Notes* notes)
try {
    if (format == "csv") {
        return csvOf(sheet);
    }
    Notes unheard;
    Notes& said = notes != nullptr ? *notes : unheard;
    const QByteArray bytes = format == "svg"   ? svgOf(sheet, options)
                             : format == "pdf" ? pdfOf(sheet, options)
                                               : imageFileOf(sheet, options, format);
    noteMissingCharacters(sheet, options, said);
    return format == "svg" || format == "png" ? withStudy(bytes, sheet.study, said) : bytes;
} catch (const std::bad_alloc&) {
    failForMemory();
}

void copyToClipboard(const Sheet& sheet, const ExportOptions& options)
{
    auto data = std::make_unique<QMimeData>();
    data->setImageData(toImage(sheet, options));
    data->setData("image/svg+xml", toBytes(sheet, options, "svg"));
    QGuiApplication::clipboard()->setMimeData(data.release());
}

QString formatOf(const QString& path)
{
    const QString ending = QFileInfo(path).suffix().toLower();
    const QString format = ending == "tif" ? "tiff" : ending;
    if (!exportFormats.contains(format)) {
        throw InputError(
            "cannot tell the format of " + inQuotes(readablePath(path).toStdString()), {},
            "End its name with one of ." + exportFormats.join(", .").toStdString() + ".");
    }
    return format;
}

} // namespace lucilia
