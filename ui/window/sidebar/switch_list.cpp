#include "ui/window/sidebar/switch_list.h"

#include "core/output/results/switches.h"
#include "core/output/results/verdict.h"
#include "core/text/latex.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/formula_label.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"
#include "ui/plot/text/typeset.h"
#include "ui/window/dialogs.h"

#include <QComboBox>
#include <QHeaderView>
#include <QToolButton>
#include <QTreeWidget>

#include <QStylePainter>
#include <numbers>

namespace lucilia {
namespace {

const QStringList headings = {"at", "of", "ω", "what happens"};

/// A combo box that typesets its choice, since plain text lacks most subscript letters.
class SymbolBox : public QComboBox {
protected:
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QStylePainter painter(this);
        QStyleOptionComboBox option;
        initStyleOption(&option);
        painter.drawComplexControl(QStyle::CC_ComboBox, option);
        painter.setPen(palette().color(QPalette::ButtonText));
        Typeset(sentence(currentText()), font().pixelSize())
            .draw(painter, {6, (height() / 2.0) + 4});
    }
};

QString detailsOf(const Model& model, const Bifurcation& point)
{
    QStringList lines = {toQt(describe(model, point)) + " at " + shownNumber(point.value, 12)};
    if (point.type == Bifurcation::Type::Hopf) {
        lines << "ω = " + shownNumber(point.omega, 10) + ", period " +
                     shownNumber(2 * std::numbers::pi / point.omega, 10);
    }
    if (!toQt(criticalityOf(point)).isEmpty()) {
        lines << toQt(criticalityOf(point)) + ": first Lyapunov coefficient " +
                     shownNumber(*point.firstLyapunov);
    }
    for (int i = 0; i < std::min(model.dimension(), 8); ++i) {
        lines << shownName(model.variables[i].name) +
                     (point.isPeriodic() ? " from " + shownNumber(point.min[i], 6) + " to " +
                                               shownNumber(point.max[i], 6)
                                         : "* = " + shownNumber(point.state[i], 10));
    }
    return plainTip(lines.join('\n'));
}

} // namespace

SwitchList::SwitchList(Workspace& workspace, Tracks& tracks)
    : m_workspace(workspace)
    , m_tracks(tracks)
    , m_focus(new SymbolBox)
    , m_table(new QTreeWidget)
    , m_notes(new FormulaLabel(11, true))
{
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    m_focus->setAccessibleName("Parameter in focus");
    m_focus->setToolTip("The parameter that the table, the verdict and the diagram follow");
    m_focus->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    m_table->setObjectName("switches");
    m_table->setAccessibleName("Switches");
    m_table->setToolTip("Choose a switch to go to its value");
    setFontSize(*m_table, 11);
    m_table->setRootIsDecorated(false);
    m_table->setFrameShape(QFrame::NoFrame);
    m_table->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    m_table->setHeaderHidden(true);
    m_table->setColumnCount(sizeOf(headings));
    m_table->header()->setMinimumSectionSize(10);
    m_table->header()->setSectionResizeMode(QHeaderView::ResizeToContents);

    m_notes->setForegroundRole(QPalette::PlaceholderText);
    QToolButton* save = quietButton("export", "Export the switches as CSV or LaTeX");

    QLayout* heading =
        sideBySide({new TextLabel(TextLabel::Style::Muted, "along"), m_focus, Spacer(), save});
    QLayout* layout = stacked({heading, m_table, m_notes}, this);
    layout->setContentsMargins({});
    layout->setSpacing(3);

    connect(save, &QToolButton::clicked, this, &SwitchList::exportTable);
    connect(m_focus, &QComboBox::activated, this, [this](int index) {
        m_workspace.edit("the change of focus", [&](Study& study) {
            study.focus = m_workspace.setup().model->parameters[index].name;
        });
    });
    const auto goTo = [this](const QTreeWidgetItem* item) {
        if (const QVariant value = item->data(0, Qt::UserRole); value.isValid()) {
            m_workspace.setValue(m_workspace.setup().focus, value.toDouble());
            m_workspace.finishGesture();
        }
    };
    connect(m_table, &QTreeWidget::itemClicked, this, goTo);
    connect(m_table, &QTreeWidget::itemActivated, this, goTo);
    connect(&workspace, &Workspace::modelChanged, this, &SwitchList::showParameters);
    connect(&workspace, &Workspace::changed, this, &SwitchList::showSwitches);
    connect(&tracks, &Tracks::updated, this, &SwitchList::showSwitches);
    showParameters();
    showSwitches();
}

void SwitchList::leaveOut(const Notes& notes)
{
    if (std::exchange(m_saidElsewhere, notes) != notes) {
        showSwitches();
    }
}

void SwitchList::showParameters()
{
    m_focus->clear();
    for (const Parameter& parameter : m_workspace.setup().model->parameters) {
        m_focus->addItem(shownName(parameter.name));
    }
}

QString SwitchList::absenceText() const
{
    const Model& model = *m_workspace.setup().model;
    if (!model.blanks().empty()) {
        return {};
    }
    QStringList others;
    for (int i = 0; i < sizeOf(model.parameters); ++i) {
        if (const Switches* track = m_tracks.along(i); track != nullptr && !track->points.empty()) {
            others << shownName(model.parameters[i].name);
        }
    }
    return "No switch was found in this range." +
           (others.empty() ? "" : " There are some along " + others.join(", ") + ".");
}

void SwitchList::showSwitches()
{
    const Setup& setup = m_workspace.setup();
    m_focus->setCurrentIndex(setup.focus);
    const Switches* found = m_tracks.along(setup.focus);
    std::vector<Bifurcation> points = found != nullptr ? found->points : std::vector<Bifurcation>();
    const auto seen =
        std::ranges::stable_partition(
            points, [&](const Bifurcation& point) { return found->changesRegime(point); })
            .begin() -
        points.begin();
    // All frequencies get the decimals that give the smallest one three digits.
    double least = INFINITY;
    for (const Bifurcation& point : points) {
        least = point.omega > 0 ? std::min(least, point.omega) : least;
    }
    const auto omegaText = [&](double omega) {
        return needsPower(least) || needsPower(omega)
                   ? toQt(paddedNumber(omega, 3))
                   : QString::number(
                         omega, 'f',
                         std::max(0, 2 - static_cast<int>(std::floor(std::log10(least)))));
    };
    QList<QStringList> rows = {headings};
    for (const Bifurcation& point : points) {
        rows << QStringList{
            toQt(switchText(point.value)), toQt(equilibriumOf(*setup.model, point, *found)),
            point.omega > 0 ? omegaText(point.omega) : "", toQt(describe(*setup.model, point))};
    }
    Notes own;
    for (const Note& note : found != nullptr ? found->notes : Notes()) {
        if (std::ranges::count(m_saidElsewhere, note) == 0) {
            own.add(note);
        }
    }
    QString notes = shownNotes(own);
    if (found != nullptr && points.empty()) {
        notes = (absenceText() + '\n' + notes).trimmed();
    }
    if (std::exchange(m_notesText, notes) != notes) {
        std::vector<Formula> lines;
        std::ranges::transform(notes.split('\n'), std::back_inserter(lines), sentence);
        m_notes->setFormulas(lines);
    }
    m_notes->setHidden(notes.isEmpty());
    if (const QTreeWidgetItem* chosen = m_table->currentItem();
        chosen != nullptr && setup.focus >= 0 &&
        chosen->data(0, Qt::UserRole).toDouble() != setup.values[setup.focus]) {
        m_table->clearSelection();
    }
    if (std::exchange(m_rows, rows) == rows) {
        return;
    }
    m_table->clear();
    for (int row = 0; row < rows.size(); ++row) {
        auto* item = new QTreeWidgetItem(m_table, rows[row]);
        for (int column = 0; column < sizeOf(headings); ++column) {
            if (row > 0) {
                item->setToolTip(column, detailsOf(*setup.model, points[row - 1]));
                item->setData(column, Qt::UserRole, points[row - 1].value);
            }
            // Grey marks the heading and the switches that change no linear regime. It suits both
            // themes.
            if (row == 0 || row > seen) {
                item->setForeground(column, QColor(0x7b8794));
            }
        }
        for (const int ofNumbers : {0, 2}) {
            item->setTextAlignment(ofNumbers, (row == 0 ? Qt::AlignHCenter : Qt::AlignRight) |
                                                  Qt::AlignVCenter);
        }
        item->setSizeHint(sizeOf(headings) - 1, {0, 17});
        item->setFlags(row == 0 ? Qt::NoItemFlags : item->flags());
    }
    constexpr qsizetype mostRows = 16;
    m_table->setHidden(points.empty());
    m_table->setFixedHeight(
        (static_cast<int>(std::min(rows.size(), mostRows)) * m_table->sizeHintForRow(0)) + 2);
}

void SwitchList::exportTable()
{
    const Setup setup = m_workspace.setup();
    if (const Switches* found = m_tracks.along(setup.focus)) {
        chooseFileToWrite(
            *this, "Export the switches", "switches.csv", "CSV (*.csv);;LaTeX (*.tex)",
            [setup, along = *found](const QString& path, const Writer& writer) {
                const bool isLatex = path.endsWith(".tex", Qt::CaseInsensitive);
                const Table table = tableOf(*setup.model, setup.focus, along, isLatex);
                writer.write(path, isLatex ? latexTable(table).toUtf8()
                                           : QByteArray::fromStdString(csvFileOf(table.toCsv())));
            });
    }
}

} // namespace lucilia
