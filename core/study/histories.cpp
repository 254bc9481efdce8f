#include "core/study/histories.h"

#include "core/base/input_error.h"

#include <QStringList>

namespace lucilia {
namespace {

QStringList entriesOf(const std::string& list)
{
    QStringList entries = QString::fromStdString(list).split(';');
    std::ranges::for_each(entries, [](QString& entry) { entry = entry.trimmed(); });
    while (entries.size() > 1 && entries.back().isEmpty()) {
        entries.removeLast();
    }
    return entries;
}

} // namespace

std::vector<HistoryTexts> splitHistories(const HistoryTexts& lists)
{
    qsizetype count = 1;
    for (const auto& [name, list] : lists) {
        count = std::max(count, entriesOf(list).size());
    }
    if (count > mostHistories) {
        throw InputError("at most " + std::to_string(mostHistories) +
                             " histories can be told apart",
                         {}, "Remove one first.");
    }
    std::vector<HistoryTexts> sets(count);
    for (const auto& [name, list] : lists) {
        const QStringList entries = entriesOf(list);
        for (qsizetype i = 0; i < count; ++i) {
            // A list that is empty altogether is a mistake, which the compiler names.
            if (const QString entry = entries.value(i, entries[0]);
                !entry.isEmpty() || entries.size() == 1) {
                sets[i][name] = entry.toStdString();
            }
        }
    }
    return sets;
}

std::vector<HistoryTexts> historySetsOf(const Study& study)
{
    std::vector<HistoryTexts> sets = splitHistories(study.histories);
    if (study.data && study.data->isHistory) {
        for (const auto& [name, text] :
             study.data->historiesFor(compileModel(study.modelText.toStdString()))) {
            sets[0][name] = text;
            sets[0].erase(name + "(0)");
        }
    }
    return sets;
}

HistoryTexts withHistory(const Model& model, HistoryTexts lists, const HistoryTexts& added)
{
    const int count = sizeOf(splitHistories(lists));
    for (const auto& [name, text] : added) {
        // A key for an initial value names no variable, and so has no text to repeat.
        const auto variable = std::ranges::find(model.variables, name, &Variable::name);
        const std::string own = variable == model.variables.end() ? ""
                                : variable->historyText.empty() && !variable->hasInitial
                                    ? "1"
                                    : variable->historyText;
        QStringList entries = entriesOf(lists.contains(name) ? lists[name] : own);
        while (entries.size() < count) {
            entries << QString(entries[0]);
        }
        lists[name] = entries.join("; ").toStdString() + "; " + text;
    }
    return lists;
}

} // namespace lucilia
