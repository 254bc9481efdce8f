#include "ui/window/data/data_tab.h"

#include "core/analysis/data/comparison.h"
#include "core/base/number_text.h"
#include "core/import/table/series.h"
#include "core/output/results/fit.h"
#include "core/study/study_fit.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/layout.h"
#include "ui/controls/range_editor.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"
#include "ui/window/data/fitter.h"
#include "ui/window/dialogs.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QPushButton>
#include <QToolButton>

namespace lucilia {
namespace {

/// The form for what each series observes, and where the run starts.
QLayout* optionsOf(Workspace& workspace, QWidget& owner)
{
    // More would not fit on a screen.
    constexpr int mostSeries = 20;
    const auto edit = [&workspace](const std::function<void(Study&, DataSet&)>& change) {
        workspace.edit("the change of the data", [&](Study& study) {
            if (study.data) {
                change(study, *study.data);
            }
        });
    };
    const DataSet& data = workspace.study().data.value();
    auto* form = new QFormLayout;
    for (int i = 0; i < std::min(sizeOf(data.series), mostSeries); ++i) {
        auto* choice = new QComboBox;
        choice->setObjectName("observes " + toQt(data.series[i].heading));
        choice->addItem("nothing", "");
        for (const Quantity& each : workspace.setup().model->observables()) {
            choice->addItem(shownName(each.name), toQt(each.name));
        }
        choice->setCurrentIndex(std::max(0, choice->findData(toQt(data.series[i].observable))));
        QObject::connect(choice, &QComboBox::activated, &owner, [=, &owner] {
            attempt(owner, [&] {
                edit([&](Study&, DataSet& now) {
                    now.series.at(i).observable = choice->currentData().toString().toStdString();
                });
            });
        });
        form->addRow(new TextLabel(TextLabel::Style::Plain,
                                   quoted(toQt(data.series[i].heading)) + " observes"),
                     choice);
    }
    auto* start = new CheckedField("The data's time at t = 0", [=](const QString& text) {
        edit([&](Study&, DataSet& now) {
            now.start = kindOf(text.trimmed()) == CellKind::Date ? timeOfDate(now, text.trimmed())
                                                                 : parseTyped(text);
            if (const Range span = now.span();
                !(now.start < span.max && now.start > -greatestValue)) {
                throw InputError("the data ends at " + numberText(span.max));
            }
        });
    });
    start->setObjectName("data start");
    const auto showStart = [start, &workspace] {
        start->setShown(shownNumber(workspace.study().data.value_or(DataSet()).start, 10));
    };
    showStart();
    QObject::connect(&workspace, &Workspace::changed, start, showStart);
    form->addRow(new TextLabel(TextLabel::Style::Plain,
                               "t = 0 where " + quoted(toQt(data.timeName)) + " is"),
                 start);
    auto* history = new QCheckBox("The points up to there are the history");
    history->setObjectName("data as history");
    history->setChecked(data.isHistory);
    QObject::connect(history, &QCheckBox::clicked, &owner, [=, &workspace, &owner](bool isOn) {
        attempt(owner, [&] {
            edit([&](Study& study, DataSet& now) {
                now.isHistory = isOn;
                if (!isOn || now.start <= now.span().min) {
                    now.start =
                        isOn ? startAfterHistory(study.data.value(), study.free, workspace.setup())
                             : now.span().min;
                }
            });
        });
    });
    form->addRow(history);
    return form;
}

/// Whether a doubtful fit has reached the end of a range that the user or the text gave.
bool isHeldBack(const Study& study, const Model& model)
{
    return study.fit && study.fit->isDoubtful &&
           std::ranges::any_of(model.parameters, [&](const Parameter& each) {
               const FittedParameter* found = study.fit->find(each.name);
               return found != nullptr && (found->isLowOpen || found->isHighOpen) &&
                      rangeBasisOf(study, each) == RangeBasis::Given;
           });
}

} // namespace

DataTab::DataTab(Workspace& workspace)
    : m_workspace(workspace)
    , m_fitter(new Fitter(workspace, this))
    , m_source(new TextLabel(TextLabel::Style::Plain))
    , m_fit(new QPushButton)
    , m_scale(new QComboBox)
    , m_back(quietButton("Move the sliders back to the fit", "To the best values", QPalette::Link))
    , m_beyond(quietButton("Fit again beyond the ranges", "The ranges grow if that fits better",
                           QPalette::Link))
    , m_status(paragraphLabel("fit status", QPalette::PlaceholderText))
    , m_linearRegime(paragraphLabel("fit outlook", QPalette::Text))
    , m_notes(paragraphLabel("fit notes", QPalette::PlaceholderText))
{
    setFontSize(*this, 12);
    m_beyond->setObjectName("fit beyond");
    m_back->setObjectName("back to the fit");
    QLayout* column = stacked({sourceRow(),
                               fitRow(),
                               {m_beyond, 0, Qt::AlignLeft},
                               m_status,
                               m_linearRegime,
                               m_notes,
                               {m_back, 0, Qt::AlignLeft}},
                              this);
    column->setContentsMargins({});
    column->setSpacing(4);
    connect(m_back, &QToolButton::clicked, this, [this] {
        edit("the return to the fit", [&](Study& study) {
            takeValues(study, *m_workspace.setup().model, study.fit.value());
        });
    });
    connect(m_beyond, &QToolButton::clicked, this, [this] { m_fitter->start(true); });
    connect(&workspace, &Workspace::changed, this, &DataTab::refresh);
    connect(m_fitter, &Fitter::changed, this, &DataTab::refresh);
    refresh();
}

QLayout* DataTab::sourceRow()
{
    m_source->setObjectName("data source");
    m_source->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QToolButton* options =
        quietButton("options", "What the data observes, and where the run starts");
    QToolButton* remove = quietButton("✕", "Remove the data");
    options->setObjectName("data options");
    remove->setObjectName("remove data");
    QLayout* row = sideBySide({{m_source, 1}, options, remove});
    row->setSpacing(0);
    connect(options, &QToolButton::clicked, this,
            [this, options] { popupAt(*options, optionsOf(m_workspace, *this)); });
    connect(remove, &QToolButton::clicked, this, [this] {
        edit("the removal of the data", [](Study& study) {
            study.data.reset();
            study.free.clear();
        });
    });
    return row;
}

QLayout* DataTab::fitRow()
{
    m_fit->setObjectName("fit");
    m_fit->setToolTip("Search the ranges of the ticked parameters for the least sum of squares");
    m_scale->setObjectName("fit scale");
    m_scale->setAccessibleName("Scale of the fit");
    m_scale->setToolTip(
        plainTip("What is taken of data and model before they are compared.\nSquare roots "
                 "suit counts, and logarithms suit errors in proportion to the value."));
    for (int scale = 0; scale < sizeOf(fitScaleNames); ++scale) {
        m_scale->addItem("the " + toQt(scaleText(static_cast<FitScale>(scale))));
    }
    QToolButton* residuals =
        quietButton("residuals", "Add a panel of the residuals", QPalette::Link);
    residuals->setObjectName("show residuals");
    m_fit->setFixedWidth(52);
    m_scale->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    connect(m_fit, &QPushButton::clicked, this,
            [this] { m_fitter->isRunning() ? m_fitter->stop() : m_fitter->start(); });
    connect(m_scale, &QComboBox::activated, this, [this](int scale) {
        edit("the change of scale",
             [&](Study& study) { study.data.value().scale = static_cast<FitScale>(scale); });
    });
    connect(residuals, &QToolButton::clicked, this, &DataTab::residualsWanted);
    return sideBySide({m_fit, {m_scale, 1}, residuals});
}

void DataTab::edit(const QString& name, const Workspace::Edit& change)
{
    attempt(*this, [&] { m_workspace.edit(name, change); });
}

void DataTab::makeRows(const std::vector<std::string>& names)
{
    if (m_table != nullptr) {
        retire(*m_table);
    }
    m_rows.clear();
    auto* grid = new QGridLayout(m_table = new QWidget);
    grid->setContentsMargins({});
    grid->setVerticalSpacing(1);
    grid->setHorizontalSpacing(3);
    const auto addTick = [&](int row, const std::vector<std::string>& own, const Formula& label,
                             const QString& name) {
        auto* tick = new QCheckBox;
        tick->setObjectName("free " + name);
        tick->setAccessibleName("Fit " + name);
        auto* symbol = new FormulaLabel(13, false);
        symbol->setFormulas({label});
        grid->addWidget(tick, row, 0);
        grid->addWidget(symbol, row, 1);
        connect(tick, &QCheckBox::clicked, this, [this, own](bool isOn) {
            edit("the choice of what is free", [&](Study& study) {
                std::ranges::for_each(own,
                                      [&](const std::string& each) { study.free.erase(each); });
                study.free.insert(own.begin(), isOn ? own.end() : own.begin());
            });
        });
        return tick;
    };
    // The cells wrap, since a number that is cut off would read as a different number.
    const auto addCell = [&](int row, int column) {
        QLabel* label = paragraphLabel({}, row == 0 ? QPalette::PlaceholderText : QPalette::Text);
        label->setIndent(3);
        label->setTextInteractionFlags(Qt::TextSelectableByMouse);
        grid->addWidget(label, row, column);
        grid->setColumnStretch(column, 1);
        return label;
    };
    m_all = addTick(0, names, words("all"), "all parameters");
    m_headings = {addCell(0, 2), addCell(0, 3)};
    m_headings[1]->setToolTip(
        "The profile interval, which is the bar on the track. A star marks an end of the range.");
    for (const std::string& name : names) {
        const int row = sizeOf(m_rows) + 1;
        m_rows.push_back(
            {name, addTick(row, {name}, fittedSymbol(*m_workspace.setup().model, name), toQt(name)),
             addCell(row, 2), addCell(row, 3)});
        m_rows.back().estimate->setObjectName("estimate " + toQt(name));
    }

    auto* column = static_cast<QBoxLayout*>(layout());
    column->insertWidget(column->indexOf(m_linearRegime), m_table);
    m_table->show();
}

void DataTab::refresh()
{
    const Setup& setup = m_workspace.setup();
    const Study& study = m_workspace.study();
    if (!study.data) {
        return;
    }
    std::vector<std::string> names;
    std::ranges::transform(setup.model->parameters, std::back_inserter(names), &Parameter::name);
    std::ranges::copy(freeableHistories(setup), std::back_inserter(names));
    const bool isNew = m_table == nullptr || !std::ranges::equal(names, m_rows, {}, {}, &Row::name);
    if (isNew) {
        makeRows(names);
    }
    m_source->setText(toQt(study.data->source) + ": " + QString::number(study.data->points()) +
                      " points");
    m_scale->setCurrentIndex(static_cast<int>(study.data->scale));
    std::ranges::for_each(
        m_rows, [&](const Row& row) { row.tick->setChecked(study.free.contains(row.name)); });
    const auto free = std::ranges::count_if(m_rows, &QCheckBox::isChecked, &Row::tick);
    m_all->setChecked(free == sizeOf(m_rows));
    m_fit->setText(m_fitter->isRunning() ? "Stop" : "Fit");
    m_fit->setEnabled(free > 0);
    m_headings[0]->setText(study.fit ? "± std. error" : free == 0 ? "Tick what to fit" : "");
    m_headings[1]->setText(study.fit ? "95% interval" : "");
    m_status->setText(m_fitter->status());
    m_status->setForegroundRole(m_fitter->hasFailed() ? QPalette::BrightText
                                                      : QPalette::PlaceholderText);
    m_status->setHidden(m_status->text().isEmpty());
    const QString before = m_linearRegime->text() + m_notes->text();
    showFit();
    if (isNew || before != m_linearRegime->text() + m_notes->text()) {
        emit rearranged();
    }
}

void DataTab::showFit()
{
    const Study& study = m_workspace.study();
    const std::optional<Fit>& fit = study.fit;
    for (const Row& row : m_rows) {
        const FittedParameter* found = fit ? fit->find(row.name) : nullptr;
        row.estimate->setText(found != nullptr ? toQt(estimateText(*found)) : "");
        row.interval->setText(found != nullptr ? toQt(intervalText(*found)) : "");
    }
    const Notes notes = fit ? fit->notes : notesOnData(m_workspace.setup());
    m_notes->setText(shownNotes(notes));
    m_notes->setForegroundRole(roleOf(notes));
    m_linearRegime->setText(fit ? toQt(linearRegimeText(*fit)) : QString());
    for (QLabel* label : {m_notes, m_linearRegime}) {
        label->setHidden(label->text().isEmpty());
    }
    m_beyond->setVisible(!m_fitter->isRunning() && isHeldBack(study, *m_workspace.setup().model));
    Study atFit = study;
    if (fit) {
        takeValues(atFit, *m_workspace.setup().model, *fit);
    }
    m_back->setHidden(atFit.values == study.values && atFit.histories == study.histories);
}

} // namespace lucilia
