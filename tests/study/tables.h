#pragma once

// Small tables, and what comes of reading them.

#include "core/import/table/series.h"
#include "tests/support/support.h"

namespace lucilia {

using Numbers = QList<double>;

/// What comes of a table, with answers such as "dates=dmy gap=-9".
struct TableOutcome {
    DataSet data;
    Numbers times; ///< since the first, of the series that observe N
    Numbers values;
    QString notes;
    QString problem;
    QString asked; ///< the flag of the open question, and its answers

    explicit TableOutcome(const QString& text, const QString& given = {},
                          const char* model = "N' = -N")
    {
        TableAnswers answers;
        for (const QString& each : given.split(' ', Qt::SkipEmptyParts)) {
            const QString flag = each.section('=', 0, 0);
            const QString word = each.section('=', 1);
            const auto* const name = std::ranges::find(
                topicNames, flag, [](const TopicName& topic) { return QString(topic.flag); });
            const auto topic = static_cast<Topic>(name - topicNames.begin());
            answers[{topic, topic == Topic::Gap && word != "none" ? word : QString()}] = word;
        }
        Inquiry inquiry(answers);
        try {
            data = guessedDataSet(text, *setUp(model).model, inquiry);
        } catch (const InputError& error) {
            problem = error.what();
        }
        notes = QString::fromStdString(inquiry.notes().text());
        if (const TableQuestion* open = inquiry.openQuestion()) {
            asked = nameOf(open->topic).flag;
            std::ranges::for_each(open->options,
                                  [&](const auto& each) { asked += " " + each.word; });
        }
        for (const DataSeries& series : data.series) {
            for (std::size_t i = 0; series.observable == "N" && i < series.times.size(); ++i) {
                times << std::round(1e9 * (series.times[i] - data.start)) / 1e9;
                values << series.values[i];
            }
        }
    }
};

inline const Numbers counts = {12, 45, 130, 260, 410};

/// Rows parted by bars, each of which gains its count.
inline QString withCounts(const QString& rows, const QString& separator = ",")
{
    QStringList lines = rows.split('|');
    lines[0] += separator + "N";
    for (qsizetype i = 1; i < lines.size(); ++i) {
        lines[i] += separator + QString::number(counts[i - 1]);
    }
    return lines.join('\n');
}

/// Values parted by bars, each under its day.
inline QString withDays(const QString& cells, const QString& separator = ",")
{
    QString text = "day" + separator + "N";
    for (int day = 0; const QString& cell : cells.split('|')) {
        text += "\n" + QString::number(day++) + separator + cell;
    }
    return text;
}

} // namespace lucilia
