#include "ui/window/sidebar.h"

#include "core/study/library.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/stability_slider.h"
#include "ui/controls/text_label.h"
#include "ui/plot/theme.h"
#include "ui/window/parameter_row.h"
#include "ui/window/switch_list.h"

#include <QComboBox>
#include <QPainter>
#include <QToolButton>
#include <QVBoxLayout>

#include <set>

namespace lucilia {
namespace {

/// Of a very large model, the sidebar shows the beginning.
constexpr int mostEquations = 8;
constexpr int mostHistories = 40;

void clear(QLayout& layout)
{
    while (QLayoutItem* item = layout.takeAt(0)) {
        // Later, since the change may have come from one of these widgets.
        item->widget()->disconnect();
        for (QObject* child : item->widget()->findChildren<QObject*>()) {
            child->blockSignals(true);
            child->setObjectName({});
        }
        item->widget()->hide();
        item->widget()->deleteLater();
        delete item;
    }
}

} // namespace

/// What the colours on the tracks mean.
class Sidebar::Key : public QWidget {
public:
    void setOutlooks(const std::set<Outlook>& outlooks)
    {
        if (std::exchange(m_outlooks, outlooks) != outlooks) {
            setFixedHeight(static_cast<int>(layOut(nullptr)));
            update();
        }
    }

protected:
    void resizeEvent(QResizeEvent* /*event*/) override
    {
        setFixedHeight(static_cast<int>(layOut(nullptr)));
    }
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        layOut(&painter);
    }

private:
    double layOut(QPainter* painter) const
    {
        constexpr double row = 18;
        const Theme theme = Theme::current();
        QFont small = font();
        small.setPixelSize(12);
        QPointF at(1, 2);
        for (const Outlook outlook : m_outlooks) {
            const double extent = 17 + QFontMetrics(small).horizontalAdvance(labelOf(outlook));
            if (at.x() + extent > width()) {
                at = {1, at.y() + row};
            }
            if (painter != nullptr) {
                painter->setPen(outlook == Outlook::Undecided ? QPen(theme[Ink::Faint])
                                                              : QPen(Qt::NoPen));
                painter->setBrush(theme[inkOf(outlook)]);
                painter->drawRoundedRect(QRectF(at, QSizeF(12, 12)), 2, 2);
                painter->setPen(theme[Ink::Text]);
                painter->setFont(small);
                painter->drawText(at + QPointF(17, 10.5), labelOf(outlook));
            }
            at.rx() += extent + 14;
        }
        // Room for two rows, so that the table below stays put as the key changes.
        return std::max(at.y(), row + 2) + row;
    }

    std::set<Outlook> m_outlooks;
};

Sidebar::Sidebar(Workspace& workspace, Tracks& tracks, QWidget* parent)
    : QScrollArea(parent)
    , m_workspace(workspace)
    , m_tracks(tracks)
    , m_picker(new QComboBox)
    , m_equations(new FormulaLabel(15, true))
    , m_key(new Key)
    , m_switches(new SwitchList(workspace, tracks))
    , m_sliderLayout(new QVBoxLayout)
    , m_historyLayout(new QVBoxLayout)
{
    m_picker->setObjectName("model picker");
    m_picker->setAccessibleName("Model");
    m_picker->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    for (const QString& name : libraryNames()) {
        m_picker->addItem(libraryTitle(name), name);
    }
    QToolButton* edit = quietButton("Edit equations", "Edit the model's text", QPalette::Link);

    auto* page = new QWidget;
    page->setBackgroundRole(QPalette::Base);
    auto* layout = new QVBoxLayout(page);
    layout->setContentsMargins(11, 10, 11, 8);
    layout->setSpacing(6);
    m_sliderLayout->setSpacing(6);
    m_historyLayout->setSpacing(3);
    layout->addWidget(m_picker);
    layout->addSpacing(3);
    layout->addWidget(m_equations);
    layout->addWidget(edit, 0, Qt::AlignRight);
    layout->addLayout(m_sliderLayout);
    layout->addWidget(m_key);
    layout->addWidget(m_switches);
    layout->addWidget(new TextLabel(TextLabel::Style::Heading, "History"));
    layout->addLayout(m_historyLayout);
    layout->addStretch(1);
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
    connect(&workspace, &Workspace::modelChanged, this, &Sidebar::showModel);
    connect(&workspace, &Workspace::changed, this, &Sidebar::showValues);
    connect(&tracks, &Tracks::updated, this, &Sidebar::showTracks);
    showModel();
    showValues();
}

void Sidebar::showModel()
{
    // A new history keeps the controls, and with them the keyboard's focus.
    if (std::exchange(m_modelText, m_workspace.study().modelText) ==
        m_workspace.study().modelText) {
        return;
    }
    const Model& model = *m_workspace.setup().model;
    std::vector<Formula> equations(model.equations.begin(),
                                   model.equations.begin() +
                                       std::min(mostEquations, sizeOf(model.equations)));
    if (equations.size() < model.equations.size()) {
        equations.push_back(
            words(QStringLiteral("and %1 more").arg(model.equations.size() - equations.size())));
    }
    m_equations->setFormulas(equations);
    m_picker->setToolTip(plainTip(model.source.empty() ? "Choose a model" : toQt(model.source)));

    clear(*m_sliderLayout);
    clear(*m_historyLayout);
    m_rows.clear();
    m_histories.clear();
    for (int i = 0; i < sizeOf(model.parameters); ++i) {
        m_sliderLayout->addWidget(m_rows.emplace_back(new ParameterRow(m_workspace, i)));
    }
    for (int i = 0; i < std::min(model.dimension(), mostHistories) && !model.variables[i].isMemory;
         ++i) {
        addHistory(i);
    }
    // The new controls take their places, from the top down, in the order of the Tab key.
    QWidget* previous = m_picker;
    for (int i = 0; i < widget()->layout()->count(); ++i) {
        QLayoutItem* item = widget()->layout()->itemAt(i);
        for (int j = 0; j < (item->layout() != nullptr ? item->layout()->count() : 1); ++j) {
            QWidget* part =
                item->layout() != nullptr ? item->layout()->itemAt(j)->widget() : item->widget();
            for (QWidget* control :
                 part != nullptr ? part->findChildren<QWidget*>(Qt::FindDirectChildrenOnly) << part
                                 : QList<QWidget*>()) {
                if ((control->focusPolicy() & Qt::TabFocus) != 0 && control != m_picker) {
                    setTabOrder(std::exchange(previous, control), control);
                }
            }
        }
    }
    showTracks();
}

void Sidebar::addHistory(int variable)
{
    const std::string name = m_workspace.setup().model->variables[variable].name;
    auto* field = new CheckedField(
        "History of " + shownName(name) + ", for t ≤ 0", [this, name](const QString& text) {
            m_workspace.edit("the change of history", [&](Study& study) {
                study.histories.erase(name);
                // The values at t = 0 that came with an orbit belong to that orbit.
                std::erase_if(study.histories,
                              [](const auto& entry) { return entry.first.ends_with("(0)"); });
                if (!text.trimmed().isEmpty()) {
                    study.histories[name] = text.toStdString();
                }
            });
        });
    field->setObjectName("history " + toQt(name));
    auto* label = new FormulaLabel(14, false);
    label->setFormulas({Formula::symbol(name) + Formula::upright("(") + Formula::symbol("t") +
                        Formula::upright(") =")});
    label->setMinimumWidth(56);
    auto* row = new QWidget;
    auto* layout = new QHBoxLayout(row);
    layout->setContentsMargins({});
    layout->addWidget(label);
    layout->addWidget(field);
    m_historyLayout->addWidget(row);
    m_histories.push_back(field);
}

void Sidebar::showValues()
{
    const Study& study = m_workspace.study();
    const Model& model = *m_workspace.setup().model;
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
    for (int i = 0; i < sizeOf(m_histories); ++i) {
        const Variable& variable = model.variables[i];
        m_histories[i]->setShown(toQt(variable.historyText));
        m_histories[i]->setPlaceholderText(variable.hasInitial ? "its initial value" : "1");
    }
}

void Sidebar::showTracks()
{
    std::set<Outlook> outlooks;
    for (int i = 0; i < sizeOf(m_rows); ++i) {
        const Switches* found = m_tracks.along(i);
        m_rows[i]->slider().setStretches(found != nullptr ? found->stretches
                                                          : std::vector<Stretch>());
        for (const Stretch& stretch : m_rows[i]->slider().stretches()) {
            outlooks.insert(stretch.outlook);
        }
    }
    m_key->setOutlooks(outlooks);
}

} // namespace lucilia
