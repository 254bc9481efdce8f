#include "core/base/number_text.h"
#include "core/base/parallel.h"
#include "core/base/range.h"
#include "core/numerics/linear/arnoldi.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/linear/sparse_solver.h"
#include "core/numerics/quadrature/fourier.h"
#include "tests/support/support.h"

#include <atomic>
#include <bit>
#include <latch>
#include <numbers>
#include <random>
#include <set>
#include <thread>

using namespace lucilia;
using std::numbers::pi;

namespace {

Matrix fromRows(const std::vector<Vector>& rows)
{
    Matrix matrix(sizeOf(rows), sizeOf(rows[0]));
    for (int row = 0; row < matrix.rows(); ++row) {
        for (int column = 0; column < matrix.columns(); ++column) {
            matrix(row, column) = rows[row][column];
        }
    }
    return matrix;
}

/// The length of map(v) - λ v, as a share of that of v.
double residualOf(const LinearMap& map, Complex value, const ComplexVector& vector)
{
    Vector x;
    Vector y;
    for (const Complex z : vector) {
        x.push_back(z.real());
        y.push_back(z.imag());
    }
    return std::hypot(norm(plus(plus(map(x), -value.real(), x), value.imag(), y)),
                      norm(plus(plus(map(y), -value.real(), y), -value.imag(), x))) /
           std::hypot(norm(x), norm(y));
}

/// Block triangular, with the eigenvalues 1.2 ± 0.9i, -1.3, 1.1, and 0.9^i from i = 4 on.
Vector triangularMap(const Vector& x)
{
    Vector y = {(1.2 * x[0]) - (0.9 * x[1]), (0.9 * x[0]) + (1.2 * x[1]), -1.3 * x[2], 1.1 * x[3]};
    for (int i = 4; i < sizeOf(x); ++i) {
        y.push_back(std::pow(0.9, i) * x[i]);
        y[i % 4] += 0.1 * x[i];
    }
    return y;
}

} // namespace

/// The building blocks that work on numbers, vectors and matrices. Values are from closed forms.
class AlgebraTest : public QObject {
    Q_OBJECT

private slots:
    void aMatrixIsStoredByColumnsAndResetToZeros()
    {
        Matrix matrix = fromRows({{1, 2, 3}, {4, 5, 6}});
        QVERIFY(std::ranges::equal(matrix.entries(), Vector{1, 4, 2, 5, 3, 6}));
        QCOMPARE(matrix.column(1), (Vector{2, 5}));
        matrix.reset(3, 1);
        QVERIFY(matrix.rows() == 3 && matrix.columns() == 1);
        QVERIFY(std::ranges::equal(matrix.entries(), Vector(3)));
    }

    void vectorsAreAddedMeasuredAndCheckedForUndefinedEntries()
    {
        const Vector a = {3, -12, 4};
        QCOMPARE(dot(a, {1, 2, 3}), -9);
        QCOMPARE(norm(a), 13);
        QCOMPARE(maxNorm(a), 12);
        QCOMPARE(distance(a, {1, -9, -2}), 7);
        QCOMPARE(plus(scaled(a, 2), -5, unitVector(3, 2)), (Vector{6, -24, 3}));
        QVERIFY(allFinite(a) && !allFinite(Vector{1, NAN}) && !allFinite(Vector{-INFINITY, 1}));
        QVERIFY(isFinite({1, 2}) && !isFinite({1, NAN}) && !isFinite({INFINITY, 2}));
        // The squares of the first and the last are beyond a double.
        for (const double size : {1e-200, 1.0, 1e200}) {
            CHECK_NEAR(std::abs(unit(size * Complex(3, -4)) - Complex(0.6, -0.8)), 0, 1e-15);
        }
    }

    void aSystemIsSolvedForEachRightHandSide()
    {
        // The first pivot is zero.
        const Matrix a = fromRows({{0, 2, 1}, {1, 1, 0}, {3, 0, -1}});
        const Matrix x = solve(a, fromRows({{7, -2}, {3, 0}, {0, 3}}));
        CHECK_NEAR(deviation(x.column(0), {1, 2, 3}), 0, 1e-14);
        CHECK_NEAR(deviation(x.column(1), {1, -1, 0}), 0, 1e-14);
        const LinearSolver solver(a);
        CHECK_NEAR(deviation(solver({7, 3, 0}), {1, 2, 3}), 0, 1e-14);
        CHECK_NEAR(deviation(solver({-2, 0, 3}), {1, -1, 0}), 0, 1e-14);
    }

    void aSingularOrOblongSystemGetsTheShortestOfItsBestSolutions()
    {
        // The line of least squares through (0, 0), (1, 1) and (2, 1).
        const Matrix line = solve(fromRows({{1, 0}, {1, 1}, {1, 2}}), fromRows({{0}, {1}, {1}}));
        CHECK_NEAR(deviation(line.column(0), {1. / 6, 0.5}), 0, 1e-14);
        // For a = v vᵀ the pseudoinverse is a/|v|⁴.
        const Matrix singular = fromRows({{1, 2}, {2, 4}});
        CHECK_NEAR(deviation(solve(singular, fromRows({{1}, {0}})).column(0), {0.04, 0.08}), 0,
                   1e-15);
        QVERIFY(!allFinite(LinearSolver(singular)({1, 0})));
        QCOMPARE(solve(Matrix(2, 0), Matrix(2, 1)).rows(), 0);
    }

    void aNullSpaceIsOrthonormalAndAsLargeAsTheToleranceSays()
    {
        const Matrix nearlySingular = fromRows({{1, 2, 2}, {2, 4, 4 + 1e-9}});
        const std::vector<Vector> plane = nullSpace(nearlySingular, 1e-6);
        QCOMPARE(sizeOf(plane), 2);
        CHECK_NEAR(dot(plane[0], plane[1]), 0, 1e-15);
        for (const Vector& vector : plane) {
            CHECK_NEAR(norm(vector), 1, 1e-15);
            CHECK_NEAR(dot(vector, {1, 2, 2}), 0, 1e-9);
        }
        const std::vector<Vector> line = nullSpace(nearlySingular, 1e-12);
        QCOMPARE(sizeOf(line), 1);
        CHECK_NEAR(std::abs(dot(line[0], {2, -1, 0})), std::sqrt(5), 1e-9);
        QVERIFY(nullSpace(fromRows({{1, 2}, {3, 4}}), 1e-12).empty());
    }

    void anInverseComesWithThePhaseOfTheDeterminant()
    {
        // 1 + c S, where S shifts cyclically, has the determinant 1 - (-c)^n, and its inverse is
        // Σ (-c S)^k over that. Sizes up to three have their own code.
        const Complex c(1.5, 2);
        for (int n = 1; n <= 6; ++n) {
            ComplexMatrix a(n, n);
            ComplexMatrix singular(n, n);
            for (int i = 0; i < n; ++i) {
                a(i, i) = 1;
                a((i + 1) % n, i) += c;
                singular(i, i) = i;
            }
            const Complex determinant = 1.0 - std::pow(-c, n);
            CHECK_NEAR(std::abs(invert(a) - std::polar(1.0, std::arg(determinant))), 0, 1e-14);
            for (int entry = 0; entry < n * n; ++entry) {
                const auto [row, column] = std::div(entry, n);
                const Complex expected = std::pow(-c, (row - column + n) % n) / determinant;
                CHECK_NEAR(std::abs(a(row, column) - expected), 0, 1e-14);
            }
            QCOMPARE(invert(singular), Complex(0));
        }
    }

    void aCompanionMatrixHasTheRootsOfItsPolynomial()
    {
        // (λ + 3)(λ² - 2λ + 5)(λ - 1) = λ⁴ - 2λ² + 16λ - 15
        Matrix a = fromRows({{0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}, {15, -16, 2, 0}});
        const ComplexVector roots = {-3, {1, 2}, {1, -2}, 1};
        const auto isNear = [](Complex x, Complex y) { return std::abs(x - y) < 1e-13; };
        QVERIFY(std::ranges::is_permutation(eigenvalues(a), roots, isNear));
        const std::vector<Eigenpair> pairs = eigenpairs(a);
        QVERIFY(std::ranges::equal(pairs, roots, isNear, &Eigenpair::value));
        for (const auto& [value, vector] : pairs) {
            // Each is along (1, λ, λ², λ³).
            double square = 0;
            for (int i = 0; i < 4; ++i) {
                QVERIFY(isNear(vector.at(i), std::pow(value, i) * vector[0]));
                square += std::norm(vector[i]);
            }
            CHECK_NEAR(square, 1, 1e-14);
        }
        a(3, 0) = NAN;
        QVERIFY(eigenvalues(a).empty() && eigenpairs(a).empty());
    }

    void sparseEntriesAddUpAndASingularMatrixIsRefused()
    {
        // Second differences of the parabola k (n + 1 - k)/2, which is zero just beyond both ends.
        constexpr int n = 200;
        std::vector<SparseEntry> entries = {{0, 0, 1}, {n - 1, n - 1, 1}};
        Vector parabola = {n / 2.0};
        for (int i = 1; i < n; ++i) {
            entries.insert(entries.end(),
                           {{i, i, 1}, {i - 1, i - 1, 1}, {i, i - 1, -1}, {i - 1, i, -1}});
            parabola.push_back((i + 1) * (n - i) / 2.0);
        }
        SparseSolver solver;
        QVERIFY(solver.factorise(n, entries));
        CHECK_NEAR(deviation(solver.solve(Vector(n, 1)), parabola), 0, 1e-11 * norm(parabola));
        QVERIFY(!solver.factorise(2, {{0, 0, 1}, {0, 1, 2}, {1, 0, 2}, {1, 1, 4}}));
        QVERIFY(!solver.factorise(2, {{0, 0, 1}, {1, 0, 1}}));
        // It recovers, and does not take rows for columns.
        QVERIFY(solver.factorise(2, {{0, 1, 2}, {1, 0, 4}}));
        QCOMPARE(solver.solve({2, 2}), (Vector{0.5, 1}));
    }

    void aComplexSparseMatrixIsTransposedWithoutConjugation()
    {
        const Complex i(0, 1);
        BasicSparseSolver<Complex> solver;
        QVERIFY(solver.factorise(2, {{0, 0, 1}, {0, 1, i}, {1, 1, 2}}));
        QVERIFY((solver.solve({0, 2}) == ComplexVector{-i, 1}));
        QVERIFY((solver.solveTransposed({2, 0}) == ComplexVector{2, -i}));
    }

    void arnoldiFindsAllEigenvaluesOutsideTheCircle()
    {
        const ComplexVector expected = {{1.2, 0.9}, {1.2, -0.9}, -1.3, 1.1, 0.6561, 0.59049};
        for (const auto& [options, count] : {std::pair(DominantOptions{}, 4),
                                             {{.power = 5}, 4},
                                             {{.radius = 1.2}, 3},
                                             {{.radius = 1.2, .power = 5}, 3},
                                             {{.radius = 0.6}, 5},
                                             {{.fewest = 6}, 6},
                                             // A pair is never parted.
                                             {{.radius = 2}, 2}}) {
            // The first is exhausted, and the second is larger than any basis.
            for (const int size : {7, 1001}) {
                const Dominant found = dominantEigenvalues(triangularMap, size, options, true, {});
                QCOMPARE(sizeOf(found.values), count);
                QCOMPARE(sizeOf(found.vectors), count);
                for (int i = 0; i < count; ++i) {
                    CHECK_NEAR(std::abs(found.values[i] - expected[i]), 0, 1e-10);
                    CHECK_NEAR(residualOf(triangularMap, expected[i], found.vectors[i]), 0, 1e-9);
                }
            }
        }
        QVERIFY(dominantEigenvalues(triangularMap, 7, {}, false, {}).vectors.empty());
    }

    void arnoldiGivesNothingRatherThanWhatHasNotConverged()
    {
        // A cyclic shift has all its thousand eigenvalues on the unit circle.
        const auto shift = [](Vector x) {
            std::ranges::rotate(x, x.begin() + 1);
            return x;
        };
        QVERIFY(dominantEigenvalues(shift, 1000, {.radius = 0.5}, false, {}).values.empty());
        const auto undefined = [](const Vector& x) { return scaled(x, NAN); };
        QVERIFY(dominantEigenvalues(undefined, 10, {}, false, {}).values.empty());
        std::stop_source source;
        source.request_stop();
        QVERIFY_THROWS_EXCEPTION(Stopped,
                                 dominantEigenvalues(shift, 10, {}, false, {source.get_token()}));
    }

    void theTransformOfAGeometricSequenceIsItsSum()
    {
        for (const int n : {2, 12, 17, 64}) {
            Vector samples;
            for (int k = 0; k < n; ++k) {
                samples.push_back(std::pow(0.9, k));
            }
            const ComplexVector found = fourierTransform(samples);
            QCOMPARE(sizeOf(found), n);
            for (int j = 0; j < n; ++j) {
                const Complex sum =
                    (1 - std::pow(0.9, n)) / (1.0 - std::polar(0.9, -2 * pi * j / n));
                CHECK_NEAR(std::abs(found[j] - sum), 0, 1e-13);
            }
        }
    }

    void theSpectrumOfAWaveHoldsItsVarianceAndNotItsMean()
    {
        constexpr int length = 64;
        constexpr double spacing = 0.25;
        Vector samples;
        for (int k = 0; k < 4 * length; ++k) {
            samples.push_back(7 + (3 * std::cos((2 * pi * 5 * k / length) + 1)));
        }
        // Hann's window spreads the variance 9/2 over three frequencies, as 1 : 4 : 1.
        Vector variances(length / 2);
        variances[4] = variances[6] = 0.75;
        variances[5] = 3;
        CHECK_NEAR(
            deviation(powerSpectrum(samples, spacing, length), scaled(variances, length * spacing)),
            0, 1e-12);
        QVERIFY(!allFinite(powerSpectrum(samples, spacing, 8 * length)));
    }

    /// From scipy.signal.welch(x - mean(x), fs=2, nperseg=8, detrend=False), which counts the
    /// frequency zero once, and not twice.
    void theSpectrumIsWelchsMeanOverOverlappingStretches()
    {
        const Vector digits = {3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4};
        CHECK_NEAR(deviation(powerSpectrum(digits, 0.5, 8),
                             {2 * 4.763838081664, 9.175615978733, 8.034465186095, 5.096816380367}),
                   0, 1e-11);
    }

    void aNumberIsWrittenToTheDigitsAsked()
    {
        QCOMPARE(numberText(pi), "3.141593");
        QCOMPARE(numberText(-1234.5678, 3), "-1.23e+03");
        QCOMPARE(numberText(0.5), "0.5");
        QCOMPARE(numberText(-0.0), "0");
        QCOMPARE(numberText(-INFINITY), "-inf");
        QCOMPARE(exactText(NAN), "nan");
    }

    void theExactTextIsShortAndReadsBack()
    {
        QCOMPARE(exactText(0.1), "0.1");
        QCOMPARE(exactText(0.1 + 0.2), "0.30000000000000004");
        std::mt19937_64 random(1);
        for (int trial = 0; trial < 1000; ++trial) {
            const auto value = std::bit_cast<double>(random());
            QVERIFY(std::isnan(value) || QByteArray(exactText(value).c_str()).toDouble() == value);
        }
    }

    void roundingKeepsOnlyTheDecimalsThatAStepNeeds()
    {
        const std::vector<std::array<double, 3>> cases = {
            {pi, 0.01, 3.14},         {-pi, -0.005, -3.142}, {1234.5, 200, 1200},
            {0.1 + 0.2, 1e-9, 0.3},   {9.996, 0.01, 10},     {0.004, 0.01, 0},
            {pi, 1e-30, pi},          {pi, 0, pi},           {pi, NAN, pi},
            {INFINITY, 0.1, INFINITY}};
        for (const auto& [value, step, rounded] : cases) {
            QVERIFY2(roundedTo(value, step) == rounded, exactText(roundedTo(value, step)).c_str());
        }
    }

    void aRangeMapsFractionsToValuesAndBack()
    {
        const Range linear{-1, 3};
        QVERIFY(linear.at(0.25) == 0 && linear.fractionOf(4) == 1.25);
        QCOMPARE(linear.derivativeAt(0.7), 4);
        const Range decades{0.1, 1000, true};
        CHECK_DIGITS(decades.at(0.5), 10, 1e-15);
        CHECK_DIGITS(decades.fractionOf(100), 0.75, 1e-15);
        CHECK_DIGITS(decades.derivativeAt(0.5), 40 * std::numbers::ln10, 1e-15);
        // The formulas alone would miss these ends by a rounding.
        for (const Range& range : {Range{0.2, 0.9}, Range{0.3, 0.7, true}}) {
            QVERIFY(range.at(0) == range.min && range.at(1) == range.max);
            QVERIFY(range.contains(range.min) && range.contains(range.max));
            QVERIFY(!range.contains(0.1) && !range.contains(1) && !range.contains(NAN));
        }
    }

    void aRangeIsValidOnlyIfItCanBeTravelled()
    {
        QVERIFY((Range{-1, 3}.isValid() && Range{1e-300, 1, true}.isValid()));
        for (const Range& range :
             {Range{1, 1}, {2, 1}, {0, 1, true}, {0, INFINITY}, {NAN, 1}, {-1e308, 1e308}}) {
            QVERIFY(!range.isValid());
        }
        const Range decade{1, 10, true};
        QCOMPARE(decade.including(5), decade);
        QCOMPARE(decade.including(20), (Range{1, 20, true}));
        QCOMPARE(decade.including(0), (Range{0, 10, false}));
    }

    void parallelWorkIsDoneOnceForEachIndex()
    {
        QVERIFY(threadCount(3) == 3 && threadCount(0) >= 1);
        for (const int threads : {0, 1, 4}) {
            for (const int count : {0, 2, 1000}) {
                std::vector<std::atomic<int>> calls(count);
                parallelFor(count, threads, [&](int i) { ++calls.at(i); });
                QCOMPARE(std::ranges::count_if(calls, [](const auto& n) { return n == 1; }), count);
            }
        }
    }

    void theCallerIsOneOfTheThreadsAndGetsTheExceptionOfAnother()
    {
        const std::thread::id caller = std::this_thread::get_id();
        std::vector<std::thread::id> workers(3);
        std::latch together(3);
        const auto work = [&](int i) {
            workers[i] = std::this_thread::get_id();
            together.arrive_and_wait();
            if (workers[i] != caller) {
                throw std::range_error("no luck");
            }
        };
        QVERIFY_THROWS_EXCEPTION(std::range_error, parallelFor(3, 3, work));
        const std::set distinct(workers.begin(), workers.end());
        QVERIFY(distinct.size() == 3 && distinct.contains(caller));
    }

    void workStartsInOrderAndEndsAtAnException()
    {
        std::vector<int> started;
        const auto work = [&](int i) {
            started.push_back(i);
            if (i == 3) {
                throw Stopped();
            }
        };
        QVERIFY_THROWS_EXCEPTION(Stopped, parallelFor(100, 1, work));
        QCOMPARE(started, (std::vector{0, 1, 2, 3}));
    }

    void progressIsReportedUntilItIsStopped()
    {
        std::stop_source source;
        Vector heard;
        const Progress progress{source.get_token(), [&](double done) { heard.push_back(done); }};
        const Progress silent = progress.silent();
        Progress().advance(0.1);
        progress.advance(0.2);
        silent.advance(0.3);
        source.request_stop();
        QVERIFY_THROWS_EXCEPTION(Stopped, progress.advance(0.4));
        QVERIFY_THROWS_EXCEPTION(Stopped, silent.throwIfStopped());
        QCOMPARE(heard, Vector{0.2});
    }
};

LUCILIA_TEST(QCoreApplication, AlgebraTest)
#include "algebra_test.moc"
