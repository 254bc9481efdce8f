#pragma once

// Tables of a text, the model that it means, and what must be said about its reading.

#include "core/import/printed/printed_import.h"
#include "core/text/qt_text.h"

#include <QTest>

namespace lucilia {

inline PrintedImport read(const QString& source, const Answers& answers = {})
{
    return importPrinted(source, answers).value_or(PrintedImport{.problem = InputError("nothing")});
}

/// The lines that are no comments, with semicolons between them; or the problem.
inline QString linesOf(const PrintedImport& imported)
{
    QStringList lines = imported.text.split('\n', Qt::SkipEmptyParts);
    lines.removeIf(
        [](const QString& line) { return line.startsWith('#') || line.endsWith("= ?"); });
    return imported.problem ? imported.problem->what() : lines.join("; ").simplified();
}

inline void addRow(const QString& source, const QString& expected, const QString& said = {})
{
    static int count = 0;
    QTest::newRow(
        (QString::number(++count) + ": " + source.simplified().right(60)).toUtf8().constData())
        << source << expected << said;
}

inline void addColumns()
{
    QTest::addColumn<QString>("source");
    QTest::addColumn<QString>("expected");
    QTest::addColumn<QString>("said");
}

/// With nothing to be said, there must be no warning.
inline void checkRow()
{
    QFETCH(const QString, source);
    QFETCH(const QString, expected);
    QFETCH(const QString, said);
    const PrintedImport imported = read(source);
    QCOMPARE(linesOf(imported), expected);
    const QString warnings = toQt(imported.notes.warnings().text());
    QVERIFY2(said.isEmpty() ? warnings.isEmpty() : warnings.contains(said), qPrintable(warnings));
}

/// Here `expected` is a part of the problem.
inline void checkRefusal()
{
    QFETCH(const QString, source);
    QFETCH(const QString, expected);
    QVERIFY2(read(source).problem && linesOf(read(source)).contains(expected),
             qPrintable(linesOf(read(source))));
}

} // namespace lucilia
