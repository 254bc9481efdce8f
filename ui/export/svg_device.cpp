#include "ui/export/svg_device.h"

#include "ui/export/markup.h"

#include <QBuffer>
#include <QLocale>
#include <QPaintEngine>
#include <QPainterPath>
#include <cmath>
#include <span>

namespace lucilia {
namespace {

/// A number rounded to so many decimals, without trailing zeros.
QByteArray numberOf(double value, int decimals)
{
    const double unit = std::pow(10, decimals);
    return QByteArray::number((std::round(value * unit) / unit) + 0.0, 'g',
                              QLocale::FloatingPointShortest);
}

QByteArray attribute(const char* name, const QByteArray& value)
{
    return ' ' + QByteArray(name) + "=\"" + value + '"';
}

/// `role` is fill or stroke.
QByteArray paintOf(const QByteArray& role, const QColor& colour)
{
    return attribute(role, colour.name().toLatin1()) +
           (colour.alpha() < 255 ? attribute(role + "-opacity", numberOf(colour.alphaF(), 2)) : "");
}

} // namespace

class SvgDevice::Engine : public QPaintEngine {
public:
    explicit Engine(int decimals) : QPaintEngine(AllFeatures), m_decimals(decimals) {}

    Elements elements;

    bool begin(QPaintDevice* /*device*/) override { return true; }
    bool end() override { return true; }
    Type type() const override { return User; }
    void updateState(const QPaintEngineState& /*state*/) override {}

    void drawPath(const QPainterPath& path) override
    {
        if (!path.isEmpty()) {
            addPath(dataOf(path, m_decimals), true, path.fillRule());
        }
    }

    void drawPolygon(const QPointF* points, int count, PolygonDrawMode mode) override
    {
        QByteArray data;
        for (int i = 0; i < count; ++i) {
            data += (i == 0 ? 'M' : ' ') + placeOf(points[i], m_decimals);
        }
        addPath(mode == PolylineMode ? data : data + 'Z', mode != PolylineMode,
                mode == WindingMode ? Qt::WindingFill : Qt::OddEvenFill);
    }

    void drawLines(const QLineF* lines, int count) override
    {
        QByteArray data;
        for (const QLineF& line : std::span(lines, count)) {
            data += 'M' + placeOf(line.p1(), m_decimals) + ' ' + placeOf(line.p2(), m_decimals);
        }
        addPath(data, false, Qt::WindingFill);
    }

    void drawEllipse(const QRectF& box) override
    {
        const QRectF mapped = painter()->transform().mapRect(box);
        elements.shapes << "<ellipse" + attribute("cx", number(mapped.center().x())) +
                               attribute("cy", number(mapped.center().y())) +
                               attribute("rx", number(mapped.width() / 2)) +
                               attribute("ry", number(mapped.height() / 2)) + styleOf(true) + "/>";
    }

    void drawPixmap(const QRectF& box, const QPixmap& pixmap, const QRectF& part) override
    {
        drawImage(box, pixmap.toImage(), part, Qt::AutoColor);
    }

    /// Only whole images are drawn.
    void drawImage(const QRectF& box, const QImage& image, const QRectF& /*part*/,
                   Qt::ImageConversionFlags /*flags*/) override
    {
        QBuffer png;
        if (!image.save(&png, "PNG")) {
            throw std::bad_alloc();
        }
        const QRectF mapped = painter()->transform().mapRect(box);
        elements.shapes << "<image" + attribute("x", number(mapped.x())) +
                               attribute("y", number(mapped.y())) +
                               attribute("width", number(mapped.width())) +
                               attribute("height", number(mapped.height())) +
                               attribute("preserveAspectRatio", "none") +
                               attribute("xlink:href",
                                         "data:image/png;base64," + png.data().toBase64()) +
                               "/>";
    }

    void drawTextItem(const QPointF& origin, const QTextItem& item) override
    {
        const QFont font = item.font();
        const QString text = item.text();
        if (text.trimmed().isEmpty()) {
            return;
        }
        const QTransform matrix = painter()->transform();
        QByteArray place = attribute("x", number(origin.x() + matrix.dx())) +
                           attribute("y", number(origin.y() + matrix.dy()));
        if (matrix.type() > QTransform::TxTranslate) {
            const auto pair = [](double a, double b) {
                return numberOf(a, 4) + ' ' + numberOf(b, 4) + ' ';
            };
            place = attribute("transform", "matrix(" + pair(matrix.m11(), matrix.m12()) +
                                               pair(matrix.m21(), matrix.m22()) +
                                               placeOf(origin, m_decimals) + ')');
        }
        const QByteArray fill = paintOf("fill", painter()->pen().color());
        // `textLength` keeps the text in its place even if a viewer substitutes another font.
        elements.texts
            << "<text" + place + attribute("font-family", elements.fonts.add(font, text)) +
                   attribute("font-size", QByteArray::number(font.pixelSize())) +
                   (font.bold() ? attribute("font-weight", "bold") : "") +
                   (font.italic() ? attribute("font-style", "italic") : "") +
                   (text.size() > 1 ? attribute("textLength", number(item.width())) : "") +
                   (text != text.simplified() ? attribute("xml:space", "preserve") : "") + fill +
                   '>' + withoutControls(text.toHtmlEscaped().toUtf8()) + "</text>";
        QPainterPath letters;
        letters.addText(origin, font, text);
        elements.lettering << "<path" + attribute("d", dataOf(letters, 2)) + fill + "/>";
    }

private:
    QByteArray number(double value) const { return numberOf(value, m_decimals); }

    QByteArray placeOf(QPointF point, int decimals) const
    {
        const QPointF mapped = painter()->transform().map(point);
        return numberOf(mapped.x(), decimals) + ',' + numberOf(mapped.y(), decimals);
    }

    QByteArray dataOf(const QPainterPath& path, int decimals) const
    {
        QByteArray data;
        bool isCurve = false;
        for (int i = 0; i < path.elementCount(); ++i) {
            const QPainterPath::Element element = path.elementAt(i);
            data += element.isMoveTo()              ? 'M'
                    : element.isCurveTo()           ? 'C'
                    : element.isLineTo() && isCurve ? 'L'
                                                    : ' ';
            data += placeOf(element, decimals);
            isCurve = !element.isMoveTo() && !element.isLineTo();
        }
        return data;
    }

    QByteArray styleOf(bool isFilled) const
    {
        const QBrush& brush = painter()->brush();
        const QPen& pen = painter()->pen();
        QByteArray style = isFilled && brush.style() != Qt::NoBrush ? paintOf("fill", brush.color())
                                                                    : attribute("fill", "none");
        if (pen.style() == Qt::NoPen) {
            return style;
        }
        const double width =
            pen.widthF() * std::sqrt(std::abs(painter()->transform().determinant()));
        style += paintOf("stroke", pen.color()) + attribute("stroke-width", numberOf(width, 2)) +
                 (pen.capStyle() == Qt::SquareCap ? attribute("stroke-linecap", "square") : "") +
                 (pen.joinStyle() == Qt::RoundJoin ? attribute("stroke-linejoin", "round") : "");
        QByteArrayList dashes;
        for (const double length : pen.dashPattern()) {
            dashes << numberOf(length * width, 2);
        }
        return dashes.empty() ? style : style + attribute("stroke-dasharray", dashes.join(' '));
    }

    void addPath(const QByteArray& data, bool isFilled, Qt::FillRule rule)
    {
        if (!data.isEmpty()) {
            elements.shapes << "<path" + attribute("d", data) + styleOf(isFilled) +
                                   (isFilled && rule == Qt::OddEvenFill
                                        ? attribute("fill-rule", "evenodd")
                                        : "") +
                                   "/>";
        }
    }

    int m_decimals;
};

SvgDevice::SvgDevice(QSizeF size, int decimals)
    : m_size(size)
    , m_engine(std::make_unique<Engine>(decimals))
{
}

SvgDevice::~SvgDevice() = default;

const SvgDevice::Elements& SvgDevice::elements() const
{
    return m_engine->elements;
}

QPaintEngine* SvgDevice::paintEngine() const
{
    return m_engine.get();
}

int SvgDevice::metric(PaintDeviceMetric metric) const
{
    constexpr int dpi = 96;
    switch (metric) {
    case PdmDepth:
        return 32;
    case PdmDevicePixelRatio:
        return 1;
    case PdmWidth:
        return qCeil(m_size.width());
    case PdmHeight:
        return qCeil(m_size.height());
    case PdmDpiX:
    case PdmDpiY:
    case PdmPhysicalDpiX:
    case PdmPhysicalDpiY:
        return dpi;
    default:
        return QPaintDevice::metric(metric);
    }
}

QByteArray SvgDevice::file(QSizeF millimetres) const
{
    const Elements& all = elements();
    // Browsers use the text, with the embedded fonts. Viewers with only basic text support, such as
    // librsvg, would substitute their own fonts, so the switch gives them the outlines instead.
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg" +
           attribute("width", numberOf(millimetres.width(), 2) + "mm") +
           attribute("height", numberOf(millimetres.height(), 2) + "mm") +
           attribute("viewBox",
                     "0 0 " + numberOf(m_size.width(), 3) + ' ' + numberOf(m_size.height(), 3)) +
           attribute("xmlns", "http://www.w3.org/2000/svg") +
           attribute("xmlns:xlink", "http://www.w3.org/1999/xlink") +
           " version=\"1.1\">\n<title>Lucilia figure</title>\n<defs><style>\n" +
           all.fonts.styleSheet() + "</style></defs>\n" + all.shapes.join('\n') +
           "\n<switch>\n<g requiredFeatures=\"http://www.w3.org/TR/SVG11/feature#Text\" "
           "text-rendering=\"geometricPrecision\">\n" +
           all.texts.join('\n') + "\n</g>\n<g>\n" + all.lettering.join('\n') +
           "\n</g>\n</switch>\n</svg>\n";
}

} // namespace lucilia
