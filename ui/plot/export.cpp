#include "ui/plot/export.h"

#include "core/study/figure_file.h"
#include "ui/plot/canvas.h"
#include "ui/plot/labels.h"

#include <QBuffer>
#include <QClipboard>
#include <QFileInfo>
#include <QGuiApplication>
#include <QMimeData>
#include <QPdfWriter>
#include <QSvgGenerator>

namespace lucilia {
namespace {

constexpr double millimetresPerInch = 25.4;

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

std::vector<Canvas::Cell> cellsOf(const Sheet& sheet, const ExportOptions& options)
{
    constexpr double margin = 3;
    const QSizeF page = (sheet.size(options) / unitOf(options)) - QSizeF(2 * margin, 2 * margin);
    const auto rows = rowsOf(sheet);
    std::vector<Canvas::Cell> cells;
    QPointF corner(margin, margin);
    for (const auto& [row, items] : rows) {
        const double weights =
            std::accumulate(items.begin(), items.end(), 0.0,
                            [](double sum, const Sheet::Item* item) { return sum + item->weight; });
        for (const Sheet::Item* item : items) {
            const Figure& figure = *item->figure;
            const QRectF box(corner, QSizeF(page.width() * item->weight / weights,
                                            page.height() / sizeOf(rows)));
            if (box.width() < 100 || box.height() < 80) {
                throw InputError("the figure is too small for its text", {},
                                 "Make it larger, or the font smaller.");
            }
            const Formula letter =
                sheet.items.size() > 1
                    ? words(QStringLiteral("(%1) ").arg(QChar('a' + (sizeOf(cells) % 26))))
                    : Formula();
            cells.push_back({item->figure, box, options.withTitles ? letter + figure.title : letter,
                             options.withHandles && figure.handle
                                 ? std::optional(figure.handle->place(sheet.values))
                                 : std::nullopt});
            corner.rx() += box.width();
        }
        corner = {margin, corner.y() + (page.height() / sizeOf(rows))};
    }
    return cells;
}

void print(QPaintDevice& device, double dotsPerInch, int imageDpi, const Sheet& sheet,
           const ExportOptions& options)
{
    const double inches = unitOf(options) / millimetresPerInch;
    const QSizeF pixels = sheet.size(options) * imageDpi / millimetresPerInch;
    if (pixels.width() * pixels.height() > 2e8) {
        throw InputError("the figure would have more than 200 million pixels", {},
                         "Lower its size or its DPI.");
    }
    const Theme theme(options.isGreyscale ? Theme::Kind::Greyscale : Theme::Kind::Light);
    Canvas::print(device, dotsPerInch * inches, cellsOf(sheet, options),
                  {theme, imageDpi * inches, false});
}

/// Dense clouds are images also inside vector files, at the resolution of good print.
int imageDpiOf(const ExportOptions& options)
{
    return std::max(options.dpi, 600);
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
    svg.setDescription(studyStamp(sheet.study));
    print(svg, millimetresPerInch / unitOf(options), imageDpiOf(options), sheet, options);
}

void writePdf(QIODevice& out, const Sheet& sheet, const ExportOptions& options)
{
    QPdfWriter pdf(&out);
    pdf.setCreator("Lucilia");
    pdf.setPageSize(
        QPageSize(sheet.size(options), QPageSize::Millimeter, {}, QPageSize::ExactMatch));
    pdf.setPageMargins({});
    print(pdf, pdf.resolution(), imageDpiOf(options), sheet, options);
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

QImage toImage(const Sheet& sheet, const ExportOptions& options)
{
    QImage image(
        (sheet.size(options) * options.dpi / millimetresPerInch).toSize().boundedTo({20000, 10000}),
        QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::white);
    print(image, options.dpi, options.dpi, sheet, options);
    image.convertTo(QImage::Format_RGB32);
    const auto dotsPerMetre =
        static_cast<int>(std::lround(1000 * options.dpi / millimetresPerInch));
    image.setDotsPerMeterX(dotsPerMetre);
    image.setDotsPerMeterY(dotsPerMetre);
    return image;
}

QByteArray toBytes(const Sheet& sheet, const ExportOptions& options, const QString& format)
{
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == "png") {
        QImage image = toImage(sheet, options);
        image.setText(studyStampKey, studyStamp(sheet.study));
        image.save(&buffer, "PNG");
    } else if (format == "svg") {
        writeSvg(buffer, sheet, options);
    } else if (format == "pdf") {
        writePdf(buffer, sheet, options);
    } else {
        for (const Sheet::Item& item : sheet.items) {
            buffer.write((buffer.size() > 0 ? "\n" : "") +
                         numbersOf(*item.figure).toCsv().toUtf8());
        }
    }
    return buffer.data();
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
    if (!QStringList{"png", "svg", "pdf", "csv"}.contains(ending)) {
        throw InputError("cannot tell the format of " + inQuotes(path.toStdString()), {},
                         "End its name with .png, .svg, .pdf or .csv.");
    }
    return ending;
}

} // namespace lucilia
