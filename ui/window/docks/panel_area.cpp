#include "ui/window/docks/panel_area.h"

#include "ui/panels/registry.h"
#include "ui/window/dialogs.h"
#include "ui/window/docks/panel.h"

#include <QApplication>
#include <QLayout>
#include <QMouseEvent>

namespace lucilia {
namespace {

std::map<int, std::vector<Panel*>> rowsOf(const std::vector<Panel*>& panels)
{
    std::map<int, std::vector<Panel*>> rows;
    for (Panel* panel : panels) {
        rows[panel->state().row].push_back(panel);
    }
    return rows;
}

} // namespace

PanelArea::PanelArea(Workspace& workspace) : m_workspace(workspace)
{
    setWindowFlags(Qt::Widget);
    setDockOptions(AllowNestedDocks);
    setContextMenuPolicy(Qt::PreventContextMenu);
    connect(&workspace, &Workspace::modelChanged, this,
            [this] { std::ranges::for_each(m_panels, &Panel::forgetModel); });
    connect(&workspace, &Workspace::changed, this, &PanelArea::synchronise);
    connect(qApp, &QApplication::focusChanged, this, [this](QWidget* /*old*/, QWidget* now) {
        for (const Panel* each : m_panels) {
            m_active = each->isAncestorOf(now) ? each->objectName() : m_active;
        }
    });
    synchronise();
}

PanelArea::~PanelArea()
{
    // The panels outlive this part of their parent, and pass the focus on as they go.
    qApp->disconnect(this);
    std::ranges::for_each(m_panels, [this](Panel* each) { each->disconnect(this); });
}

Panel* PanelArea::panel(const QString& id) const
{
    const auto found = std::ranges::find(m_panels, id, &Panel::objectName);
    return found == m_panels.end() ? nullptr : *found;
}

Panel* PanelArea::activePanel() const
{
    Panel* active = panel(m_active);
    return active != nullptr || m_panels.empty() ? active : m_panels.front();
}

Panel* PanelArea::create(const PanelState& state)
{
    auto* made = new Panel(m_workspace, state, this);
    const QString id = state.id;
    connect(made, &Panel::exportWanted, this, [this, id] { emit exportWanted(id); });
    connect(made, &Panel::duplicateWanted, this,
            [this, id] { attempt(*this, [&] { duplicate(id); }); });
    connect(made, &Panel::maximiseToggled, this, [this, id] { toggleMaximised(id); });
    connect(made, &Panel::closeWanted, this, [this, id] { close(id); });
    connect(made, &Panel::hovered, this, &PanelArea::hovered);
    connect(made, &Panel::topLevelChanged, this, [this, made](bool isFloating) {
        m_isSharedOut = false;
        // A panel that was restored as floating has no docked size to return to.
        QTimer::singleShot(0, made, [this, made, isFloating] {
            if (!isFloating && !m_isSharedOut &&
                made->width() < 2 * made->minimumSizeHint().width()) {
                resizeDocks({made}, {width() / 3}, Qt::Horizontal);
            }
        });
    });
    return made;
}

void PanelArea::leaveSeparator()
{
    const QPointF corner;
    QMouseEvent release(QEvent::MouseButtonRelease, corner, corner, Qt::LeftButton, Qt::NoButton,
                        Qt::NoModifier);
    QMainWindow::event(&release);
    QHoverEvent leave(QEvent::HoverLeave, corner, corner, corner);
    QMainWindow::event(&leave);
}

void PanelArea::synchronise()
{
    const std::vector<PanelState> states = m_workspace.panels();
    std::vector<Panel*> next;
    bool needsArranging =
        std::exchange(m_layout, m_workspace.study().layout) != m_workspace.study().layout;
    for (const PanelState& state : states) {
        Panel* kept = panel(state.id);
        const bool isKept = kept != nullptr && kept->state().kind == state.kind;
        needsArranging = needsArranging || !isKept || kept->state().row != state.row ||
                         kept->state().weight != state.weight;
        next.push_back(isKept ? kept : create(state));
    }
    for (Panel* old : std::exchange(m_panels, next)) {
        if (std::ranges::find(next, old) == next.end()) {
            leaveSeparator();
            removeDockWidget(old);
            old->forgetModel();
            old->setObjectName({});
            old->deleteLater();
            needsArranging = true;
        }
    }
    if (needsArranging) {
        for (std::size_t i = 0; i < states.size(); ++i) {
            m_panels[i]->setPlace(states[i].row, states[i].weight);
        }
        arrange();
    }
    for (std::size_t i = 0; i < states.size(); ++i) {
        m_panels[i]->refresh(states[i]);
    }
}

void PanelArea::arrange()
{
    leaveSeparator();
    m_beforeMaximising.reset();
    const auto rows = rowsOf(m_panels);
    for (Panel* each : m_panels) {
        each->setFloating(false);
        removeDockWidget(each);
    }
    for (const auto& [row, panels] : rows) {
        addDockWidget(Qt::LeftDockWidgetArea, panels.front(), Qt::Vertical);
        panels.front()->show();
    }
    for (const auto& [row, panels] : rows) {
        for (std::size_t i = 1; i < panels.size(); ++i) {
            splitDockWidget(panels[i - 1], panels[i], Qt::Horizontal);
            panels[i]->show();
        }
    }
    m_isSharedOut = m_layout.isEmpty() || !restoreState(m_layout);
    std::ranges::for_each(m_panels, &Panel::show);
    shareRoom();
}

void PanelArea::shareRoom()
{
    if (!m_isSharedOut || m_beforeMaximising) {
        return;
    }
    const auto rows = rowsOf(m_panels);
    QList<QDockWidget*> firsts;
    for (const auto& [row, panels] : rows) {
        firsts << panels.front();
        const double weights =
            std::accumulate(panels.begin(), panels.end(), 0.0,
                            [](double sum, Panel* each) { return sum + each->state().weight; });
        QList<int> widths;
        for (const Panel* each : panels) {
            widths << std::max(1, static_cast<int>(width() * each->state().weight / weights));
        }
        resizeDocks({panels.begin(), panels.end()}, widths, Qt::Horizontal);
    }
    resizeDocks(firsts,
                QList<int>(firsts.size(), std::max(1, height() / std::max(1, sizeOf(rows)))),
                Qt::Vertical);
    layout()->activate();
}

void PanelArea::resizeEvent(QResizeEvent* event)
{
    QMainWindow::resizeEvent(event);
    shareRoom();
}

bool PanelArea::event(QEvent* event)
{
    // Only a press on a separator comes here: from then on the sizes are the user's.
    if (event->type() == QEvent::MouseButtonPress) {
        m_isSharedOut = false;
    }
    return QMainWindow::event(event);
}

Study PanelArea::arranged() const
{
    Study study = m_workspace.study();
    if (m_isSharedOut) {
        study.layout.clear();
        return study;
    }
    const auto& [layout, boxes] = m_beforeMaximising ? *m_beforeMaximising : places();
    study.layout = layout;
    study.panels = m_workspace.panels();
    const auto boxOf = [&, &known = boxes](const PanelState& state) {
        return known.value(state.id);
    };
    std::ranges::stable_sort(*study.panels, {}, [&](const PanelState& state) {
        return std::pair(boxOf(state).top(), boxOf(state).left());
    });
    int row = -1;
    std::optional<int> top;
    for (PanelState& state : *study.panels) {
        row += std::exchange(top, boxOf(state).top()) != boxOf(state).top() ? 1 : 0;
        state.row = row;
        state.weight =
            std::clamp(std::round(30.0 * boxOf(state).width() / width()) / 10, 0.3, 10.0);
    }
    return study;
}

PanelArea::Places PanelArea::places() const
{
    Places now{saveState(), {}};
    for (const Panel* each : m_panels) {
        now.boxes[each->objectName()] = each->geometry();
    }
    return now;
}

void PanelArea::editPanels(const QString& name,
                           const std::function<void(std::vector<PanelState>&)>& change)
{
    std::vector<PanelState> panels = arranged().panels.value_or(m_workspace.panels());
    change(panels);
    m_workspace.edit(name, [&](Study& study) {
        study.panels = panels;
        study.layout.clear();
    });
}

void PanelArea::requireRoom() const
{
    constexpr std::size_t mostPanels = 16;
    if (m_panels.size() >= mostPanels) {
        throw InputError("There is no room for another panel. Close one first.");
    }
}

void PanelArea::duplicate(const QString& id)
{
    requireRoom();
    editPanels("duplicating the panel", [&](std::vector<PanelState>& panels) {
        const auto original = std::ranges::find(panels, id, &PanelState::id);
        panels.insert(original + 1, duplicateOf(*original, panels, m_workspace.setup()));
    });
}

void PanelArea::add(const QString& kind, const QJsonObject& options)
{
    requireRoom();
    const QString id = newPanelId(kind, m_workspace.panels());
    editPanels("opening the panel", [&](std::vector<PanelState>& panels) {
        // Put it into the emptiest row, or into a new row while there are few.
        std::map<int, double> loads;
        std::ranges::for_each(panels,
                              [&](const PanelState& state) { loads[state.row] += state.weight; });
        const bool isFull =
            std::ranges::all_of(loads, [](const auto& load) { return load.second > 4.5; });
        const int next = loads.empty() ? 0 : loads.rbegin()->first + 1;
        const int row = loads.size() < 2 || (isFull && loads.size() < 4)
                            ? next
                            : std::ranges::min_element(
                                  loads, {}, [](const auto& load) { return load.second; })
                                  ->first;
        panels.push_back({id, kind, options, row, 1});
    });
    panel(id)->widget()->setFocus();
}

void PanelArea::close(const QString& id)
{
    editPanels("closing the panel", [&](std::vector<PanelState>& panels) {
        std::erase_if(panels, [&](const PanelState& state) { return state.id == id; });
    });
}

void PanelArea::toggleMaximised(const QString& id)
{
    leaveSeparator();
    if (m_beforeMaximising) {
        restoreState(std::exchange(m_beforeMaximising, std::nullopt)->layout);
        shareRoom();
        return;
    }
    m_beforeMaximising = places();
    for (Panel* each : m_panels) {
        each->setVisible(each->objectName() == id);
    }
}

} // namespace lucilia
