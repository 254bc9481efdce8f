#include "ui/window/sidebar/sidebar.h"

#include "core/output/results/verdict.h"
#include "core/study/library.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/layout.h"
#include "ui/controls/stability_slider.h"
#include "ui/controls/text_label.h"
#include "ui/plot/painting/fill.h"
#include "ui/window/data/data_tab.h"
#include "ui/window/sidebar/history_list.h"
#include "ui/window/sidebar/inference_row.h"
#include "ui/window/sidebar/parameter_row.h"
#include "ui/window/sidebar/switch_list.h"
#include "ui/window/sidebar/track_key.h"

#include <QButtonGroup>
#include <QComboBox>
#include <QScrollBar>
#include <QToolButton>

namespace lucilia {
namespace {

/// For a very large model, the sidebar shows only the first equations.
constexpr int mostEquations = 8;
constexpr int equationSize = 15;
/// In pixels, left and right together.
constexpr int margins = 20;

enum Tab : std::uint8_t { SwitchesTab, EquilibriaTab, HistoriesTab, FitTab };

void clear(QLayout& layout)
{
    while (QLayoutItem* item = layout.takeAt(0)) {
        retire(*item->widget());
        delete item;
    }
}

} // namespace

Sidebar::Sidebar(Workspace& workspace, Tracks& tracks)
    : m_workspace(workspace)
    , m_tracks(tracks)
    , m_picker(new QComboBox)
    , m_equations(new FormulaLabel(equationSize, true))
    , m_key(new TrackKey)
    , m_tabs(new QButtonGroup(this))
    , m_switches(new SwitchList(workspace, tracks))
    , m_equilibria(new FormulaLabel(13, true))
    , m_data(new DataTab(workspace))
    , m_sliderLayout(new QVBoxLayout)
    , m_historyLayout(new QVBoxLayout)
{
    m_picker->setObjectName("model picker");
    m_picker->setAccessibleName("Model");
    m_picker->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    for (const QString& name : libraryNames()) {
        m_picker->addItem(libraryTitle(name), name);
    }
    QToolButton* edit = quietButton("Edit", "Edit the model's text", QPalette::Link);

    auto* page = new QWidget;
    page->setBackgroundRole(QPalette::Base);
    m_equilibria->setObjectName("equilibria");
    QLayout* layout = stacked({sideBySide({{m_picker, 1}, edit}), m_equations, m_sliderLayout,
                               m_key, inferenceRow(workspace, page), tabs(), m_switches,
                               m_equilibria, m_historyLayout, m_data, Spacer{1}},
                              page);
    layout->setContentsMargins(11, 8, 9, 4);
    layout->setSpacing(5);
    setWidget(page);
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
    setMinimumWidth(270);

    connect(m_picker, &QComboBox::activated, this, [this](int index) {
        const QString name = m_picker->itemData(index).toString();
        showValues();
        if (!name.isEmpty()) {
            emit modelChosen(name);
        }
    });
    connect(edit, &QToolButton::clicked, this, &Sidebar::editorWanted);
    connect(m_data, &DataTab::residualsWanted, this, &Sidebar::residualsWanted);
    connect(m_data, &DataTab::rearranged, this, &Sidebar::arrangeRows, Qt::QueuedConnection);
    connect(&workspace, &Workspace::modelChanged, this, &Sidebar::showModel);
    connect(&workspace, &Workspace::changed, this, &Sidebar::showValues);
    connect(&tracks, &Tracks::updated, this, &Sidebar::showTracks);
    showModel();
    showValues();
}

QLayout* Sidebar::tabs()
{
    auto* row = new QHBoxLayout;
    for (const auto& [text, tip] :
         {std::pair("Switches", "Where stability switches along the parameter in focus"),
          {"Equilibria", "The equilibria at the present values, by name"},
          {"Histories", "From where the runs start"},
          {"Data", "The data, and the fit to it"}}) {
        QToolButton* tab = quietButton(text, tip);
        tab->setObjectName(QString("tab ") + text);
        tab->setCheckable(true);
        m_tabs->addButton(tab, row->count());
        row->addWidget(tab);
    }
    row->addStretch();
    m_tabs->button(SwitchesTab)->setChecked(true);
    m_tabs->button(FitTab)->hide();
    connect(m_tabs, &QButtonGroup::idClicked, this, &Sidebar::showTab);
    return row;
}

void Sidebar::showTab()
{
    m_switches->setVisible(m_tabs->checkedId() == SwitchesTab && !m_rows.empty());
    m_equilibria->setVisible(m_tabs->checkedId() == EquilibriaTab);
    m_histories->setVisible(m_tabs->checkedId() == HistoriesTab);
    if (const bool showsData = m_tabs->checkedId() == FitTab; showsData == m_data->isHidden()) {
        m_data->setVisible(showsData);
        arrangeRows();
    }
    showVerdict(m_verdict);
}

void Sidebar::showData()
{
    m_tabs->button(FitTab)->setChecked(true);
    showTab();
}

void Sidebar::showVerdict(const std::shared_ptr<const Verdict>& verdict)
{
    m_verdict = verdict;
    m_switches->leaveOut(verdict ? verdict->notes() : Notes());
    if (!m_equilibria->isHidden()) {
        std::vector<Formula> lines;
        std::ranges::transform(verdict ? equilibriaText(*verdict) : std::vector<std::string>(),
                               std::back_inserter(lines), sentence, toQt);
        m_equilibria->setFormulas(lines);
    }
}

void Sidebar::resizeEvent(QResizeEvent* event)
{
    QScrollArea::resizeEvent(event);
    arrangeRows();
}

void Sidebar::arrangeRows()
{
    using Rows = ParameterRow::Density;
    // These are the heights in pixels of the rows, and of all else but the equations, with two
    // switches.
    constexpr int describedRow = 62;
    constexpr int labelledRow = 35;
    constexpr int bareRow = 24;
    constexpr int usualElse = 235;
    constexpr int aboveTabs = 150;
    constexpr int oneSwitch = 17;
    const Setup& setup = m_workspace.setup();
    const int allElse = m_data->isHidden()
                            ? usualElse
                            : aboveTabs + m_data->layout()->totalHeightForWidth(width() - margins);
    m_equations->setTextSize(equationSize);
    const int room = height() - allElse - m_equations->heightForWidth(width() - margins);
    const bool hasDescriptions =
        !std::ranges::all_of(setup.model->parameters, &std::string::empty, &Parameter::description);
    const Rows density = hasDescriptions && describedRow * sizeOf(m_rows) <= room ? Rows::Described
                         : labelledRow * sizeOf(m_rows) <= room                   ? Rows::Labelled
                                                                                  : Rows::Bare;
    if (bareRow * sizeOf(m_rows) > room && m_data->isHidden()) {
        shrinkEquations(height() - allElse + oneSwitch - (bareRow * sizeOf(m_rows)));
    }
    m_sliderLayout->setSpacing(density == Rows::Described ? 6 : density == Rows::Labelled ? 4 : 3);
    int widest = 0;
    std::ranges::for_each(
        m_rows, [&](ParameterRow* row) { widest = std::max(widest, row->symbolWidth()); });
    for (int i = 0; i < sizeOf(m_rows); ++i) {
        m_rows[i]->arrange(density, widest);
        m_sliderLayout->removeWidget(m_rows[i]);
        m_sliderLayout->insertWidget(i == setup.focus && density != Rows::Described ? 0 : -1,
                                     m_rows[i]);
    }
    m_focus = setup.focus;
    orderTabKey();
}

void Sidebar::shrinkEquations(int room)
{
    const int across = width() - margins - verticalScrollBar()->sizeHint().width();
    for (int size = FormulaLabel::leastSize; size >= leastLegibleSize; --size) {
        m_equations->setTextSize(size);
        if (m_equations->heightForWidth(across) <= room) {
            return;
        }
    }
    // Smaller type would not help.
    m_equations->setTextSize(FormulaLabel::leastSize);
}

void Sidebar::showModel()
{
    // A new history keeps the controls, and with them the keyboard's focus.
    if (std::exchange(m_modelText, m_workspace.study().modelText) ==
        m_workspace.study().modelText) {
        return;
    }
    const AnnotatedModel& model = *m_workspace.setup().model;
    std::vector<Formula> equations = firstFormulas(model.equations, mostEquations);
    if (equations.size() < model.equations.size()) {
        equations.push_back(
            words(QStringLiteral("and %1 more").arg(model.equations.size() - equations.size())));
    }
    m_equations->setFormulas(equations);
    m_picker->setToolTip(plainTip(model.source.empty() ? "Choose a model" : toQt(model.source)));

    const bool hadKeyboard = isAncestorOf(window()->focusWidget());
    clear(*m_sliderLayout);
    clear(*m_historyLayout);
    m_rows.clear();

    for (int i = 0; i < sizeOf(model.parameters); ++i) {
        m_sliderLayout->addWidget(m_rows.emplace_back(new ParameterRow(m_workspace, i)));
    }
    m_historyLayout->addWidget(m_histories = new HistoryList(m_workspace));
    arrangeRows();
    showTab();
    showTracks();
    // Move the keyboard to the next blank, so that one value after another can be typed.
    const auto blank = std::ranges::find_if(
        model.parameters, [](const Parameter& each) { return each.blank.has_value(); });
    if (hadKeyboard && blank != model.parameters.end()) {
        ParameterRow* row = m_rows[blank - model.parameters.begin()];
        QMetaObject::invokeMethod(row, [row] { row->setFocus(); }, Qt::QueuedConnection);
    }
}

void Sidebar::orderTabKey()
{
    QWidget* previous = m_picker;
    const std::function<void(QLayout*)> visit = [&](QLayout* layout) {
        for (int i = 0; layout != nullptr && i < layout->count(); ++i) {
            QWidget* part = layout->itemAt(i)->widget();
            if (part != nullptr && part != m_picker && (part->focusPolicy() & Qt::TabFocus) != 0) {
                setTabOrder(std::exchange(previous, part), part);
            }
            visit(part != nullptr ? part->layout() : layout->itemAt(i)->layout());
        }
    };
    visit(widget()->layout());
}

void Sidebar::showValues()
{
    const Study& study = m_workspace.study();
    const AnnotatedModel& model = *m_workspace.setup().model;
    const auto inLibrary = static_cast<int>(libraryNames().size());
    const bool isBuiltIn = isLibraryModel(study);
    if (isBuiltIn) {
        m_picker->removeItem(inLibrary);
    } else {
        if (m_picker->count() == inLibrary) {
            m_picker->addItem({});
        }
        const bool isEdited = libraryNames().contains(study.modelName) &&
                              toQt(model.title) == libraryTitle(study.modelName);
        m_picker->setItemText(inLibrary,
                              (model.title.empty() ? study.modelName : toQt(model.title)) +
                                  (isEdited ? " (edited)" : ""));
    }
    m_picker->setCurrentIndex(isBuiltIn ? m_picker->findData(study.modelName) : inLibrary);
    std::ranges::for_each(m_rows, &ParameterRow::refresh);
    m_histories->refresh();
    if (QAbstractButton* tab = m_tabs->button(FitTab); tab->isHidden() == study.data.has_value()) {
        tab->setVisible(study.data.has_value());
        m_tabs->button(study.data ? FitTab : SwitchesTab)->setChecked(true);
        showTab();
    }
    if (m_workspace.setup().focus != m_focus) {
        arrangeRows();
    }
}

void Sidebar::showTracks()
{
    // Each ink is named once, and the hatching once for all.
    std::map<std::pair<Ink, QString>, Fill> seen;
    std::optional<Fill> hatched;
    for (int i = 0; i < sizeOf(m_rows); ++i) {
        const Switches* found = m_tracks.along(i);
        m_rows[i]->slider().setRegimes(found != nullptr ? found->intervals
                                                        : std::vector<RegimeInterval>());
        for (const RegimeInterval& each : m_rows[i]->slider().regimes()) {
            const auto labels = bandLabelsOf(*m_workspace.setup().model, each.linearRegime,
                                             each.survivors, each.beyond);
            const Fill fill = fillOf(each.linearRegime, each.survivors, each.beyond);
            for (int k = 0; const Fill::Band& band : fill.bands) {
                seen[{band.ink, toQt(labels[k++])}] = band.ink;
                if (band.isHatched) {
                    hatched.emplace(Ink::Paper).bands[0].isHatched = true;
                }
            }
        }
    }
    if (seen.contains({Ink::Oscillating, "oscillating"})) {
        seen.erase({Ink::Oscillating, "cycle"});
    }
    TrackKey::Entries entries;
    for (const auto& [key, fill] : seen) {
        entries.emplace_back(fill, key.second);
    }
    std::ranges::stable_sort(entries, {}, [](const auto& entry) {
        const Ink ink = entry.first.bands[0].ink;
        return ink == Ink::Doubled ? Ink::Oscillating : ink > Ink::Warm ? Ink::Partial : ink;
    });
    if (hatched) {
        entries.emplace_back(*hatched, "from runs only");
    }
    m_key->setEntries(entries);
}

} // namespace lucilia
