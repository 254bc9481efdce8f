#include "ui/window/exporting/export_dialog.h"

#include "core/analysis/inference.h"
#include "core/analysis/verdict/sides.h"
#include "core/output/results/switches.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/export/formats.h"
#include "ui/panels/registry.h"
#include "ui/window/dialogs.h"
#include "ui/window/exporting/export_form.h"
#include "ui/window/exporting/export_preview.h"

#include <QDir>
#include <QGridLayout>
#include <QHideEvent>
#include <QListWidget>
#include <QPushButton>
#include <QScreen>

namespace lucilia {
namespace {

// What the jobs deliver.
struct Finished {
    Setup setup;
    Sheet sheet;
};
struct Sides {
    Vector values;
};
struct Encoded {
    std::shared_ptr<const Animation> animation;
    QByteArray bytes;
};

/// The switches at which the linear regime changes, so that runs on their two sides differ.
std::vector<Bifurcation> changesIn(const Switches& switches)
{
    std::vector<Bifurcation> changes;
    std::ranges::copy_if(switches.points, std::back_inserter(changes),
                         [&](const Bifurcation& point) { return switches.changesRegime(point); });
    return changes;
}

/// The panels with their slow parts switched off, for a first preview; none if no panel is slow.
std::optional<std::vector<PanelState>> firstLookAt(std::vector<PanelState> panels,
                                                   const Setup& setup, FigureStore& store)
{
    bool isSlow = false;
    for (PanelState& panel : panels) {
        const PanelKind& kind = panelKind(panel.kind);
        const PanelRequest request{setup, panel.options};
        if (kind.quickOption && !store.has(kind, request)) {
            panel.options[kind.quickOption->name] = true;
            isSlow = true;
        }
    }
    return isSlow ? std::optional(panels) : std::nullopt;
}

} // namespace

ExportDialog::ExportDialog(QWidget* parent)
    : QDialog(parent)
    , m_jobs(this)
    , m_controls(new QWidget)
    , m_sheets(named(new QListWidget, "Sheet", "What the sheet starts from"))
    , m_list(new SheetList(m_offer.setup))
    , m_form(new ExportForm)
    , m_preview(new ExportPreview)
    , m_state(new TextLabel(TextLabel::Style::Muted))
    , m_close(named(new QPushButton("Close"), "Close", "Export nothing more"))
    , m_copy(named(new QPushButton("Copy"), "Copy", "Put the figure on the clipboard"))
    , m_save(named(new QPushButton("&Save…"), "Save", "Write the figure to a file"))
{
    setWindowTitle("Export");
    QScrollArea* scroller = scrolling(m_controls);
    scroller->setFrameShape(QFrame::NoFrame);
    scroller->setFocusPolicy(Qt::NoFocus);
    scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    scroller->setFixedWidth(330);
    m_sheets->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    m_state->setObjectName("export state");
    m_state->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);

    QBoxLayout* column = stacked({m_sheets, {m_list, 1}, m_form}, m_controls);
    column->setContentsMargins({});
    column->insertSpacing(column->indexOf(m_form), 8);
    for (QPushButton* button : {m_close, m_copy, m_save}) {
        // Enter should finish a field, and not press a button.
        button->setAutoDefault(false);
    }
    auto* layout = new QGridLayout(this);
    layout->addWidget(scroller, 0, 0, 2, 1);
    layout->addWidget(m_preview, 0, 1);
    layout->addLayout(sideBySide({{m_state, 1}, m_close, m_copy, m_save}), 1, 1);
    layout->setHorizontalSpacing(12);

    connect(m_sheets, &QListWidget::currentRowChanged, this, &ExportDialog::chooseSheet);
    connect(m_list, &SheetList::changed, this, &ExportDialog::takeChange);
    connect(m_form, &ExportForm::changed, this, &ExportDialog::refresh);
    connect(m_preview, &ExportPreview::copied, m_state, &QLabel::setText);
    connect(this, &ExportDialog::exported, m_state, &QLabel::setText);
    connect(m_close, &QPushButton::clicked, this, [this] {
        if (!m_awaited) {
            reject();
            return;
        }
        if (m_isFinished) {
            m_jobs.cancel();
        }
        await({});
        m_state->setText("Nothing was saved.");
    });
    connect(m_save, &QPushButton::clicked, this, &ExportDialog::chooseFile);
    connect(m_copy, &QPushButton::clicked, this, [this] {
        attempt(*this, [&] {
            copyToClipboard(m_sheet.value(), m_form->options("png"));
            emit exported("The figure is on the clipboard.");
        });
    });
    connect(&m_jobs, &JobQueue::delivered, this, &ExportDialog::receive);
    connect(&m_jobs, &JobQueue::advanced, this, [this](double fraction) {
        m_state->setText(QStringLiteral("%1… %2%")
                             .arg(m_awaited ? "Computing the file" : "Computing for print")
                             .arg(static_cast<int>(100 * fraction)));
    });
}

void ExportDialog::offer(Offer offer)
{
    const auto isSame = [](const SheetList::Entry& one, const SheetList::Entry& other) {
        return one.panel == other.panel && one.isTicked == other.isTicked;
    };
    if (offer.setup.model != m_offer.setup.model) {
        m_store = std::make_shared<FigureStore>();
        m_form->keepRows(!offer.study.caption.isEmpty());
    }
    const bool isNew = offer.setup.model != m_offer.setup.model || offer.study != m_offer.study ||
                       !std::ranges::equal(offer.entries, m_offer.entries, isSame);
    if (offer.study.modelName != m_offer.study.modelName) {
        m_own.clear();
    }
    const bool keepsOwn =
        isOwnChosen() && std::ranges::all_of(offer.entries, &SheetList::Entry::isTicked);
    const int last = m_sheets->currentRow();
    m_offer = std::move(offer);
    listSheets(keepsOwn ? std::numeric_limits<int>::max() : isNew ? 0 : last);
    resize(QSize(1180, 760).boundedTo(screen()->availableSize() - QSize(20, 50)));
    open();
    if (isNew) {
        chooseSheet(m_sheets->currentRow());
    } else {
        refresh();
    }
}

void ExportDialog::listSheets(int chosen)
{
    constexpr int mostRows = 5;
    const Setup& setup = m_offer.setup;
    const QSignalBlocker blocker(m_sheets);
    m_sheets->clear();
    m_sheets->addItem("The window's panels");
    for (const Bifurcation& point : changesIn(m_offer.switches)) {
        m_sheets->addItem("Both sides of " + shownName(setup.model->parameters[setup.focus].name) +
                          " = " + shownNumber(point.value, 4) + " (" +
                          toQt(describe(*setup.model, point)).section(',', 0, 0) + ")");
    }

    // Leave a row for the user's own sheet, so that nothing moves when it is added.
    m_sheets->setFixedHeight(
        (std::min(m_sheets->count() + 1, mostRows) * m_sheets->sizeHintForRow(0)) +
        (2 * m_sheets->frameWidth()));
    if (!m_own.empty()) {
        m_sheets->addItem("As you have arranged it");
    }
    m_sheets->setCurrentRow(std::min(chosen, m_sheets->count() - 1));
}

bool ExportDialog::isOwnChosen() const
{
    return !m_own.empty() && m_sheets->currentRow() == m_sheets->count() - 1;
}

void ExportDialog::takeChange(bool isArranged)
{
    if (isArranged || isOwnChosen()) {
        m_own = m_list->entries();
        listSheets(std::numeric_limits<int>::max());
    }
    refresh();
}

void ExportDialog::setFormat(const QString& format)
{
    m_form->setFormat(format);
}

void ExportDialog::chooseSheet(int index)
{
    m_list->setEntries(isOwnChosen() ? m_own
                       : index == 0  ? m_offer.entries
                                     : std::vector<SheetList::Entry>());
    m_choice.reset();
    m_sheet.reset();
    m_preview->setMessage("Computing…");
    refresh();
}

void ExportDialog::findSides(const Bifurcation& point)
{
    m_jobs.submit([setup = m_offer.setup, along = m_offer.switches,
                   point](const Progress& progress, const JobQueue::Publish&) {
        Sides sides;
        for (const Verdict& run : runsBeside(setup, along, point, 0, progress)) {
            sides.values.push_back(run.setup.values[setup.focus]);
        }
        return std::any(sides);
    });
}

void ExportDialog::refresh()
{
    const Choice choice(m_list->panels(true), m_form->hasLikeAxes());
    m_preview->setOptions(m_form->options(m_form->format()));
    if (std::exchange(m_choice, choice) != choice) {
        compute();
    }
    if (m_sheet) {
        m_form->showSizeOf(*m_sheet);
    }
    m_save->setEnabled(!choice.first.empty());
}

void ExportDialog::compute()
{
    m_jobs.cancel();
    m_isFinished = false;
    m_animation.reset();
    m_state->clear();
    m_copy->setEnabled(false);
    const auto& [panels, hasLikeAxes] = m_choice.value();
    if (const int row = m_sheets->currentRow(); row > 0 && m_list->entries().empty()) {
        findSides(changesIn(m_offer.switches).at(row - 1));
        return;
    }
    if (panels.empty()) {
        m_preview->setMessage("Tick the panels to export.");
        return;
    }
    // If the sheet's panels differ from the window's, the file's study gets the sheet's.
    Study study = m_offer.study;
    if (!std::ranges::equal(m_list->panels(false), m_offer.entries, {}, {},
                            &SheetList::Entry::panel)) {
        study.panels = panels;
        study.layout.clear();
    }
    m_jobs.submit([study, setup = m_offer.setup, chosen = panels,
                   options = SheetOptions{{}, hasLikeAxes, m_store}](
                      const Progress& progress, const JobQueue::Publish& publish) {
        const Setup whole = setupFor(study, setup, chosen, 0, progress);
        if (const auto quick = firstLookAt(chosen, whole, *options.store)) {
            publish(Finished{whole, sheetOf(study, whole, *quick, 0, progress.silent(), options)});
        }
        return std::any(Finished{whole, sheetOf(study, whole, chosen, 0, progress, options)});
    });
}

void ExportDialog::receive(const Delivery& delivery)
{
    m_state->clear();
    if (const auto* finished = std::any_cast<Finished>(&delivery.result)) {
        m_offer.setup = finished->setup;
        takeSheet(finished->sheet, delivery.isFinal);
    } else if (const auto* sides = std::any_cast<Sides>(&delivery.result)) {
        std::vector<SheetList::Entry> entries;
        for (const PanelState& panel : runPanelsAt(m_offer.setup, sides->values)) {
            entries.push_back({panel, panelKind(panel.kind).name});
        }
        m_list->setEntries(entries);
        refresh();
    } else if (const auto* encoded = std::any_cast<Encoded>(&delivery.result)) {
        m_animation = encoded->animation;
        const Target target = m_awaited.value();
        await({});
        writeOrAsk(*this, target.path, target.writer,
                   [this, bytes = encoded->bytes](const QString& path, const Writer& writer) {
                       write({path, writer}, bytes, {});
                   });
    } else {
        await({});
        showProblem(*this, capitalised(delivery.error));
        if (!m_isFinished) {
            // Forget the choice, so that the next change computes the figures again.
            m_choice.reset();
            m_save->setEnabled(false);
        }
    }
}

void ExportDialog::takeSheet(const Sheet& sheet, bool isFinal)
{
    m_preview->setSheet(sheet, *m_offer.setup.model);
    m_list->showTitlesOf(sheet);
    m_form->showSizeOf(sheet);
    m_sheet = sheet;
    m_isFinished = isFinal;
    m_copy->setEnabled(isFinal);
    if (!isFinal) {
        m_state->setText("Computing for print…");
        return;
    }
    if (const std::optional<Target> target = m_awaited) {
        await({});
        writeOrAsk(*this, target->path, target->writer,
                   [this](const QString& path, const Writer& writer) { save(path, writer); });
    }
}

void ExportDialog::await(std::optional<Target> target)
{
    m_awaited = std::move(target);
    m_controls->setEnabled(!m_awaited);
    m_save->setEnabled(!m_awaited);
    m_close->setText(m_awaited ? "Cancel" : "Close");
}

void ExportDialog::chooseFile()
{
    const QString ending = m_form->format();
    // The chosen format comes first, but a name with another format's ending gets that format.
    QStringList filters;
    for (const QString& format : exportFormats + QStringList("tif")) {
        filters.insert(format == ending ? 0 : filters.size(),
                       format.toUpper() + " (*." + format + ")");
    }
    chooseFileToWrite(*this, "Export", m_offer.study.modelName + "." + ending, filters.join(";;"),
                      [this](const QString& path, const Writer& writer) { save(path, writer); });
}

void ExportDialog::save(const QString& path, const Writer& writer)
{
    const QString format = formatOf(path);
    const ExportOptions options = m_form->options(format);
    checkSize(m_list->panels(true), options, format, Play().frames);
    if (!m_isFinished) {
        await(Target{path, writer});
    } else if (movingFormats.contains(format)) {
        animate(format);
        await(Target{path, writer});
    } else {
        Notes notes;
        const QByteArray bytes = toBytes(*m_sheet, options, format, &notes);
        write({path, writer}, bytes, notes);
    }
}

void ExportDialog::animate(const QString& format)
{
    if (m_offer.setup.focus < 0) {
        throw InputError("An animation plays a parameter, and the model has none.");
    }

    m_jobs.submit([offer = m_offer, known = m_animation, choice = m_choice.value(),
                   options = m_form->options(format),
                   format](const Progress& progress, const JobQueue::Publish&) {
        const Setup setup = withInference(offer.study, offer.setup, 0, progress);
        const auto animation =
            known ? known
                  : std::make_shared<const Animation>(animationOf(
                        offer.study, setup, choice.first, {setup.focus, setup.ranges[setup.focus]},
                        0, progress.part(0, 0.8), choice.second));
        return std::any(Encoded{
            animation, toBytes(*animation, options, format, 0, progress.part(known ? 0 : 0.8, 1))});
    });
}

void ExportDialog::write(const Target& target, const QByteArray& bytes, const Notes& notes)
{
    target.writer.write(target.path, bytes);
    if (!notes.empty()) {
        showProblem(*this, shownNotes(notes));
    }
    emit exported("Exported " + QDir::toNativeSeparators(target.path));
}

void ExportDialog::hideEvent(QHideEvent* event)
{
    QDialog::hideEvent(event);
    // If the window was only minimised, the work goes on.
    if (!event->spontaneous()) {
        m_jobs.cancel();
        await({});
        m_choice = m_isFinished ? m_choice : std::nullopt;
    }
}

} // namespace lucilia
