#pragma once

#include "core/study/study.h"
#include "tests/support/program.h"

#include <QJsonArray>

/// Fails unless `actual` is within `tolerance` of `expected`.
#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    do {                                                                                           \
        const QByteArray mismatch = lucilia::mismatchOf((actual), (expected), (tolerance));        \
        QVERIFY2(mismatch.isEmpty(), (#actual + mismatch).constData());                            \
    } while (false)

/// The same, with a tolerance relative to `expected`.
#define CHECK_DIGITS(actual, expected, tolerance)                                                  \
    CHECK_NEAR(actual, expected, (tolerance) * std::abs(expected))

namespace lucilia {

/// Empty if the two agree.
QByteArray mismatchOf(double actual, double expected, double tolerance);

/// The distance between the two; infinite if their sizes differ, so that an empty one fails.
double deviation(const Vector& actual, const Vector& expected);

/// A library name, or the text of a model, with some values changed.
Setup setUp(const QString& model, const QJsonObject& values = {},
            const HistoryTexts& histories = {});

/// One list of tests/data/papers.json.
QJsonArray paperValues(const QString& list);
/// Makes a row, with the column `entry`, of each item of such a list, which has `count`.
void addPaperRows(const QString& list, int count);

/// The message of the InputError that `action` throws; empty if it throws none.
QString errorOf(const std::function<void()>& action);

} // namespace lucilia
