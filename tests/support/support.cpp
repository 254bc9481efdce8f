#include "tests/support/support.h"

#include "core/study/disk/text_file.h"
#include "core/study/library.h"

#include <QJsonDocument>

namespace lucilia {

QByteArray mismatchOf(double actual, double expected, double tolerance)
{
    if (std::abs(actual - expected) <= tolerance) {
        return {};
    }
    return " is " + QByteArray::number(actual, 'g', 15) + ", not " +
           QByteArray::number(expected, 'g', 15) + " within " +
           QByteArray::number(tolerance, 'g', 2);
}

double deviation(const Vector& actual, const Vector& expected)
{
    return actual.size() == expected.size() ? distance(actual, expected) : INFINITY;
}

Setup setUp(const QString& model, const QJsonObject& values, const HistoryTexts& histories)
{
    Study study = model.contains('=') ? Study{"test", model} : openStudy(model);
    for (const QString& name : values.keys()) {
        study.values[name.toStdString()] = values[name].toDouble();
    }
    study.histories.insert(histories.begin(), histories.end());
    return setupOf(study);
}

QJsonArray paperValues(const QString& list)
{
    return QJsonDocument::fromJson(
               readFile(LUCILIA_SOURCE "/tests/data/papers.json", 1'000'000))[list]
        .toArray();
}

void addPaperRows(const QString& list, int count)
{
    QTest::addColumn<QJsonObject>("entry");
    int row = 0;
    for (const auto& entry : paperValues(list)) {
        const QByteArray values =
            QJsonDocument(entry.toObject()["set"].toObject()).toJson(QJsonDocument::Compact);
        QTest::addRow("%d %s", row++, values.constData()) << entry.toObject();
    }
    QCOMPARE(row, count);
}

QString errorOf(const std::function<void()>& action)
{
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return {};
}

} // namespace lucilia
