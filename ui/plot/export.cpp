#include "ui/plot/export.h"

#include "core/study/figure_file.h"
#include "core/study/file_name.h"
#include "ui/plot/canvas.h"
#include "ui/plot/images.h"
#include "ui/plot/labels.h"
#include "ui/plot/text_rows.h"

#include <QBuffer>
#include <QClipboard>
#include <QFileInfo>
#include <QGuiApplication>
#include <QMimeData>
#include <QPdfWriter>
#include <QScopeGuard>
#include <QSvgGenerator>
#include <QThreadPool>

namespace lucilia {
namespace {

constexpr double millimetresPerInch = 25.4;
/// Qt's rasteriser, like that of many viewers, draws nothing beyond this row or column.
constexpr int mostPixelsAcross = 32'767;
/// 800 MB while it is drawn, and as much again in whatever opens it.
constexpr int mostMegapixels = 200;

/// In units of the layout.
constexpr double margin = 3;
constexpr QSizeF leastPanel(100, 80);

/// The millimetres in one unit of the layout, whose text has a fixed size.
double unitOf(const ExportOptions& options)
{
    constexpr double pointsPerInch = 72;
    return options.fontSize * millimetresPerInch / pointsPerInch / figureTextSize;
}

std::map<int, std::vector<const Sheet::Item*>> rowsOf(const Sheet& sheet)
{
    std::map<int, std::vector<const Sheet::Item*>> rows;
    for (const Sheet::Item& item : sheet.items) {
        rows[item.row].push_back(&item);
    }
    return rows;
}

QString letterOf(const Sheet& sheet, int index)
{
    return sheet.items.size() > 1 ? QStringLiteral("(%1) ").arg(QChar('a' + (index % 26))) : "";
}

/// The warnings of all panels, each once, with the letters of those that it concerns.
Figure footnotesOf(const Sheet& sheet)
{
    Notes all;
    std::ranges::for_each(sheet.items,
                          [&](const Sheet::Item& item) { all.add(item.figure->notes.warnings()); });
    Figure footnotes;
    for (const Note& note : all) {
        QString letters;
        for (int i = 0; i < sizeOf(sheet.items); ++i) {
            const Notes& own = sheet.items[i].figure->notes;
            letters += std::ranges::find(own, note.text, &Note::text) != own.end()
                           ? letterOf(sheet, i)
                           : "";
        }
        footnotes.rows.push_back(
            {words(letters.isEmpty() ? "Note" : letters.trimmed()), words(shownNotes({note}))});
    }
    return footnotes;
}

/// Each item with its place on the page, in the order of reading, above a `foot` of this height.
std::vector<std::pair<const Sheet::Item*, QRectF>>
boxesOf(const Sheet& sheet, const ExportOptions& options, double foot = 0)
{
    const QSizeF page =
        (sheet.size(options) / unitOf(options)) - QSizeF(2 * margin, (2 * margin) + foot);
    const auto rows = rowsOf(sheet);
    std::vector<std::pair<const Sheet::Item*, QRectF>> boxes;
    QPointF corner(margin, margin);
    for (const auto& [row, items] : rows) {
        const double weights =
            std::accumulate(items.begin(), items.end(), 0.0,
                            [](double sum, const Sheet::Item* item) { return sum + item->weight; });
        for (const Sheet::Item* item : items) {
            const QRectF box(corner, QSizeF(page.width() * item->weight / weights,
                                            page.height() / sizeOf(rows)));
            if (box.width() < leastPanel.width() || box.height() < leastPanel.height()) {
                throw InputError("the figure is too small for its text", {},
                                 "Make it larger, or the font smaller.");
            }
            boxes.emplace_back(item, box);
            corner.rx() += box.width();
        }
        corner = {margin, corner.y() + (page.height() / sizeOf(rows))};
    }
    return boxes;
}

std::vector<Canvas::Cell> cellsOf(const Sheet& sheet, const ExportOptions& options)
{
    std::vector<Canvas::Cell> cells;
    const QSizeF page = sheet.size(options) / unitOf(options);
    const auto footnotes =
        std::make_shared<const Figure>(options.withWarnings ? footnotesOf(sheet) : Figure());
    double foot = footnotes->rows.empty() ? 0 : TextRows(*footnotes, page.width()).height();
    // Where that is too much they are set smaller, and the panels come first.
    const double spare =
        page.height() - (2 * margin) - (sizeOf(rowsOf(sheet)) * (leastPanel.height() + 1));
    foot = std::min({foot, page.height() / 4, spare});
    for (const auto& [item, box] : boxesOf(sheet, options, foot)) {
        const Figure& figure = *item->figure;
        const Formula letter =
            sheet.items.size() > 1 ? words(letterOf(sheet, sizeOf(cells))) : Formula();
        cells.push_back({item->figure, box, options.withTitles ? letter + figure.title : letter,
                         options.withHandles && figure.handle
                             ? std::optional(figure.handle->place(sheet.values))
                             : std::nullopt});
    }
    if (foot > 0) {
        cells.push_back({footnotes, {0, page.height() - foot, page.width(), foot}, {}, {}});
    }
    return cells;
}

/// The highest whole DPI at which an image of the sheet keeps within the limits.
int highestDpi(const Sheet& sheet, const ExportOptions& options, int megapixels)
{
    const QSizeF inches = sheet.size(options) / millimetresPerInch;
    return static_cast<int>(
        std::min(mostPixelsAcross / std::max(inches.width(), inches.height()),
                 std::sqrt(1e6 * megapixels / (inches.width() * inches.height()))));
}

QSize pixelsOf(const Sheet& sheet, const ExportOptions& options)
{
    const QSize pixels = (sheet.size(options) * options.dpi / millimetresPerInch).toSize();
    if (const int highest = highestDpi(sheet, options, mostMegapixels); options.dpi > highest) {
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

/// Dense clouds are images also inside vector files, at the resolution of good print, or as near
/// to it as a poster allows.
int imageDpiOf(const Sheet& sheet, const ExportOptions& options)
{
    constexpr int goodPrint = 600;
    // A journal's page at 1200 DPI. To encode an image takes twice the memory that a PNG does.
    constexpr int megapixels = mostMegapixels / 2;
    return std::min(std::max(options.dpi, goodPrint), highestDpi(sheet, options, megapixels));
}

void print(QPaintDevice& device, double dotsPerInch, int imageDpi, const Sheet& sheet,
           const ExportOptions& options)
{
    // Qt shares large fills among threads, and waits for ever for one that could not be started.
    // There is room for one.
    QThreadPool& painters = *QThreadPool::globalInstance();
    const auto restore =
        qScopeGuard([&, usual = painters.maxThreadCount()] { painters.setMaxThreadCount(usual); });
    painters.setMaxThreadCount(1);
    requireMemory();
    const double inches = unitOf(options) / millimetresPerInch;
    const Theme theme(options.isGreyscale ? Theme::Kind::Greyscale : Theme::Kind::Light);
    Canvas::print(device, dotsPerInch * inches, cellsOf(sheet, options),
                  {theme, imageDpi * inches, false});
}

[[noreturn]] void failForMemory()
{
    throw std::runtime_error(
        "there is not enough memory for the figure. Lower its size or its DPI.");
}

void writeSvg(QIODevice& out, const Sheet& sheet, const ExportOptions& options)
{
    constexpr int hundredthsOfAMillimetre = 2540;
    QSvgGenerator svg;
    svg.setOutputDevice(&out);
    svg.setResolution(hundredthsOfAMillimetre);
    svg.setSize((100 * sheet.size(options)).toSize());
    svg.setViewBox(QRectF({}, sheet.size(options) / unitOf(options)));
    svg.setTitle("Lucilia figure");
    svg.setDescription({});
    print(svg, millimetresPerInch / unitOf(options), imageDpiOf(sheet, options), sheet, options);
}

void writePdf(QIODevice& out, const Sheet& sheet, const ExportOptions& options)
{
    QPdfWriter pdf(&out);
    pdf.setTitle("Lucilia figure");
    pdf.setCreator("Lucilia");
    pdf.setPageSize(
        QPageSize(sheet.size(options), QPageSize::Millimeter, {}, QPageSize::ExactMatch));
    pdf.setPageMargins({});
    print(pdf, pdf.resolution(), imageDpiOf(sheet, options), sheet, options);
}

} // namespace

QSizeF Sheet::size(const ExportOptions& options) const
{
    const double width = options.width.value_or(doubleColumn);
    const int rows = sizeOf(rowsOf(*this));
    const double rowHeight =
        items.size() == 1 ? std::min(0.75 * width, 90.0) : std::clamp(130.0 / rows, 52.0, 65.0);
    return {width, options.height.value_or(rows * rowHeight)};
}

void checkSize(const std::vector<PanelState>& panels, const ExportOptions& options,
               const QString& format)
{
    Sheet blank;
    for (const PanelState& panel : panels) {
        blank.items.push_back({nullptr, panel.row, panel.weight});
    }
    if (format != "csv") {
        boxesOf(blank, options);
    }
    if (format == "png") {
        pixelsOf(blank, options);
    }
}

QImage toImage(const Sheet& sheet, const ExportOptions& options)
try {
    QImage image = newImage(pixelsOf(sheet, options), QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::white);
    print(image, options.dpi, options.dpi, sheet, options);
    image.reinterpretAsFormat(QImage::Format_RGB32);
    const auto dotsPerMetre =
        static_cast<int>(std::lround(1000 * options.dpi / millimetresPerInch));
    image.setDotsPerMeterX(dotsPerMetre);
    image.setDotsPerMeterY(dotsPerMetre);
    return image;
} catch (const std::bad_alloc&) {
    failForMemory();
}

QByteArray toBytes(const Sheet& sheet, const ExportOptions& options, const QString& format,
                   Notes* notes)
try {
    Notes unheard;
    Notes& said = notes != nullptr ? *notes : unheard;
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == "png") {
        if (!toImage(sheet, options).save(&buffer, "PNG")) {
            failForMemory();
        }
        return withStudy(buffer.data(), sheet.study, said);
    }
    if (format == "svg") {
        writeSvg(buffer, sheet, options);
        return withStudy(withoutControls(buffer.data()), sheet.study, said);
    }
    if (format == "pdf") {
        writePdf(buffer, sheet, options);
    } else {
        QStringList tables;
        for (const Sheet::Item& item : sheet.items) {
            tables << numbersOf(*item.figure).toCsv();
        }
        return csvFileOf(tables.join('\n'));
    }
    return buffer.data();
} catch (const std::bad_alloc&) {
    failForMemory();
}

QByteArray withoutControls(QByteArray markup)
{
    const auto byteAt = [&](qsizetype i) { return static_cast<unsigned char>(markup.at(i)); };
    for (qsizetype i = 0; i < markup.size(); ++i) {
        if ((byteAt(i) < ' ' && byteAt(i) != '\n') || byteAt(i) == 0x7F) {
            markup[i] = ' ';
        } else if (i > 0 && byteAt(i - 1) == 0xC2 && byteAt(i) < 0xA0) {
            // U+0080 to U+009F become a no-break space, which has as many bytes.
            markup[i] = '\xA0';
        }
    }
    return markup.replace("\uFFFE", " ").replace("\uFFFF", " ");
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
    if (!exportFormats.contains(ending)) {
        throw InputError("cannot tell the format of " + inQuotes(readablePath(path).toStdString()),
                         {}, "End its name with .png, .svg, .pdf or .csv.");
    }
    return ending;
}

} // namespace lucilia
