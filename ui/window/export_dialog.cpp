#include "ui/window/export_dialog.h"

#include "ui/export/formats.h"
#include "ui/panels/registry.h"
#include "ui/panels/sheet_of.h"
#include "ui/window/dialogs.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDir>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>

namespace lucilia {
namespace {

template <typename Control>
Control* named(Control* control, const QString& name, const QString& tip)
{
    control->setObjectName(name);
    control->setAccessibleName(name);
    control->setToolTip(tip);
    return control;
}

QDoubleSpinBox* spinBox(const QString& name, const QString& tip, const Range& range, double value,
                        int decimals)
{
    auto* box = named(new QDoubleSpinBox, name, tip);
    box->setLocale(QLocale::c());
    box->setDecimals(decimals);
    box->setRange(range.min, range.max);
    box->setValue(value);
    box->setKeyboardTracking(false);
    return box;
}

struct Finished {
    Setup setup;
    Sheet::Item item;
};

} // namespace

ExportDialog::ExportDialog(Study study, Setup setup,
                           const QList<std::pair<QString, QString>>& titles,
                           const QStringList& chosen, QWidget* parent)
    : QDialog(parent)
    , m_study(std::move(study))
    , m_setup(std::move(setup))
    , m_jobs(this)
    , m_panels(
          named(new QListWidget, "Panels", "Several panels make one sheet, lettered (a), (b), …"))
    , m_format(named(new QComboBox, "Format", "SVG and PDF have vector curves and editable text"))
    , m_unit(named(new QComboBox, "Unit", "Of the width and the height"))
    , m_width(spinBox("Width", "Of the whole figure", {0.1, longestSide}, doubleColumn, 1))
    , m_height(spinBox("Height", "Of the whole figure", {0.1, longestSide}, 90, 1))
    , m_preview(named(new QLabel, "Preview", "The figure as it will be exported"))
    , m_save(named(new QPushButton("Save…"), "Save", "Write the figure to a file"))
    , m_copy(named(new QPushButton("Copy"), "Copy", "Put the figure on the clipboard"))
{
    setWindowTitle("Export");
    for (const auto& [id, title] : titles) {
        auto* item = new QListWidgetItem(title, m_panels);
        item->setData(Qt::UserRole, id);
        item->setCheckState(chosen.contains(id) ? Qt::Checked : Qt::Unchecked);
    }
    m_panels->setFixedWidth(290);
    for (const auto& [ending, label] :
         {std::pair("svg", "SVG"), {"pdf", "PDF"}, {"png", "PNG"}, {"csv", "CSV: the numbers"}}) {
        m_format->addItem(label, ending);
    }
    m_preview->setAlignment(Qt::AlignCenter);
    m_preview->setTextFormat(Qt::PlainText);
    m_preview->setWordWrap(true);
    m_preview->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    m_save->setDefault(true);

    auto* form = new QFormLayout;
    form->addRow(m_panels);
    form->addRow("Format", m_format);
    addSizeControls(*form);
    addLookControls(*form);
    auto* buttons = new QHBoxLayout;
    auto* close = named(new QPushButton("Close"), "Close", "Export nothing more");
    for (QPushButton* button : {close, m_copy, m_save}) {
        buttons->addWidget(button);
    }
    form->addRow(buttons);
    auto* layout = new QHBoxLayout(this);
    layout->addLayout(form);
    layout->addWidget(m_preview, 1);
    resize(1080, 620);

    m_previewTimer.setSingleShot(true);
    m_previewTimer.setInterval(30);
    connect(&m_previewTimer, &QTimer::timeout, this, &ExportDialog::showPreview);
    connect(m_panels, &QListWidget::itemChanged, this, &ExportDialog::compute);
    connect(close, &QPushButton::clicked, this, &QDialog::reject);
    connect(m_save, &QPushButton::clicked, this, &ExportDialog::chooseFile);
    connect(m_copy, &QPushButton::clicked, this, [this] {
        attempt(*this, [&] {
            copyToClipboard(*m_sheet, m_options);
            emit exported("The figure is on the clipboard.");
        });
    });
    connect(&m_jobs, &JobQueue::advanced, this, &ExportDialog::showProgress);
    connect(&m_jobs, &JobQueue::delivered, this, [this](const Delivery& delivery) {
        const QString id = std::exchange(m_computing, {});
        if (const auto* finished = std::any_cast<Finished>(&delivery.result)) {
            m_setup = finished->setup;
            m_finished[id] = finished->item;
            compute();
        } else {
            m_preview->setText(delivery.error);
        }
    });
    compute();
}

void ExportDialog::addSizeControls(QFormLayout& form)
{
    auto* preset = named(new QComboBox, "Size", "The widths that most journals ask for");
    preset->addItem("Double column, 175 mm", doubleColumn);
    preset->addItem("Single column, 85 mm", singleColumn);
    preset->addItem("Custom");
    m_unit->addItem("millimetres", 1.0);
    m_unit->addItem("inches", 25.4);
    form.addRow("Size", preset);
    form.addRow("Width", m_width);
    form.addRow("Height", m_height);
    form.addRow("Unit", m_unit);
    connect(preset, &QComboBox::activated, this, [this, preset] {
        if (preset->currentData().isValid()) {
            m_options.width = preset->currentData().toDouble();
            m_options.height.reset();
            showPreview();
        }
    });
    for (const auto& [box, length] :
         {std::pair(m_width, &m_options.width), {m_height, &m_options.height}}) {
        connect(box, &QDoubleSpinBox::valueChanged, this,
                [this, preset, chosen = length](double value) {
                    *chosen = value * m_unit->currentData().toDouble();
                    preset->setCurrentIndex(2);
                    m_previewTimer.start();
                });
    }
    connect(m_unit, &QComboBox::activated, this, &ExportDialog::showPreview);
}

void ExportDialog::addLookControls(QFormLayout& form)
{
    QDoubleSpinBox* font =
        spinBox("Font size", "In points, at the printed size", {4, 48}, m_options.points(), 1);
    QDoubleSpinBox* dpi =
        spinBox("DPI", "Dots per inch of a PNG", {36, 2400}, m_options.dotsPerInch(), 0);
    form.addRow("Font size", font);
    form.addRow("DPI", dpi);
    connect(font, &QDoubleSpinBox::valueChanged, this, [this](double size) {
        m_options.fontSize = size;
        m_previewTimer.start();
    });
    connect(dpi, &QDoubleSpinBox::valueChanged, this,
            [this](double value) { m_options.dpi = static_cast<int>(value); });
    for (const auto& [label, tip, flag] :
         {std::tuple("Titles", "Print each panel's title", &m_options.withTitles),
          {"Warnings", "Print the panels' warnings as footnotes", &m_options.withWarnings},
          {"Mark the present values", "Print the point or line that shows the sliders",
           &m_options.withHandles}}) {
        auto* box = named(new QCheckBox(label), label, tip);
        box->setChecked(*flag);
        form.addRow(box);
        connect(box, &QCheckBox::toggled, this, [this, chosen = flag](bool isOn) {
            *chosen = isOn;
            m_previewTimer.start();
        });
    }
}

std::vector<PanelState> ExportDialog::ticked() const
{
    std::vector<PanelState> panels = panelsOf(m_study, *m_setup.model);
    std::erase_if(panels, [&](const PanelState& panel) {
        for (int i = 0; i < m_panels->count(); ++i) {
            if (m_panels->item(i)->data(Qt::UserRole) == panel.id) {
                return m_panels->item(i)->checkState() != Qt::Checked;
            }
        }
        return true;
    });
    return panels;
}

void ExportDialog::compute()
{
    m_sheet.reset();
    m_save->setEnabled(false);
    m_copy->setEnabled(false);
    const std::vector<PanelState> panels = ticked();
    if (std::ranges::count(panels, m_computing, &PanelState::id) > 0) {
        return;
    }
    m_jobs.cancel();
    m_computing.clear();
    Sheet sheet{{}, m_study, m_setup.values};
    for (const PanelState& panel : panels) {
        if (!m_finished.contains(panel.id)) {
            m_computing = panel.id;
            showProgress(0);
            m_jobs.submit([study = m_study, setup = m_setup, panels,
                           panel](const Progress& progress, const JobQueue::Publish&) {
                const Setup whole = setupFor(study, setup, panels, 0, progress);
                return std::any(
                    Finished{whole, sheetOf(study, whole, {panel}, 0, progress).items[0]});
            });
            return;
        }
        sheet.items.push_back(m_finished.at(panel.id));
    }
    if (panels.empty()) {
        m_preview->setText("Tick the panels to export.");
    } else {
        m_sheet = std::move(sheet);
        showPreview();
    }
}

void ExportDialog::showProgress(double fraction)
{
    const std::vector<PanelState> panels = ticked();
    const auto done = std::ranges::count_if(
        panels, [&](const PanelState& panel) { return m_finished.contains(panel.id); });
    const double share = (static_cast<double>(done) + fraction) / sizeOf(panels);
    m_preview->setText(
        QStringLiteral("Computing for print… %1%").arg(static_cast<int>(100 * share)));
}

void ExportDialog::showPreview()
{
    if (!m_sheet) {
        return;
    }
    const QSizeF size = m_sheet->size(m_options);
    const double unit = m_unit->currentData().toDouble();
    for (const auto& [box, length] :
         {std::pair(m_width, size.width()), {m_height, size.height()}}) {
        const QSignalBlocker blocker(box);
        box->setDecimals(unit == 1 ? 1 : 2);
        box->setMaximum(longestSide / unit);
        box->setValue(length / unit);
    }
    ExportOptions scaled = m_options;
    scaled.dpi = std::max(1, static_cast<int>(25.4 * devicePixelRatioF() *
                                              std::min(m_preview->width() / size.width(),
                                                       m_preview->height() / size.height())));
    bool isDrawn = true;
    try {
        QPixmap picture = QPixmap::fromImage(toImage(*m_sheet, scaled));
        picture.setDevicePixelRatio(devicePixelRatioF());
        m_preview->setPixmap(picture);
    } catch (const std::runtime_error& error) {
        m_preview->setText(QString::fromUtf8(error.what()));
        isDrawn = false;
    }
    m_save->setEnabled(isDrawn);
    m_copy->setEnabled(isDrawn);
}

void ExportDialog::resizeEvent(QResizeEvent* event)
{
    QDialog::resizeEvent(event);
    m_previewTimer.start();
}

void ExportDialog::chooseFile()
{
    const QString ending = m_format->currentData().toString();
    // The chosen format comes first, and a name that ends in another gets that one.
    QStringList filters;
    for (const QString& format : exportFormats) {
        filters.insert(format == ending ? 0 : filters.size(),
                       format.toUpper() + " (*." + format + ")");
    }
    chooseFileToWrite(*this, "Export", m_study.modelName + "." + ending, filters.join(";;"),
                      [this](const QString& path, const Writer& writer) {
                          save(path, writer);
                          accept();
                      });
}

void ExportDialog::save(const QString& path, const Writer& writer)
{
    Notes notes;
    writer.write(path, toBytes(m_sheet.value(), m_options, formatOf(path), &notes));
    if (!notes.empty()) {
        showProblem(*parentWidget(), shownNotes(notes));
    }
    emit exported("Exported " + QDir::toNativeSeparators(path));
}

} // namespace lucilia
