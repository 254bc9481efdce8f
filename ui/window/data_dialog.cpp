#include "ui/window/data_dialog.h"

#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QPushButton>
#include <QTableWidget>
#include <QVBoxLayout>

#include <ranges>

namespace lucilia {
namespace {

/// More would take long to lay out. A column that is in use is shown in any case.
constexpr int mostColumnsShown = 100;
constexpr int mostRowsShown = 100;

/// The first entries of a column's menu. The observables follow, and then the labels.
enum Role : std::uint8_t { Unused, Time, FirstObservable };

} // namespace

void DataDialog::Reading::follow(const QString& name)
{
    rows.clear();
    for (const DataTable::Row* row : chosenRows(*table, choice)) {
        if (rows.size() < mostRowsShown) {
            rows.push_back(*row);
        }
    }
    data.reset();
    notes = {};
    problem.clear();
    try {
        data = dataSetOf(*table, choice, name, notes);
        if (const std::optional<Experiments> found = experimentsIn(*table, choice)) {
            notes.add({Note::Kind::Reading,
                       "column " + quoted(table->headings[found->column]).toStdString() +
                           " tells experiments apart, and all of them are pooled"});
        }
    } catch (const InputError& error) {
        problem = QString::fromUtf8(error.what());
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

DataDialog::DataDialog(Setup setup, QString name, const Source& source, QWidget* parent)
    : QDialog(parent)
    , m_setup(std::move(setup))
    , m_name(std::move(name))
    , m_table(new QTableWidget)
    , m_unit(new QComboBox)
    , m_keep(new QCheckBox("Keep the present series too"))
    , m_summary(paragraphLabel("data summary", QPalette::Text))
    , m_notes(paragraphLabel("data notes", QPalette::PlaceholderText))
{
    setWindowTitle("Data: " + m_name);
    m_table->setObjectName("cells");
    m_table->setAccessibleName("The first rows of the data");
    m_table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    m_table->setSelectionMode(QAbstractItemView::NoSelection);
    m_table->setTabKeyNavigation(false);
    m_table->verticalHeader()->setDefaultSectionSize(22);
    m_table->horizontalHeader()->setDefaultSectionSize(150);
    m_unit->setObjectName("time unit");
    m_unit->setAccessibleName("The unit of the model's time");
    for (const char* unit : timeUnitNames) {
        m_unit->addItem(QString("The model's time is in ") + unit);
    }
    m_unit->hide();
    m_keep->setObjectName("keep data");
    m_keep->hide();
    m_summary->setText("Reading…");
    auto* buttons = new QDialogButtonBox;
    buttons->addButton("Cancel", QDialogButtonBox::RejectRole);
    m_use = buttons->addButton("Use this data", QDialogButtonBox::AcceptRole);
    m_use->setObjectName("use data");
    m_use->setDefault(true);
    m_use->setEnabled(false);
    auto* last = new QHBoxLayout;
    last->addWidget(m_unit);
    last->addWidget(m_keep);
    last->addWidget(buttons, 1);
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(
        new TextLabel(TextLabel::Style::Heading, "What each column is: please check"));
    layout->addWidget(m_table, 1);
    layout->addWidget(m_summary);
    layout->addWidget(m_notes);
    layout->addLayout(last);
    resize(720, 480);

    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(m_unit, &QComboBox::activated, this, [this](int unit) {
        m_reading.choice.unit = static_cast<TimeUnit>(unit);
        readAgain();
    });
    connect(&m_jobs, &JobQueue::delivered, this, &DataDialog::receive);
    m_jobs.submit(
        [source, model = m_setup.model, title = m_name](const Progress&, const JobQueue::Publish&) {
            Reading reading{std::make_shared<const DataTable>(readTable(source()))};
            for (int column = 0; column < reading.table->headings.size(); ++column) {
                reading.labels.push_back(labelsIn(*reading.table, column));
            }
            reading.choice = guessColumns(*reading.table, *model);
            reading.follow(title);
            return std::any(reading);
        });
}

void DataDialog::readAgain()
{
    m_use->setEnabled(false);
    m_jobs.submit([before = m_reading, name = m_name](const Progress&, const JobQueue::Publish&) {
        Reading reading = before;
        reading.follow(name);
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
    const std::optional<DataSet>& taken = m_reading.data;
    m_use->setEnabled(taken.has_value());
    if (m_reading.table) {
        if (m_roles.empty()) {
            addRoles();
            m_use->setFocus();
        }
        showRows();
        const int time = m_reading.choice.time;
        m_unit->setVisible(time >= 0 && m_reading.table->kindOf(time) == CellKind::Date);
    }
    m_keep->setVisible(taken && m_setup.data && merged(*m_setup.data, *taken));
    const QString& problem = m_reading.problem;
    m_summary->setForegroundRole(taken ? QPalette::Text : QPalette::BrightText);
    m_summary->setText(taken ? QString::number(taken->points()) + " points, where " +
                                   quoted(taken->timeName) + " goes from " +
                                   shownNumber(taken->span().min) + " to " +
                                   shownNumber(taken->span().max) + "."
                             : capitalised(problem));
    m_notes->setText(shownNotes(m_reading.notes));
    m_notes->setHidden(m_reading.notes.empty());
}

void DataDialog::addRoles()
{
    const ColumnChoice& choice = m_reading.choice;
    const std::vector<Quantity> observables = m_setup.model->observables();
    QStringList headings;
    for (int column = 0; const QString& heading : m_reading.table->headings) {
        const bool isUsed = column == choice.time || choice.observed.contains(column) ||
                            choice.experiments.contains(column);
        if (column < mostColumnsShown || isUsed) {
            auto* role = m_roles[column] = new QComboBox;
            role->setObjectName("column " + heading);
            role->setAccessibleName("What " + heading + " is");
            role->addItems({"not used", "the time"});
            std::ranges::for_each(observables, [&](const Quantity& each) {
                role->addItem("observes " + shownName(each.name));
            });
            std::ranges::for_each(m_reading.labels[column], [&](const QString& label) {
                role->addItem("only rows with " + label, label);
            });
            if (column == choice.time) {
                role->setCurrentIndex(Time);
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
    for (const DataTable::Row& row : m_reading.rows) {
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
    const std::vector<Quantity> observables = m_setup.model->observables();
    ColumnChoice& choice = m_reading.choice;
    const int role = m_roles[column]->currentIndex();
    choice.observed.erase(column);
    choice.experiments.erase(column);
    if (role == Time && choice.time >= 0 && choice.time != column) {
        m_roles[choice.time]->setCurrentIndex(Unused);
    }
    choice.time = role == Time ? column : choice.time == column ? -1 : choice.time;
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
