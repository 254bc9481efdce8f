#pragma once

#include <QTest>

/// Enters a class of tests in its layer's program, under the name of its file. `Application` is
/// QApplication where the tests need widgets, and otherwise QCoreApplication.
#define LUCILIA_TEST(Application, Class)                                                           \
    static const bool has##Class = lucilia::addTest(__FILE__, lucilia::runTest<Application, Class>);

namespace lucilia {

using TestMain = int (*)(int argc, char** argv);

template <typename Application, typename Class> int runTest(int argc, char** argv)
{
    const Application application(argc, argv);
    Application::setAttribute(Qt::AA_Use96Dpi);
    Class test;
    return QTest::qExec(&test, argc, argv);
}

/// Returns true, so that a constant's initialiser can call it.
bool addTest(const char* file, TestMain run);

} // namespace lucilia
