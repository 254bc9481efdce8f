#include "ui/window/data/data_dialog.h"

#include "ui/controls/checked_field.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"
#include "ui/window/data/data_questions.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QPushButton>
#include <QTableWidget>
#include <QToolButton>

#include <ranges>

namespace lucilia {
namespace {

/// More rows or columns would take long to lay out. A column that is in use is always shown.
constexpr int previewSize = 100;

/// The first entries of a column's menu. The observables follow, and then the labels.
enum Role : std::uint8_t { Unused, Time, PartOfTime, FirstObservable };

/// Shows the warnings or the other notes. Any that would crowd out the table go in a tooltip.
void showNotes(QLabel& label, const Notes& notes, bool areWarnings)
{
    constexpr qsizetype mostShown = 5;
    QStringList lines;
    for (const Note& note : notes) {
        lines +=
            note.isWarning() == areWarnings ? QStringList(toQt(note.sentence())) : QStringList();
    }
    const qsizetype more = lines.size() - mostShown;
    label.setText(lines.mid(0, mostShown).join('\n') +
                  (more > 0 ? QString(" Point here for %1 more.").arg(more) : ""));
    label.setToolTip(more > 0 ? plainTip(lines.mid(mostShown).join('\n')) : "");
    label.setHidden(lines.empty());
}

/// Gives the range of the times and of each series, which reveals a misread date, decimal mark or
/// missing value at a glance.
QString summaryOf(const DataSet& data)
{
    const auto fromTo = [](double least, double most) {
        return " from " + shownNumber(least) + " to " + shownNumber(most);
    };
    QStringList ranges = {quoted(toQt(data.timeName)) + " goes" +
                          fromTo(data.span().min, data.span().max)};
    for (const DataSeries& series : data.series) {
        const auto [least, most] = std::ranges::minmax(series.values);
        ranges << quoted(toQt(series.heading)) + fromTo(least, most);
    }
    return QString::number(data.points()) + " points, where " + listed(ranges) + ".";
}

} // namespace

void DataDialog::Reading::follow(const Source& source, const Model& model, const QString& name)
{
    rows.clear();
    data.reset();
    problem.clear();
    inquiry = table ? ofTable : Inquiry();
    inquiry.setAnswers(answers);
    try {
        text = text ? text : source();
        if (!table) {
            choice = {};
            table = std::make_shared<const DataTable>(readTable(*text, inquiry));
            labels.clear();
            for (int column = 0; column < table->width(); ++column) {
                labels.push_back(labelsIn(*table, column));
            }
            ofTable = inquiry;
            choice = guessColumns(*table, model, inquiry);
            ofTable = inquiry;
        }
        data = dataSetOf(*table, choice, name, inquiry);
        if (const std::optional<Experiments> found = experimentsIn(*table, choice)) {
            inquiry.note(Note::Kind::Reading,
                         table->nameOf(found->column) +
                             " tells experiments apart, and all of them are pooled");
        }
    } catch (const InputError& error) {
        problem = QString::fromUtf8(error.what());
    }
    for (const int row : table ? chosenRows(*table, choice).rows : std::vector<int>()) {
        if (rows.size() < previewSize) {
            rows.push_back(table->rows[row]);
        }
    }
}

void DataDialog::ask(QWidget& parent, const Setup& setup, const QString& name, const Source& source,
                     const Use& use)
{
    auto* dialog = new DataDialog(setup, name, source, &parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, &parent, [dialog, use] { use(dialog->chosenData()); });
    dialog->open();
}

DataDialog::DataDialog(Setup setup, QString name, Source source, QWidget* parent)
    : QDialog(parent)
    , m_setup(std::move(setup))
    , m_name(std::move(name))
    , m_source(std::move(source))
    , m_table(new QTableWidget)
    , m_questions(new DataQuestions)
    , m_keep(new QCheckBox("Keep the present series too"))
    , m_summary(paragraphLabel("data summary", QPalette::Text))
    , m_notes(paragraphLabel("data notes", QPalette::BrightText))
    , m_remarks(paragraphLabel("data remarks", QPalette::PlaceholderText))
{
    setWindowTitle("Data: " + m_name);
    m_table->setObjectName("cells");
    m_table->setAccessibleName("The first rows of the data");
    m_table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    m_table->setSelectionMode(QAbstractItemView::NoSelection);
    m_table->setTabKeyNavigation(false);
    m_table->setMinimumHeight(150);
    m_table->verticalHeader()->setDefaultSectionSize(22);
    m_table->horizontalHeader()->setDefaultSectionSize(150);
    m_keep->setObjectName("keep data");
    m_keep->hide();
    m_summary->setText("Reading…");
    auto* buttons = new QDialogButtonBox;
    buttons->addButton("Cancel", QDialogButtonBox::RejectRole)->setAutoDefault(false);
    m_use = buttons->addButton("Use this data", QDialogButtonBox::AcceptRole);
    m_use->setObjectName("use data");
    m_use->setDefault(true);
    m_use->setEnabled(false);
    stacked({new TextLabel(TextLabel::Style::Heading, "What each column is: please check"),
             {m_table, 1},
             m_summary,
             m_questions,
             m_notes,
             m_remarks,
             sideBySide({m_questions->toggle(), m_keep, {buttons, 1}})},
            this);
    resize(720, 540);

    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(m_questions, &DataQuestions::answered, this, &DataDialog::answer);
    connect(&m_jobs, &JobQueue::delivered, this, &DataDialog::receive);
    readAgain();
}

void DataDialog::answer(Topic topic, const TableAnswers& answers)
{
    m_reading.answers = answers;
    if (topic <= Topic::Time) {
        // The table will be read afresh, so the answers on later topics no longer apply.
        std::erase_if(m_reading.answers, [&](const auto& each) {
            return each.first.first > topic && each.first.first != Topic::Gap;
        });
        m_reading.table.reset();
    }
    readAgain();
}

void DataDialog::readAgain()
{
    m_use->setEnabled(false);
    m_jobs.submit([before = m_reading, source = m_source, model = m_setup.model,
                   name = m_name](const Progress&, const JobQueue::Publish&) {
        Reading reading = before;
        reading.follow(source, *model, name);
        return std::any(reading);
    });
}

void DataDialog::receive(const Delivery& delivery)
{
    if (!delivery.isCurrent) {
        return;
    }
    const auto* found = std::any_cast<Reading>(&delivery.result);
    m_reading = found != nullptr ? *found : Reading{.problem = delivery.error};
    m_use->setEnabled(m_reading.data.has_value());
    const bool isFirst = !m_shown;
    if (std::exchange(m_shown, m_reading.table) != m_reading.table) {
        m_roles.clear();
        m_table->setRowCount(0);
        m_table->setColumnCount(0);
        if (m_shown) {
            addRoles();
        }
    }
    if (m_shown) {
        showRows();
    }
    if (isFirst && m_reading.data) {
        m_use->setFocus();
    }
    showOutcome();
}

void DataDialog::showOutcome()
{
    const std::optional<DataSet>& taken = m_reading.data;
    const Inquiry& inquiry = m_reading.inquiry;
    const bool hasOwnUnit = taken && m_shown->headings.contains(toQt(taken->timeName));
    m_questions->present(inquiry.questions(), m_reading.answers, taken && !hasOwnUnit);
    m_keep->setVisible(taken && m_setup.data && merged(*m_setup.data, *taken));
    m_summary->setForegroundRole(taken ? QPalette::Text : QPalette::BrightText);
    m_summary->setText(taken ? summaryOf(*taken)
                             : capitalised(m_reading.problem) +
                                   (m_reading.problem.endsWith('.') ? "" : "."));
    showNotes(*m_notes, inquiry.notes(), true);
    showNotes(*m_remarks, inquiry.notes(), false);
}

void DataDialog::addRoles()
{
    const ColumnChoice& choice = m_reading.choice;
    const std::vector<Quantity> observables = m_setup.model->observables();
    QStringList headings;
    for (int column = 0; const QString& heading : m_reading.table->headings) {
        const bool isUsed = choice.uses(column);
        if (column < previewSize || isUsed) {
            auto* role = m_roles[column] = new QComboBox;
            role->setObjectName("column " + heading);
            role->setAccessibleName("What " + heading + " is");
            role->addItems({"not used", "the time", "also the time"});
            role->setItemData(PartOfTime,
                              "Such as a week beside its year, or the time of a second block",
                              Qt::ToolTipRole);
            std::ranges::for_each(observables, [&](const Quantity& each) {
                role->addItem("observes " + shownName(each.name));
            });
            std::ranges::for_each(m_reading.labels[column], [&](const QString& label) {
                role->addItem("only rows with " + label, label);
            });
            if (choice.time.contains(column)) {
                role->setCurrentIndex(column == *choice.time.begin() ? Time : PartOfTime);
            } else if (choice.observed.contains(column)) {
                role->setCurrentIndex(FirstObservable +
                                      m_setup.model->observableIndex(choice.observed.at(column)));
            } else if (isUsed) {
                role->setCurrentIndex(role->findData(choice.experiments.at(column).value_or("")));
            }
            connect(role, &QComboBox::activated, this, [this, column] { choose(column); });
            headings << heading;
        }
        ++column;
    }
    m_table->setColumnCount(sizeOf(m_roles));
    m_table->setHorizontalHeaderLabels(headings);
    m_table->setRowCount(1);
    m_table->setRowHeight(0, 28);
    for (int place = 0; QComboBox * role : std::views::values(m_roles)) {
        m_table->setCellWidget(0, place++, role);
    }
}

void DataDialog::showRows()
{
    m_table->setRowCount(1 + sizeOf(m_reading.rows));
    QStringList numbers = {""};
    for (const TableRow& row : m_reading.rows) {
        for (int place = 0; const auto& [column, role] : m_roles) {
            auto* cell = new QTableWidgetItem(row.cells[column]);
            cell->setForeground(palette().brush(
                role->currentIndex() == Unused ? QPalette::PlaceholderText : QPalette::Text));
            m_table->setItem(sizeOf(numbers), place++, cell);
        }
        numbers << QString::number(row.number);
    }
    m_table->setVerticalHeaderLabels(numbers);
}

void DataDialog::choose(int column)
{
    if (!m_reading.table) {
        return;
    }
    const std::vector<Quantity> observables = m_setup.model->observables();
    ColumnChoice& choice = m_reading.choice;
    const int role = m_roles[column]->currentIndex();
    choice.observed.erase(column);
    choice.experiments.erase(column);
    const std::set<int> before = choice.time;
    choice.time.erase(column);
    if (role == Time) {
        std::ranges::for_each(std::exchange(choice.time, {}),
                              [&](int other) { m_roles[other]->setCurrentIndex(Unused); });
    }
    if (role == Time || role == PartOfTime) {
        choice.time.insert(column);
    }
    if (choice.time != before) {
        std::erase_if(m_reading.answers, [](const auto& each) {
            return each.first.first > Topic::Time && each.first.first <= Topic::Unit;
        });
    }
    if (role >= FirstObservable + sizeOf(observables)) {
        choice.experiments[column] = m_roles[column]->currentData().toString();
    } else if (role >= FirstObservable) {
        choice.observed[column] = observables[role - FirstObservable].name;
    }
    readAgain();
}

DataSet DataDialog::chosenData() const
{
    DataSet taken = m_reading.data.value();
    if (const std::optional<DataSet>& present = m_setup.data) {
        taken.scale = present->scale;
        if (m_keep->isChecked()) {
            return merged(*present, taken).value_or(taken);
        }
    }
    return taken;
}

} // namespace lucilia
