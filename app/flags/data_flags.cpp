#include "app/flags/data_flags.h"

#include "core/import/table/series.h"
#include "core/import/table/time/time_columns.h"
#include "core/study/disk/file_name.h"

#include <QFileInfo>
#include <QLocale>
#include <QRegularExpression>

namespace lucilia {
namespace {

/// Quotes a text as a shell would need it.
QString argument(const QString& text)
{
    static const QRegularExpression plain(R"(^[\w.,:=+/-]+$)");
    return text.contains(plain) ? text : "'" + QString(text).replace("'", R"('\'')") + "'";
}

bool isAnswer(const QString& text, const QString& form)
{
    bool isWhole = false;
    const int number = text.toInt(&isWhole);
    return form == "ROW"      ? isWhole && number >= 0
           : form == "CODE"   ? QLocale(text).language() != QLocale::C
           : form == "NUMBER" ? Numeral(text).hasNumber()
                              : text == form;
}

TableAnswers answersOf(const Request& request)
{
    TableAnswers answers;
    for (std::size_t i = 0; i < topicNames.size(); ++i) {
        const auto topic = static_cast<Topic>(i);
        const QStringList forms = QString(nameOf(topic).answers).split('|');
        for (const std::string& given : request.texts(nameOf(topic).flag)) {
            const QString text = toQt(given).trimmed();
            if (topic == Topic::Gap) {
                answers[{topic, text == "none" ? QString() : text}] = text;
            } else if (std::ranges::any_of(forms, [&](const QString& form) {
                           return isAnswer(text.toLower(), form);
                       })) {
                answers[{topic, {}}] = text.toLower();
            } else if (topic != Topic::Time) {
                reject(QString("--") + nameOf(topic).flag + ": " + quoted(text) +
                       (forms.size() > 1 ? " is none of " : " is no ") +
                       forms.join(", ").toLower());
            }
        }
    }
    return answers;
}

/// A comma separates two assignments only before another NAME=, since a heading may contain one.
std::vector<std::pair<std::string, std::string>> assignmentsOf(const Request& request,
                                                               const std::string& flag)
{
    static const QRegularExpression between(",(?=[^,=]+=)");
    std::vector<std::pair<std::string, std::string>> all;
    for (const std::string& list : request.texts(flag)) {
        for (const QString& item : toQt(list).split(between)) {
            all.push_back(
                Request::reading(flag, [&] { return splitAssignment(item.toStdString()); }));
        }
    }
    return all;
}

/// What the flags say of the columns.
ColumnChoice givenColumns(const Request& request, const DataTable& table)
{
    ColumnChoice choice;
    const auto columns = [&](const std::string& flag, const QString& name) {
        return Request::reading(flag, [&] {
            std::vector<int> found = table.requireColumns(name.trimmed());
            if (std::ranges::any_of(found, [&](int each) { return choice.uses(each); }) &&
                flag != "where") {
                reject("the column " + quoted(name) + " is in use already");
            }
            return found;
        });
    };
    if (request.has("time")) {
        const QString names = toQt(request.texts("time").back());
        for (const QString& name :
             table.columnsNamed(names.trimmed()).empty() ? names.split(',') : QStringList(names)) {
            std::ranges::copy(columns("time", name), std::inserter(choice.time, choice.time.end()));
        }
    }
    const Model& model = request.model();
    for (const auto& [name, heading] : assignmentsOf(request, "observe")) {
        const int observable =
            Request::reading("observe", [&, &name = name] { return model.observableIndex(name); });
        for (const int column : columns("observe", toQt(heading))) {
            choice.observed[column] = model.observables()[observable].name;
        }
    }
    for (const auto& [heading, label] : assignmentsOf(request, "where")) {
        const std::vector<int> found = columns("where", toQt(heading));
        if (found.size() > 1) {
            reject("--where: several columns are headed " + quoted(toQt(heading)),
                   "Give the column's number, from 1.");
        }
        const bool isPooled =
            label == "all" && !labelsIn(table, found[0]).contains("all", Qt::CaseInsensitive);
        choice.experiments[found[0]] =
            isPooled ? std::nullopt : std::optional(toQt(label).trimmed());
    }
    return choice;
}

/// Only a label that alone names a variable is taken without being asked for.
void chooseExperiments(const DataTable& table, const Model& model, ColumnChoice& choice,
                       Inquiry& inquiry)
{
    while (const std::optional<Experiments> found = experimentsIn(table, choice)) {
        const QString& heading = table.headings[found->column];
        const QStringList named = found->labelsNamedIn(model);
        if (named.size() != 1 || !choice.observed.empty()) {
            reject(table.placeOf({found->row}) + ": another experiment begins, as " +
                       table.nameOf(found->column) + " tells " +
                       QString::number(found->labels.size()) + " apart",
                   "Choose one with --where " + argument(heading + "=" + found->labels[0]) +
                       ", or pool them with --where " + argument(heading + "=all") + ".");
        }
        choice.experiments[found->column] = named[0];
        inquiry.note(Note::Kind::Assumption, "only the rows with " + quoted(named[0]) + " in " +
                                                 table.nameOf(found->column) + " are taken");
    }
}

ColumnChoice columnsOf(const Request& request, const DataTable& table, Inquiry& inquiry)
{
    ColumnChoice choice = givenColumns(request, table);
    if (choice.time.empty()) {
        std::set<int> taken;
        for (int column = 0; column < table.width(); ++column) {
            if (choice.uses(column)) {
                taken.insert(column);
            }
        }
        choice.time = guessTime(table, taken, inquiry);
        QStringList names;
        std::ranges::for_each(choice.time,
                              [&](int each) { names << quoted(table.headings[each]); });
        if (!names.empty() && !table.isTurned) {
            inquiry.note(Note::Kind::Assumption,
                         "the time is taken from " + (names.size() > 1
                                                          ? "columns " + listed(names)
                                                          : table.nameOf(*choice.time.begin())));
        }
    }
    chooseExperiments(table, request.model(), choice, inquiry);
    if (choice.observed.empty()) {
        choice.observed = guessObserved(table, choice, request.model());
        for (const auto& [column, name] : choice.observed) {
            inquiry.note(Note::Kind::Assumption,
                         table.nameOf(column) + " is taken to observe " + toQt(name));
        }
    }
    if (choice.time.empty() || choice.observed.empty()) {
        const int last = table.width() - 1;
        const QString cause = choice.uses(last) || table.kinds[last] == CellKind::Number
                                  ? QString()
                                  : ", and " + quoted(table.rows[0].cells[last]) + " in " +
                                        table.nameOf(last) + " is not a number";
        reject(choice.time.empty() ? "no column is the time"
                                   : "no column observes a variable or an output" + cause,
               choice.time.empty() ? "Name one with --time COLUMN."
                                   : "Name one with --observe NAME=COLUMN.");
    }
    return choice;
}

QString flagsFor(const TableQuestion& question)
{
    QStringList ways;
    for (const auto& [word, meaning] : question.options) {
        const QString subject = question.topic == Topic::Gap      ? "it is "
                                : question.topic == Topic::NoTime ? "the row "
                                                                  : "";
        ways << QString("--") + nameOf(question.topic).flag + " " + argument(word) + " (" +
                    subject + meaning + ")";
    }
    return (ways.size() > 1 ? "Add " : "Mend it, or add ") + ways.join(" or ") + ".";
}

} // namespace

std::vector<Flag> dataFlags()
{
    std::vector<Flag> flags = {
        {"data", "FILE", "A table such as CSV (default: the study's data)"},
        {"time", "COLUMN,COLUMN", "The column of times or dates, or those that give them together"},
        {"observe", "NAME=COLUMN",
         "The column that observes a variable or an output; may be repeated", Flag::Repeated},
        {"where", "COLUMN=LABEL", "Only the rows of one experiment; the label 'all' pools them",
         Flag::Repeated}};
    for (const TopicName& topic : topicNames) {
        const QString answers = topic.answers;
        if (&topic == &nameOf(Topic::Gap)) {
            flags.push_back({topic.flag, topic.answers,
                             "A cell that stands for a gap; may be repeated. With 'none', no "
                             "number does, and a dash is zero.",
                             Flag::Repeated});
        } else if (&topic != &nameOf(Topic::Time)) {
            const bool isList = answers.contains('|');
            flags.push_back(
                {topic.flag, isList ? "WORD" : topic.answers,
                 topic.title + (isList ? ": " + answers.split('|').join(", ").toStdString() : "")});
        }
    }
    return flags;
}

DataSet dataOf(const Request& request, Notes& notes)
{
    if (!request.has("data")) {
        for (const Flag& flag : dataFlags()) {
            if (request.has(flag.name)) {
                throw InputError("--" + flag.name + " needs --data");
            }
        }
        const std::optional<DataSet>& saved = request.study().data;
        return saved ? *saved : throw InputError("there is no data to fit", {}, "Add --data FILE.");
    }
    const QString path = request.path("data");
    Inquiry inquiry(answersOf(request));
    const QString text = dataTextIn(path);
    try {
        const DataTable table = readTable(text, inquiry, toQt(request.text("time").value_or("")));
        DataSet data = dataSetOf(table, columnsOf(request, table, inquiry),
                                 QFileInfo(readablePath(path)).fileName(), inquiry);
        notes.add(inquiry.notes());
        return data;
    } catch (const InputError& error) {
        const TableQuestion* open = inquiry.openQuestion();
        throw(open == nullptr ? error : InputError(error.what(), {}, flagsFor(*open).toStdString()))
            .within(readablePath(path).toStdString());
    }
}

} // namespace lucilia
