#include "core/study/format/model_file.h"
#include "core/study/library.h"
#include "tests/support/support.h"

using namespace lucilia;

namespace {

QString fileOf(const Study& study)
{
    Notes notes;
    return modelFileOf(study, notes);
}

} // namespace

class ModelFileTest : public QObject {
    Q_OBJECT

private slots:
    void valuesAndRangesAreWrittenInPlace()
    {
        Study study{"test", "title \"𝜏 # é\"\n"
                            "x' = -τ*x + a + b + c + in + k  # r = 1\n"
                            "τ = 1   \"𝜏, the delay\", a = max(1, 2)*3 in [0, min(7, 9)]\n"
                            "b = 1 +\n  2 # three\n"
                            "c = ?, in = 2 in [1, 3] log\n"
                            "k = 1/3"};
        QCOMPARE(fileOf(study), study.modelText);
        study.values = {{"tau", 0.1 + 0.2}, {"a", -2}, {"b", 1e-30}, {"c", 1}, {"k", 1.0 / 3}};
        study.ranges = {{"tau", {0.1, 5, true}}, {"a", {-4, 4}}, {"in", {0, 9}}, {"k", {0, 2}}};
        QCOMPARE(fileOf(study),
                 "title \"𝜏 # é\"\n"
                 "x' = -τ*x + a + b + c + in + k  # r = 1\n"
                 "τ = 0.30000000000000004 in [0.1, 5] log   \"𝜏, the delay\", a = -2 in [-4, 4]\n"
                 "b = 1e-30 # three\n"
                 "c = 1, in = 2 in [0, 9]\n"
                 "k = 1/3 in [0, 2]");
    }

    void historiesAndPopulationsAreWritten()
    {
        Study study{"test", "x' = -x\ny' = -y\nz' = -z\nu' = -u\nv' = -v\n"
                            "history x = 1, y = 2 # old\n"
                            "a = 1, u(0) = 3, b = 2\n"
                            "v(0) = 4\n"
                            "initial x = 5"};
        study.histories = {{"x", "a + t; 7"}, {"x(0)", "6"}, {"y(0)", "8"},
                           {"z", "cos(t)"},   {"u", "2*a"},  {"v", "9"}};
        study.populations = {{"x", true}, {"y", false}};
        QCOMPARE(fileOf(study), "x' = -x\ny' = -y\nz' = -z\nu' = -u\nv' = -v\n"
                                "history x = a + t, y = 2 # old\n"
                                "a = 1\nhistory u = 2*a\nb = 2\n"
                                "v(0) = 9\n"
                                "initial x = 6\n"
                                "initial y = 8\nhistory z = cos(t)\nnonnegative x\nsigned y\n");
    }

    void dataThatIsTheHistoryIsWrittenAsOne()
    {
        Study study{"test", "x' = -x(t - 2)\nhistory x = 1"};
        study.data = DataSet{"counts", "day", {{"n", "x", {0, 2, 3}, {10, 4, 1}}}, 2, true};
        Notes notes;
        const AnnotatedModel model = compileModel(modelFileOf(study, notes).toStdString());
        QCOMPARE(model.evaluate(model.initialValues[0], {}), 4.0);
        QVERIFY(notes.text().find("cannot hold the data;") != std::string::npos);
    }

    void everyFigureOfTheGalleryKeepsItsValues()
    {
        QVERIFY(!galleryNames().empty());
        for (const QString& name : galleryNames()) {
            const Study study = openStudy(name);
            const Setup written = setUp(fileOf(study));
            QCOMPARE(written.values, setupOf(study).values);
            QCOMPARE(written.model->variables[0].historyText,
                     setupOf(study).model->variables[0].historyText);
        }
    }
};

LUCILIA_TEST(QCoreApplication, ModelFileTest)
#include "model_file_test.moc"
