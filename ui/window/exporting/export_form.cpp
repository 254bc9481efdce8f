#include "ui/window/exporting/export_form.h"

#include "ui/controls/layout.h"
#include "ui/export/animation.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFontDatabase>
#include <QFormLayout>

namespace lucilia {
namespace {

QDoubleSpinBox* spinBox(const QString& name, const QString& tip, const Range& range, int decimals,
                        const QString& unit = {})
{
    auto* box = named(new QDoubleSpinBox, name, tip);
    box->setLocale(QLocale::c());
    box->setDecimals(decimals);
    box->setRange(range.min, range.max);
    box->setSuffix(unit);
    box->setKeyboardTracking(false);
    return box;
}

} // namespace

ExportForm::ExportForm()
    : m_columns(named(new QComboBox, "Columns", "On a grid, all panels have one size"))
    , m_format(named(new QComboBox, "Format",
                     "SVG and PDF have vector curves and text. In a GIF or a page, the parameter "
                     "in focus plays over its range."))
    , m_preset(named(new QComboBox, "Size", "The widths that most journals ask for"))
    , m_unit(named(new QComboBox, "Unit", "Of the width and the height"))
    , m_width(spinBox("Width", "The width of the whole figure", {0.1, longestSide}, 1))
    , m_height(spinBox("Height", "The height of the whole figure", {0.1, longestSide}, 1))
    , m_fontSize(spinBox("Font size", "At the printed size", {4, 48}, 1, " pt"))
    , m_dpi(spinBox("DPI", "Dots per inch of an image", {36, 2400}, 0, " DPI"))
{
    m_columns->addItem("As many as suit", suitableColumns);
    for (int columns = 1; columns <= 4; ++columns) {
        m_columns->addItem(QString::number(columns), columns);
    }
    m_columns->addItem("Rows as in the window");
    for (const auto& [ending, label] : {std::pair("svg", "SVG"),
                                        {"pdf", "PDF"},
                                        {"png", "PNG"},
                                        {"tiff", "TIFF"},
                                        {"csv", "CSV: numbers"},
                                        {"gif", "GIF: animation"},
                                        {"html", "HTML: with a slider"}}) {
        m_format->addItem(label, ending);
    }
    auto* form = new QFormLayout(this);
    form->setContentsMargins({});
    form->addRow("Columns", m_columns);
    addLookControls(*form);
    addSizeControls(*form);
    form->addRow("Format", sideBySide({{m_format, 1}, m_dpi}));
    addFlags(*form);

    connect(m_dpi, &QDoubleSpinBox::valueChanged, this,
            [this](double value) { m_options.dpi = static_cast<int>(value); });
    for (QComboBox* box : findChildren<QComboBox*>()) {
        box->setSizeAdjustPolicy(box == m_unit ? QComboBox::AdjustToContents
                                               : QComboBox::AdjustToMinimumContentsLengthWithIcon);
        connect(box, &QComboBox::activated, this, &ExportForm::changed);
    }
    for (const QDoubleSpinBox* box : findChildren<QDoubleSpinBox*>()) {
        connect(box, &QDoubleSpinBox::valueChanged, this, &ExportForm::changed);
    }
}

void ExportForm::addLookControls(QFormLayout& form)
{
    auto* look =
        named(new QComboBox, "Look",
              "In greyscale, dashes take the place of colours. Slides are wide, with large text.");
    look->addItems({"Colour", "Greyscale", "Slides"});
    auto* font = named(new QComboBox, "Font", "For all text");
    font->addItem("DejaVu", QString());
    for (const QString& family : QFontDatabase::families(QFontDatabase::Latin)) {
        if (QFontDatabase::isSmoothlyScalable(family) && !QFontDatabase::isPrivateFamily(family)) {
            font->addItem(family, family);
        }
    }
    form.addRow("Look", look);
    form.addRow("Font", sideBySide({{font, 1}, m_fontSize}));
    connect(look, &QComboBox::activated, this, [this](int index) {
        // Slides have different default sizes, so switching to or from them resets the sizes.
        if (const Look last = std::exchange(m_options.look, static_cast<Look>(index));
            (last == Look::Slides) != (m_options.look == Look::Slides)) {
            m_options.width = m_options.height = m_options.fontSize = std::nullopt;
            m_options.dpi.reset();
        }
    });
    connect(font, &QComboBox::activated, this,
            [this, font] { m_options.font = font->currentData().toString(); });
    connect(m_fontSize, &QDoubleSpinBox::valueChanged, this,
            [this](double size) { m_options.fontSize = size; });
}

void ExportForm::addSizeControls(QFormLayout& form)
{
    m_preset->addItem("Double column, 175 mm", doubleColumn);
    m_preset->addItem("Single column, 85 mm", singleColumn);
    m_preset->addItem("Other");
    m_unit->addItem("mm", 1.0);
    m_unit->addItem("in", millimetresPerInch);
    form.addRow("Size", m_preset);
    form.addRow(QString(), sideBySide({{m_width, 1}, m_height, m_unit}));
    connect(m_preset, &QComboBox::activated, this, [this] {
        if (m_preset->currentData().isValid()) {
            m_options.width = m_preset->currentData().toDouble();
            m_options.height.reset();
        }
    });
    for (const auto& [box, length] :
         {std::pair(m_width, &m_options.width), {m_height, &m_options.height}}) {
        connect(box, &QDoubleSpinBox::valueChanged, this, [this, chosen = length](double value) {
            *chosen = value * m_unit->currentData().toDouble();
        });
    }
}

void ExportForm::addFlags(QFormLayout& form)
{
    auto* grid = new QGridLayout;
    for (const auto& [label, tip, flag] :
         {std::tuple("Titles", "Print each panel's title", &m_options.withTitles),
          {"Like axes", "Give panels that differ only in their values the same axes",
           &m_hasLikeAxes},
          {"Warnings", "Print the panels' warnings as footnotes", &m_options.withWarnings},
          {"Mark the values", "Print the point or line that shows the sliders",
           &m_options.withHandles}}) {
        auto* box = named(new QCheckBox(label), label, tip);
        box->setChecked(*flag);
        grid->addWidget(box, grid->count() / 2, grid->count() % 2);
        connect(box, &QCheckBox::toggled, this, [this, chosen = flag](bool isOn) {
            *chosen = isOn;
            emit changed();
        });
    }
    form.addRow(grid);
}

ExportOptions ExportForm::options(const QString& format) const
{
    ExportOptions chosen = m_options;
    if (const QVariant columns = m_columns->currentData(); columns.isValid()) {
        chosen.columns = columns.toInt();
    }
    return movingFormats.contains(format) ? onScreen(chosen) : chosen;
}

QString ExportForm::format() const
{
    return m_format->currentData().toString();
}

void ExportForm::setFormat(const QString& format)
{
    m_format->setCurrentIndex(m_format->findData(format));
}

void ExportForm::keepRows(bool isOn)
{
    m_columns->setCurrentIndex(isOn ? m_columns->count() - 1 : 0);
}

void ExportForm::showSizeOf(const Sheet& sheet)
{
    const ExportOptions chosen = options(format());
    const QSizeF size = sheet.size(chosen);
    const double unit = m_unit->currentData().toDouble();
    for (const auto& [box, value] : {std::pair(m_width, size.width() / unit),
                                     {m_height, size.height() / unit},
                                     {m_fontSize, chosen.points()},
                                     {m_dpi, chosen.dotsPerInch()}}) {
        const QSignalBlocker blocker(box);
        if (box == m_width || box == m_height) {
            box->setDecimals(unit == 1 ? 1 : 2);
            box->setMaximum(longestSide / unit);
        }
        box->setValue(value);
    }
    const int preset = m_preset->findData(size.width());
    m_preset->setCurrentIndex(preset >= 0 ? preset : m_preset->count() - 1);
}

} // namespace lucilia
