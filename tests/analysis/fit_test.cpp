#include "core/analysis/data/comparison.h"
#include "core/analysis/data/fit_region.h"
#include "core/analysis/inference.h"
#include "core/continuation/parameter_slice.h"
#include "core/fit/magnitudes.h"
#include "core/study/format/study_file.h"
#include "core/study/library.h"
#include "core/study/study_fit.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

using namespace lucilia;

namespace {

Fit fitted(const Study& study, int threads = 0)
{
    return fitOf({.setup = withInference(study, setupOf(study), 0, {}), .threads = threads}, study);
}

const FittedParameter& valueIn(const Fit& fit, const std::string& name)
{
    const FittedParameter* found = fit.find(name);
    if (found == nullptr) {
        qFatal("%s was not fitted", name.c_str());
    }
    return *found;
}

bool says(const Fit& fit, const char* words)
{
    return QString::fromStdString(fit.notes.text()).contains(words, Qt::CaseInsensitive);
}

DataSeries cycling()
{
    return logisticSeries(0.9, 2, 120, 1, 50);
}

/// Fits noisy copies of a series. LUCILIA_SEEDS sets how many.
void checkCoverage(const QString& text, const DataSeries& exact,
                   const std::map<std::string, double>& truth, double noise, FitScale scale)
{
    const int copies = std::max(30, qEnvironmentVariableIntValue("LUCILIA_SEEDS"));
    std::set<std::string> free;
    std::ranges::for_each(truth, [&](const auto& entry) { free.insert(entry.first); });
    double covered = 0;
    double squares = 0;
    int warned = 0;
    for (int seed = 0; seed < copies; ++seed) {
        const Fit fit = fitted(
            studyWith(text, withNoise(exact, noise, seed, scale == FitScale::Log), free, scale));
        warned += fit.notes.warnings().empty() ? 0 : 1;
        for (const auto& [name, value] : truth) {
            const FittedParameter& found = valueIn(fit, name);
            CHECK_NEAR(found.value, value, 5 * found.error.value_or(0));
            covered += found.low <= value && value <= found.high ? 1 : 0;
            squares += std::pow((found.value - value) / found.error.value_or(0), 2);
        }
    }
    const double count = copies * static_cast<double>(truth.size());
    qInfo("%.0f of %.0f intervals cover, the errors' ratio is %.3f, and %d of %d fits warn",
          covered, count, std::sqrt(squares / count), warned, copies);
    // Three standard errors, if the parameters of one copy count as two independent ones.
    CHECK_NEAR(covered / count, 0.95, 3 * std::sqrt(0.95 * 0.05 / (2 * copies)));
    CHECK_NEAR(std::sqrt(squares / count), 1, 3 / std::sqrt(4 * copies));
    QVERIFY(warned <= copies / 10);
}

} // namespace

class FitTest : public QObject {
    Q_OBJECT

private slots:
    void aStraightLineHasTheErrorsAndIntervalsOfRegression()
    {
        // Anscombe's first set (1973), from x = 4 on: the slope is 0.50009 ± 0.11791.
        const DataSeries series{
            "y",
            "N",
            {4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14},
            {4.26, 5.68, 7.24, 4.82, 6.95, 8.81, 8.04, 8.33, 10.84, 7.58, 9.96}};
        Study study = studyWith("N' = a\na = 2 in [-3, 3]\nhistory N = 1", series, {"a", "N"});
        study.data.value().start = 0;
        const Fit fit = fitted(study);
        CHECK_NEAR(fit.sum, 13.76269, 1e-5);
        CHECK_NEAR(valueIn(fit, "a").value, 0.50009, 1e-5);
        CHECK_NEAR(valueIn(fit, "a").error.value_or(0), 0.11791, 1e-5);
        CHECK_NEAR(valueIn(fit, "N").value, 3.00009, 1e-4);
        CHECK_NEAR(valueIn(fit, "N").error.value_or(0), 1.12475, 1e-4);
        // Student's quantile for nine degrees of freedom.
        CHECK_NEAR(valueIn(fit, "a").low, 0.50009 - (2.2622 * 0.11791), 2e-3);
        CHECK_NEAR(valueIn(fit, "a").high, 0.50009 + (2.2622 * 0.11791), 2e-3);
    }

    void eachScaleHasItsOwnMean()
    {
        const DataSeries series{"y", "N", {0, 1, 2}, {1, 4, 16}};
        for (const auto& [scale, mean] :
             {std::pair(FitScale::Plain, 7.0), {FitScale::Sqrt, 49.0 / 9}, {FitScale::Log, 4.0}}) {
            CHECK_DIGITS(fitted(studyWith("N' = 0", series, {"N"}, scale)).parameters[0].value,
                         mean, 1e-5);
        }
        QVERIFY(
            errorOf([] {
                fitted(studyWith("N' = 0", {"y", "N", {0, 1, 2}, {1, 0, 2}}, {"N"}, FitScale::Log));
            }).contains("'y' is 0 at day = 1"));
    }

    void theIntervalsOfAScalarModelCoverAsOftenAsTheyClaim()
    {
        checkCoverage(logisticText, cycling(), {{"r", 0.9}, {"tau", 2}, {"K", 120}, {"N", 20}},
                      0.15, FitScale::Log);
    }

    void soDoThoseOfASystemWhosePredatorIsNotObserved()
    {
        const DataSeries prey = solved(
            [](const Vector& now, const Vector& before) {
                return Vector{now[0] * (1.2 - (0.3 * now[0]) - now[1]),
                              (0.7 * before[0] * before[1]) - (0.5 * now[1])};
            },
            {1, 0.5}, 1.3, 0.75, 60);
        checkCoverage(
            "N' = N*(r - 0.3*N - y)\ny' = c*N(t - tau)*y(t - tau) - d*y\nr = 2 in [0.1, 3]\n"
            "c = 2 in [0.1, 3]\nd = 1 in [0.1, 2]\ntau = 3 in [0.1, 4]\nhistory N = 1\nhistory y = "
            "0.5",
            prey, {{"r", 1.2}, {"c", 0.7}, {"d", 0.5}, {"tau", 1.3}}, 0.08, FitScale::Plain);
    }

    void theResultDependsNeitherOnTheThreadsNorOnTheSliders()
    {
        Study study = studyWith(logisticText, withNoise(cycling(), 10, 1), {"r", "tau", "K"});
        const Fit fit = fitted(study, 1);
        QVERIFY(fit == fitted(study, 3));
        study.values = {{"r", 3}, {"tau", 5}, {"K", 1000}};
        CHECK_DIGITS(fitted(study).sum, fit.sum, 1e-7);
    }

    void theDrawsSayWhetherTheDataDecidesTheStability()
    {
        // Stability is lost at rτ = π/2.
        const auto linearRegimesAt = [](double r) {
            return fitted(
                       studyWith(logisticText, logisticSeries(r, 2, 120, 1, 30), {"r", "tau", "K"}))
                .linearRegimes;
        };
        QCOMPARE(linearRegimesAt(0.78), (std::map<std::string, int>{{"steady", 200}}));
        QCOMPARE(linearRegimesAt(0.79), (std::map<std::string, int>{{"oscillating", 200}}));
        // Each value once above and once below, so that the best fit is on the boundary.
        const DataSeries exact = logisticSeries(std::acos(0) / 2, 2, 120, 1, 30);
        Study study = studyWith(logisticText, withNoise(exact, 10, 1), {"r", "tau", "K"});
        study.data.value().series.push_back(withNoise(exact, 10, 1));
        Vector mirrored = study.data.value().series[1].values.all();
        std::ranges::transform(mirrored, exact.values, mirrored.begin(),
                               [](double x, double y) { return (2 * y) - x; });
        study.data.value().series[1].values = mirrored;
        CHECK_NEAR(fitted(study).linearRegimes["steady"], 100, 15);
    }

    void parametersThatCannotBeToldApartHaveNoErrors()
    {
        const Fit fit = fitted(studyWith(QString(logisticText).replace("= r*", "= a*r*") +
                                             "a = 1 in [0.5, 2]\nq = 1 in [0, 2]",
                                         withNoise(cycling(), 10, 1), {"r", "tau", "K", "a", "q"}));
        QVERIFY(says(fit, "r and a cannot be told apart") && says(fit, "says nothing of q"));
        QVERIFY(!valueIn(fit, "a").error && !valueIn(fit, "q").error && valueIn(fit, "tau").error);
        CHECK_NEAR(valueIn(fit, "a").value * valueIn(fit, "r").value, 0.9, 0.02);
        QVERIFY(valueIn(fit, "q").isLowOpen && valueIn(fit, "q").isHighOpen);
    }

    void aValueOnABoundIsNoted()
    {
        Study study = studyWith(logisticText, withNoise(cycling(), 10, 1), {"r", "tau", "K"});
        study.ranges["K"] = {10, 100};
        const Fit fit = fitted(study);
        QCOMPARE(valueIn(fit, "K").value, 100);
        QVERIFY(says(fit, "K sits on the upper bound") && fit.isDoubtful);
    }

    void aSecondMinimumAsGoodIsNoted()
    {
        const Fit fit =
            fitted(studyWith(QString(logisticText).replace("= r*", "= s^2*") + "s = 0.5 in [-2, 2]",
                             withNoise(cycling(), 10, 1), {"s", "tau", "K"}));
        QVERIFY(says(fit, "another minimum is nearly as good") && fit.isDoubtful);
    }

    void aHistoryThatNobodyGaveIsADoubtUntilItIsFitted()
    {
        Study study = studyWith(QString(logisticText).remove("history N = 20"),
                                withNoise(cycling(), 10, 1), {"r", "tau", "K"});
        const Fit held = fitted(study);
        QVERIFY(held.isDoubtful && says(held, "history 1 for N, which nobody gave"));
        study.free.insert("N");
        const Fit freed = fitted(study);
        QVERIFY(!freed.isDoubtful && freed.notes.empty());
        CHECK_NEAR(valueIn(freed, "N").value, 20, 3);
    }

    void stabilityIsNotJudgedWhereOnlyRunsSeeAnEvent()
    {
        QVERIFY(fitted(studyWith(QString(logisticText) + "when N > 60: N = 20", cycling(), {"r"}))
                    .linearRegimes.empty());
    }

    void correlatedResidualsWidenTheDraws()
    {
        // With ρ = 0.8 the variance of a mean is (1 + ρ)/(1 − ρ) = 9 times as large.
        Vector times(3000);
        std::iota(times.begin(), times.end(), 0);
        Vector values = withNoise({"y", "N", times, Vector(3000)}, 1, 1).values.all();
        std::partial_sum(values.begin(), values.end(), values.begin(),
                         [](double last, double shock) { return (0.8 * last) + shock; });
        const DataSeries series{"y", "N", times, values};
        const Fit fit = fitted(studyWith("N' = 0\nhistory N = h\nh = 1 in [-5, 5]", series, {"h"}));
        QVERIFY(says(fit, "residuals are correlated"));
        CHECK_NEAR(fit.widening, 3, 0.5);
        const FittedParameter& mean = fit.parameters[0];
        CHECK_DIGITS(distance(mean.draws, Vector(200, mean.value)) / std::sqrt(200),
                     fit.widening * mean.error.value_or(0), 0.1);
    }

    void trialsThatBlowUpDoNotSpoilTheFit()
    {
        const DataSeries exact = solved(
            [](const Vector& now, const Vector& before) {
                return Vector{(0.3 * now[0] * now[0]) - (1.1 * before[0])};
            },
            {0.5}, 1.1, 0.5, 40);
        const Fit fit =
            fitted(studyWith("N' = a*N^2 - b*N(t - tau)\na = 9 in [0, 10]\nb = 1 in [0.1, 3]\n"
                             "tau = 1 in [0.1, 3]\nhistory N = 0.5",
                             exact, {"a", "b", "tau"}));
        CHECK_NEAR(valueIn(fit, "a").value, 0.3, 1e-4);
        QVERIFY(says(fit, "trial runs failed"));
        QVERIFY(errorOf([&] {
                    fitted(studyWith("N' = a*N^2\na = 2 in [1, 3]", exact, {"a"}));
                }).contains("no run within the ranges reaches the end"));
    }

    void rangesThatWereOnlyInferredGiveWayToTheData()
    {
        Study study =
            studyWith("N' = r*N*(1 - N(t - tau)/K)\nr = 1\ntau = 1\nK = 1\nhistory N = 20",
                      cycling(), {"r", "tau", "K"});
        const Fit fit = fitted(study);
        CHECK_DIGITS(valueIn(fit, "K").value, 120, 1e-4);
        takeFit(study, setupOf(study), fit);
        QVERIFY(study.ranges.at("K").contains(1.2 * 120) && !study.ranges.contains("r"));
    }

    void theDataSuggestsTheSizesOfParameters()
    {
        // Values of 1e6, at 100 gaps of 3: the unit of time is 30.
        const Setup setup = setUp("S' = -beta*S*I(t - tau)/(1 + (I/K)^2)\n"
                                  "I' = beta*S*I(t - tau)/(1 + (I/K)^2) - gamma*I\n"
                                  "beta = 1, tau = 1, K = 1, gamma = 1, h = 1\nhistory S = h");
        FitProblem problem{setup.values, {{0}, {1}, {2}, {3}, {4}}};
        for (int i = 0; i <= 100; ++i) {
            problem.measurements.push_back({3.0 * i, 1, 1e6});
        }
        const Vector expected = {1 / 30e6, 30, 1e6, 1.0 / 30, 1e6};
        const Vector sizes = magnitudesOf(*setup.model, problem);
        for (std::size_t i = 0; i < expected.size(); ++i) {
            CHECK_DIGITS(sizes.at(i), expected[i], 0.05);
        }
    }

    void valuesThatAreDecadesOffOrMissingAreFound_data()
    {
        QTest::addColumn<QString>("value");
        QTest::addColumn<double>("timeUnit");
        QTest::addColumn<double>("unit");
        QTest::newRow("ones, in seconds and moles") << "1" << 86400.0 << 1e-11;
        QTest::newRow("blanks, in seconds and moles") << "?" << 86400.0 << 1e-11;
        QTest::newRow("blanks, in years and cells") << "?" << 1 / 365.0 << 1e7;
    }

    void valuesThatAreDecadesOffOrMissingAreFound()
    {
        QFETCH(QString, value);
        QFETCH(double, timeUnit);
        QFETCH(double, unit);
        DataSeries series = cycling();
        series.times = plus(Vector(50), timeUnit, series.times.all());
        series.values = plus(Vector(50), unit, series.values.all());
        const Fit fit = fitted(
            studyWith(QString("N' = r*N*(1 - N(t - tau)/K)\nr = %1, tau = %1, K = %1").arg(value),
                      series, {"r", "tau", "K", "N"}, FitScale::Log));
        CHECK_DIGITS(valueIn(fit, "r").value, 0.9 / timeUnit, 1e-4);
        CHECK_DIGITS(valueIn(fit, "tau").value, 2 * timeUnit, 1e-4);
        CHECK_DIGITS(valueIn(fit, "K").value, 120 * unit, 1e-4);
        QVERIFY(!fit.isDoubtful);
    }

    void blanksTakeEitherSignWhereTheDataDoes()
    {
        const DataSeries exact =
            solved([](const Vector& now,
                      const Vector& before) { return Vector{(-0.2 * now[0]) - (1.1 * before[0])}; },
                   {0.5}, 1.4, 0.5, 40);
        Study study = studyWith("N' = a*N + b*N(t - tau)\na = ?, b = ?, tau = ? in [1.2, 3]\n"
                                "history N = 0.5",
                                exact, {"a", "tau"});
        QVERIFY(errorOf([&] { fitted(study); }).startsWith("there is no value yet for b."));
        study.free.insert("b");
        const Fit fit = fitted(study);
        takeFit(study, setupOf(study), fit);
        QVERIFY(study.modelText.contains("a = -0.2, b = -1.1, tau = 1.4 in [1.2, 3]"));
        QCOMPARE(setupOf(study).values[1], valueIn(fit, "b").value);
        QVERIFY(study.ranges.empty() && !says(fit, "positive"));
    }

    void theRangeOfABlankIsKept()
    {
        const Fit fit = fitted(studyWith("N' = 0\nhistory N = h\nh = ? in [5, 9]",
                                         {"y", "N", {0, 1, 2}, {2, 3, 4}}, {"h"}));
        QCOMPARE(valueIn(fit, "h").value, 5);
    }

    void theDataServesAsTheHistory()
    {
        // After the line from 3 at t = −1 to 1 at 0, x' = −x(t − 1) gives 1 − 3t + t².
        Study study = studyWith("N' = -N(t - 1)\noutput y = 2*N",
                                {"x", "N", {9, 10, 10.5, 11}, {3, 1, 0, 0}}, {});
        DataSet& data = study.data.value();
        data.series.push_back({"twice", "y", {10.25}, {1}});
        QCOMPARE(startAfterHistory(study.data.value(), study.free, setupOf(study)), 10);
        data.start = 10;
        data.isHistory = true;
        const Comparison found = comparisonOf({setupOf(study)});
        CHECK_NEAR(deviation(found.fitted, {0.625, -0.25, -1}), 0, 1e-7);
        CHECK_NEAR(found.sum, (0.375 * 0.375) + 0.0625 + 1, 1e-7);
    }

    void theBorderOfARegionIsWhereTheSumReachesItsLimit()
    {
        // The data fix little but ab, so that the valley is curved.
        DataSeries series = cycling();
        const auto exact = [](double a, double b, double time) {
            return a * (1 - std::exp(-b * time));
        };
        Vector values = series.times.all();
        std::ranges::for_each(values, [&](double& each) { each = exact(10, 0.01, each); });
        series.values = values;
        Study study =
            studyWith("N' = b*(a - N)\na = 8 in [1, 200]\nb = 0.02 in [0.0001, 0.1]\nhistory N = 0",
                      series = withNoise(series, 0.15, 1), {"a", "b"});
        const Fit fit = fitted(study);
        takeFit(study, setupOf(study), fit);
        const Setup setup = setupOf(study);
        const auto border =
            fitRegionIn({setup}, {chartOf(*setup.model, 0, 1), {setup.ranges[0], setup.ranges[1]}});
        QVERIFY(sizeOf(border) > 40);
        // 2F(2, m) = m (0.05^(−2/m) − 1)
        const double rise =
            fit.widening * fit.widening * fit.sum * (std::pow(0.05, -2.0 / (fit.points - 2)) - 1);
        for (const Parameters& at : border) {
            double sum = 0;
            for (int i = 0; i < sizeOf(series.times); ++i) {
                sum += std::pow(series.values[i] - exact(at[0], at[1], series.times[i]), 2);
            }
            CHECK_DIGITS(sum - fit.sum, rise, 0.03);
        }
    }

    void aFitOutlivesOnlyChangesThatItDoesNotRestOn()
    {
        Study before = studyWith(logisticText, cycling(), {"r"});
        before.fit = Fit{{{"r", 0.9}}};
        const auto keeps = [&](const std::function<void(Study&)>& change) {
            Study study = before;
            change(study);
            study.dropStaleFit(before);
            return study.fit.has_value();
        };
        QVERIFY(keeps([](Study& study) { study.values["r"] = 2; }));
        QVERIFY(keeps([](Study& study) { study.histories["N"] = "20; 5"; }));
        QVERIFY(!keeps([](Study& study) { study.histories["N"] = "5"; }));
        QVERIFY(!keeps([](Study& study) { study.modelText.replace("= r*", "= 2*r*"); }));
        QVERIFY(!keeps([](Study& study) { study.data.value().scale = FitScale::Log; }));
    }

    void aStudyOfTheThirdFormatOpensWhole()
    {
        const Study study = openStudy(LUCILIA_SOURCE "/tests/data/version-3.lucilia");
        const DataSet& data = study.data.value();
        QVERIFY(data.timeName == "week" && data.start == 0 && data.scale == FitScale::Sqrt);
        QVERIFY(data.points() == 21 && data.series[0].values[3] == 1.15 &&
                data.series[0].observable == "A");
        QCOMPARE(study.free, (std::set<std::string>{"b", "tau"}));
        const Fit& fit = study.fit.value();
        QVERIFY(valueIn(fit, "tau").draws.size() == 200 && fit.fixed.at("m") == 0.2);
        CHECK_DIGITS(comparisonOf({setupOf(study)}).sum, fit.sum, 1e-5);
        QVERIFY(studyFromJson(toJson(study)) == study);
        QByteArray damaged = toJson(study);
        damaged.replace("\"times\": [", "\"times\": [99, ");
        QVERIFY(
            errorOf([&] { studyFromJson(damaged); }).contains("'times' should be a rising list"));
    }
};

LUCILIA_TEST(QCoreApplication, FitTest)
#include "fit_test.moc"
