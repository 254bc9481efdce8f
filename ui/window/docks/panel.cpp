#include "ui/window/docks/panel.h"

#include "core/study/format/study_file.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/range_editor.h"
#include "ui/controls/text_label.h"
#include "ui/export/formats.h"
#include "ui/panels/appearance.h"
#include "ui/panels/figure_of.h"
#include "ui/panels/registry.h"
#include "ui/plot/view/figure_view.h"
#include "ui/window/dialogs.h"
#include "ui/window/docks/options_form.h"
#include "ui/window/docks/plot_menu.h"

#include <QCloseEvent>
#include <QContextMenuEvent>
#include <QHBoxLayout>
#include <QMenu>
#include <QPainter>
#include <QToolButton>
#include <QToolTip>

namespace lucilia {
namespace {

/// The options that a reset of the view removes.
constexpr std::array viewKeys = {key::x.name, key::y.name, key::z.name, key::azimuth.name,
                                 key::elevation.name};

/// A figure from a worker, both plain and with the options of that time applied.
struct Computed {
    std::shared_ptr<const Figure> plain;
    std::shared_ptr<const Figure> shown;
    QJsonObject options;
};

/// The strip above the figure.
class TitleBar : public QWidget {
public:
    QSize minimumSizeHint() const override { return {120, sizeHint().height()}; }

protected:
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QPainter(this).fillRect(rect(), palette().base());
    }
};

} // namespace

Panel::Panel(Workspace& workspace, const PanelState& state, QWidget* parent)
    : QDockWidget(parent)
    , m_workspace(workspace)
    , m_state(state)
    , m_jobs(this)
    , m_showTimer(this, 0, [this] { computeIfDue(); })
    , m_staleTimer(this, m_jobs, [this](bool isStale) { m_view->setStale(isStale); })
    , m_resizeTimer(this, 300, [this] { computeIfOutgrown(); })
    , m_view(new FigureView)
{
    const auto kind = std::ranges::find(panelKinds(), state.kind, &PanelKind::id);
    m_kind = kind == panelKinds().end() ? nullptr : &*kind;
    setObjectName(state.id);
    setWidget(m_view);
    buildTitleBar();
    connectView();
    connect(&m_jobs, &JobQueue::delivered, this, &Panel::receive);
}

void Panel::buildTitleBar()
{
    const QString name = m_kind != nullptr ? m_kind->name : m_state.kind;
    auto* titleBar = new TitleBar;
    m_title = new TextLabel(TextLabel::Style::Heading, name);
    m_title->setToolTip(plainTip((m_kind != nullptr ? m_kind->help + "\n" : "") +
                                 "Drag the title to move the panel; double-click it to maximise."));
    m_title->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_picker = quietButton("picker", "Choose what is shown", QPalette::Link);
    m_notes = quietButton("note", "Notes");
    m_detail = quietButton("detail", "Show doublings, tori, chaos and further curves");
    m_detail->setCheckable(true);
    m_reset = quietButton("reset", "Return to the whole view");
    m_options = quietButton("options", "Options of this panel");
    m_export = quietButton("export", "Export this panel");
    QToolButton* close = quietButton("✕", "Close this panel");
    auto* layout = new QHBoxLayout(titleBar);
    layout->setContentsMargins(11, 4, 5, 2);
    layout->setSpacing(0);
    layout->addWidget(m_title, 1);
    for (QToolButton* button : {m_picker, m_notes, m_detail, m_reset, m_options, m_export, close}) {
        button->setObjectName(button->text());
        layout->addWidget(button);
    }
    m_picker->hide();
    m_notes->hide();
    m_detail->hide();
    m_reset->hide();
    titleBar->installEventFilter(this);
    setTitleBarWidget(titleBar);
    new ProgressLine(m_jobs, titleBar);
    setWindowTitle(name);
    m_view->setAccessibleName(name);
    m_view->setAccessibleDescription(m_kind != nullptr ? m_kind->help : QString());

    connect(m_notes, &QToolButton::clicked, this, [this] {
        QToolTip::showText(m_notes->mapToGlobal(m_notes->rect().bottomLeft()), m_notes->toolTip());
    });
    connect(m_picker, &QToolButton::clicked, this, [this] {
        if (const Figure* figure = m_view->figure(); figure != nullptr && figure->picker) {
            auto* menu = new QMenu(this);
            menu->setAttribute(Qt::WA_DeleteOnClose);
            addPicker(*menu, m_workspace, m_state, *figure->picker);
            menu->popup(m_picker->mapToGlobal(m_picker->rect().bottomLeft()));
        }
    });
    connect(m_detail, &QToolButton::clicked, this, &Panel::toggleDetail);
    connect(m_reset, &QToolButton::clicked, this, &Panel::resetView);
    connect(m_options, &QToolButton::clicked, this, &Panel::showOptions);
    connect(m_export, &QToolButton::clicked, this, &Panel::exportWanted);
    connect(close, &QToolButton::clicked, this, &Panel::closeWanted);
}

void Panel::connectView()
{
    connect(m_view, &FigureView::handleMoved, &m_workspace, &Workspace::setValues);
    connect(m_view, &FigureView::gestureFinished, &m_workspace, &Workspace::finishGesture);
    connect(m_view, &FigureView::chosen, this, [this](const StudyEdit& edit) {
        attempt(*this, [&] { m_workspace.edit("the choice of history", edit); });
    });
    connect(m_view, &FigureView::hovered, this, &Panel::hovered);
    connect(m_view, &FigureView::turned, this, [this](const Turn& turn) {
        m_workspace.editOptions(m_state.id, "the turn", [&](QJsonObject& options) {
            options[key::azimuth.name] = turn.azimuth;
            options[key::elevation.name] = turn.elevation;
        });
    });
    connect(m_view, &FigureView::remarkMoved, this, [this](int index, const Remark& place) {
        m_workspace.editOptions(m_state.id, "moving the note", [&](QJsonObject& options) {
            setRemark(options, index, remarkText(options, index), place);
        });
    });
    connect(m_view, &FigureView::viewReset, this, &Panel::resetView);
    connect(m_view, &FigureView::viewChanged, this,
            [this](const std::optional<Range>& x, const std::optional<Range>& y) {
                m_workspace.editOptions(m_state.id, "the zoom", [&](QJsonObject& options) {
                    for (const auto& [axis, range] : {std::pair(key::x, x), {key::y, y}}) {
                        if (range) {
                            options[axis.name] = toJson(*range);
                        }
                    }
                });
            });
}

void Panel::resetView()
{
    m_workspace.editOptions(m_state.id, "the zoom", [](QJsonObject& options) {
        for (const char* name : viewKeys) {
            options.remove(name);
        }
    });
}

bool Panel::showsDetail(const QJsonObject& options) const
{
    return options[key::detail.name].toBool(hasRoomForDetail(m_view->size()));
}

void Panel::toggleDetail()
{
    m_workspace.editOptions(m_state.id, "the change of detail", [&](QJsonObject& options) {
        // If the choice is what the size would give anyway, leave it to the size again.
        const bool isWanted = !showsDetail(options);
        options.insert(key::detail.name,
                       isWanted == showsDetail({}) ? QJsonValue::Undefined : QJsonValue(isWanted));
    });
}

void Panel::setPlace(int row, double weight)
{
    m_state.row = row;
    m_state.weight = weight;
}

void Panel::forgetModel()
{
    m_jobs.cancel();
    m_inputs = {};
    // The old figure stays until the new one comes, but its controls belong to the old model.
    if (const Figure* old = m_view->figure()) {
        auto inert = std::make_shared<Figure>(*old);
        inert->handle.reset();
        inert->choose = {};
        inert->startAt = {};
        inert->rowEdits.clear();
        m_view->setFigure(inert);
    }
    m_computed.reset();
}

void Panel::refresh(const PanelState& state)
{
    const bool hasNewOptions = std::exchange(m_state, state).options != state.options;
    m_reset->setVisible(std::ranges::any_of(
        viewKeys, [&](const char* name) { return state.options.contains(name); }));
    m_view->setParameters(m_workspace.setup().values);
    showTitle();
    if (m_kind == nullptr) {
        m_view->setFigure(std::make_shared<const Figure>(Figure{
            .message =
                "This version of Lucilia has no such panel. It is kept when the study is saved."}));
        return;
    }
    const QJsonObject before = m_inputs;
    computeIfDue();
    if (hasNewOptions && m_inputs == before) {
        showFigure();
    }
}

void Panel::computeIfDue()
{
    if (m_kind == nullptr || m_showTimer.isActive() ||
        (m_kind->axes && m_workspace.setup().awaitsInference())) {
        return;
    }
    const QJsonObject inputs = inputsOf(*m_kind, {m_workspace.setup(), m_state.options});
    if (inputs != m_inputs && isVisible()) {
        m_inputs = inputs;
        m_isAnswered = false;
        compute();
    }
}

void Panel::computeIfOutgrown()
{
    if (m_computed && !m_computed->plots.empty() && !m_computed->plots[0].clouds.empty() &&
        hasOutgrown()) {
        compute();
    }
}

bool Panel::hasOutgrown() const
{
    return m_view->width() > 1.2 * m_width;
}

void Panel::compute()
{
    m_width = std::clamp(m_view->width(), 300, 2000);
    const PanelRequest request{
        .setup = m_workspace.setup(), .options = m_state.options, .width = m_width - 60};
    const auto jobFor = [&](bool isFirstLook) {
        return [kind = m_kind, request, isFirstLook](const Progress& progress,
                                                     const JobQueue::Publish& publish) {
            const auto finish = [&](Figure figure) {
                auto shown = std::make_shared<const Figure>(viewed(figure, *kind, request.options));
                return std::any(Computed{std::make_shared<const Figure>(std::move(figure)), shown,
                                         request.options});
            };
            PanelRequest running = request;
            running.progress = progress;
            running.publish = [&](Figure coarse) { publish(finish(std::move(coarse))); };
            running.isFirstLook = isFirstLook;
            return finish(figureOf(*kind, running));
        };
    };
    m_jobs.submit(jobFor(true));
    if (m_kind->hasSecondLook && m_kind->hasSecondLook(request)) {
        m_jobs.submitAtLeisure(jobFor(false));
    }
    m_staleTimer.ensureRunning();
}

void Panel::receive(const Delivery& delivery)
{
    if (delivery.isFinal && hasOutgrown()) {
        m_resizeTimer.start();
    }
    const auto* computed = std::any_cast<Computed>(&delivery.result);
    m_computed = computed != nullptr ? computed->plain
                                     : std::make_shared<const Figure>(Figure{
                                           .message = "The computation failed: " + delivery.error});
    showFigure(computed != nullptr && computed->options == m_state.options ? computed->shown
                                                                           : nullptr,
               {!delivery.isFinal, std::exchange(m_isAnswered, delivery.isCurrent)});
}

void Panel::showFigure(std::shared_ptr<const Figure> figure, Arrival arrival)
{
    if (!m_computed) {
        return;
    }
    if (!figure) {
        figure = std::make_shared<const Figure>(viewed(*m_computed, *m_kind, m_state.options));
    }
    setWindowTitle(toQt(plainText(figure->title)));
    m_detail->setVisible(m_computed->outline.has_value());
    m_detail->setChecked(showsDetail(m_state.options));
    m_picker->setVisible(figure->picker.has_value());
    m_picker->setText(figure->picker ? figure->picker->shown + " ▾" : QString());
    m_notes->setVisible(!figure->notes.empty());
    m_notes->setForegroundRole(roleOf(figure->notes));
    m_notes->setToolTip(plainTip(shownNotes(figure->notes)));
    m_view->setFigure(std::move(figure), arrival);
    showTitle();
}

void Panel::showTitle()
{
    // A caption speaks of the panels by their letters.
    const std::vector<PanelState> all =
        m_workspace.study().caption.isEmpty() ? std::vector<PanelState>() : m_workspace.panels();
    const auto place = std::ranges::find(all, m_state.id, &PanelState::id) - all.begin();
    const Formula letter =
        all.size() > 1
            ? words(QStringLiteral("(%1) ").arg(QChar('a' + static_cast<int>(place % 26))))
            : Formula();
    m_title->setFormula(letter + (m_computed && m_view->figure() != nullptr
                                      ? m_view->figure()->title
                                      : words(windowTitle())));
}

void Panel::showOptions()
{
    if (m_kind != nullptr) {
        popupAt(*m_options, optionsForm(m_workspace, m_state, *m_kind, *m_view));
    }
}

void Panel::copy()
{
    Study study = m_workspace.study();
    study.panels = {m_state};
    study.layout.clear();
    attempt(*this, [&] {
        copyToClipboard({{{std::make_shared<const Figure>(*m_view->figure())}},
                         study,
                         m_workspace.setup().values},
                        {});
    });
}

void Panel::contextMenuEvent(QContextMenuEvent* event)
{
    if (m_kind == nullptr || m_view->figure() == nullptr) {
        return;
    }
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    addPlotChoices(*menu, m_workspace, m_state, *m_kind, *m_view->figure());
    addRemarkChoices(*menu, m_workspace, m_state, *m_view, m_view->mapFrom(this, event->pos()));
    menu->addAction("Reset the view", this, &Panel::resetView)->setEnabled(!m_reset->isHidden());
    menu->addSeparator();
    menu->addAction("All options…", this, &Panel::showOptions);
    menu->addAction("Duplicate", this, &Panel::duplicateWanted);
    menu->addAction("Copy", this, &Panel::copy);
    menu->addAction("Export…", this, &Panel::exportWanted);
    menu->popup(event->globalPos());
}

bool Panel::eventFilter(QObject* watched, QEvent* event)
{
    if (event->type() == QEvent::MouseButtonDblClick && !isFloating()) {
        emit maximiseToggled();
        return true;
    }
    return QDockWidget::eventFilter(watched, event);
}

void Panel::closeEvent(QCloseEvent* event)
{
    event->ignore();
    emit closeWanted();
}

void Panel::paintEvent(QPaintEvent* /*event*/)
{
    // Only the border of a floating panel is not covered.
    if (isFloating()) {
        QPainter(this).fillRect(rect(), palette().placeholderText());
    }
}

void Panel::showEvent(QShowEvent* event)
{
    QDockWidget::showEvent(event);
    // Wait until the panel has its size, on which the detail of its figure depends.
    m_showTimer.start();
}

void Panel::resizeEvent(QResizeEvent* event)
{
    QDockWidget::resizeEvent(event);
    // In a narrow panel the title matters more; a right click exports too.
    constexpr int roomForExport = 450;
    constexpr int roomForWord = 400;
    m_export->setVisible(width() > roomForExport);
    m_detail->setChecked(showsDetail(m_state.options));
    m_options->setText(width() > roomForWord ? "options" : "⋯");
    m_resizeTimer.start();
}

} // namespace lucilia
