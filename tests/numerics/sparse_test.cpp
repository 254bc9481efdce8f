#include "core/numerics/geometry/digraph.h"
#include "core/numerics/linear/arnoldi.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/linear/sparse_solver.h"
#include "tests/support/support.h"

#include <random>

using namespace lucilia;

namespace {

using ComplexEntries = std::vector<BasicSparseEntry<Complex>>;

template <typename Number>
std::vector<Number> product(const std::vector<BasicSparseEntry<Number>>& entries,
                            const std::vector<Number>& x, bool isTransposed = false)
{
    std::vector<Number> result(x.size());
    for (const auto& [i, j, amount] : entries) {
        result[isTransposed ? j : i] += amount * x[isTransposed ? i : j];
    }
    return result;
}

/// Second differences around a ring, with `shift` on the diagonal, and rows of zeros below.
Matrix ringMatrix(int size, double shift, int moreRows = 0)
{
    Matrix a(size + moreRows, size);
    for (int i = 0; i < size; ++i) {
        a(i, i) = 2 + shift;
        a(i, (i + 1) % size) = a((i + 1) % size, i) = -1;
    }
    return a;
}

} // namespace

class SparseTest : public QObject {
    Q_OBJECT

private slots:
    /// Against Eigen's dense factors. The amounts change wildly, so that old pivots must be given
    /// up.
    void theDeterminantsGradientIsTheInverse()
    {
        std::mt19937 random(5);
        std::normal_distribution normal;
        for (const int size : {9, 14, 40}) {
            ComplexEntries entries;
            std::vector<int> pivots;
            for (int i = 0; i < size; ++i) {
                entries.insert(entries.end(), {{i, i}, {i, (i + 1) % size}, {i, i}});
                entries.push_back({static_cast<int>(random() % size), i});
                pivots.push_back((i + 1) % size);
            }
            BasicSparseSolver<Complex> solver;
            solver.expectPivots(size == 14 ? pivots : std::vector<int>());
            for (int round = 0; round < 30; ++round) {
                ComplexMatrix inverse(size, size);
                for (auto& [i, j, amount] : entries) {
                    amount = std::polar(std::exp(3 * normal(random)), 3 * normal(random));
                    inverse(i, j) += amount;
                }
                QVERIFY(solver.factorise(size, entries));
                CHECK_NEAR(std::abs(solver.phase() - invert(inverse)), 0, 1e-8);
                const ComplexVector gradient = solver.logDeterminantGradient();
                const double greatest = std::abs(
                    std::ranges::max(inverse.entries(), {}, [](Complex z) { return std::abs(z); }));
                for (std::size_t k = 0; k < entries.size(); ++k) {
                    CHECK_NEAR(std::abs(gradient[k] - inverse(entries[k].j, entries[k].i)), 0,
                               1e-8 * greatest);
                }
                ComplexVector x(size);
                x[3] = 1;
                CHECK_NEAR(std::abs(solver.solve(product(entries, x))[3] - 1.0), 0, 1e-7);
                CHECK_NEAR(std::abs(solver.solveTransposed(product(entries, x, true))[3] - 1.0), 0,
                           1e-7);
            }
        }
    }

    void costlyFactorsServeTheMatricesThatFollow()
    {
        constexpr int size = 240;
        std::mt19937 random(2);
        std::normal_distribution normal;
        std::vector<SparseEntry> entries;
        for (int k = 0; k < size * size; ++k) {
            entries.push_back(
                {k / size, k % size, normal(random) + (k % (size + 1) == 0 ? 40 : 0)});
        }
        const Vector x = arbitraryVector(size);
        SparseSolver solver;
        QVERIFY(solver.update(size, entries));
        const double ofFactors = solver.work();
        // A small change is iterated away, and a large one is factorised.
        for (const double change : {1e-3, 30.0}) {
            std::ranges::for_each(entries, [&](auto& e) { e.amount += change * normal(random); });
            const double before = solver.work();
            QVERIFY(solver.update(size, entries));
            CHECK_NEAR(distance(solver.solve(product(entries, x)), x), 0, 1e-8 * norm(x));
            QCOMPARE(solver.work() - before < ofFactors, change < 1);
        }
        std::ranges::for_each(entries, [](auto& e) { e.amount = e.i == 0 ? 0 : e.amount; });
        // Nothing solves this, and what comes instead must not pass for a solution.
        QVERIFY(!solver.update(size, entries) || !(norm(solver.solve(x)) < 1e10));
    }

    void gmresNeedsAnIterationForEachDistinctEigenvalue()
    {
        int products = 0;
        const auto map = [&](Vector x) {
            ++products;
            for (int i = 0; i < sizeOf(x); ++i) {
                x[i] *= 1 + (i % 3);
            }
            return x;
        };
        const Vector x = arbitraryVector(60);
        const Vector side = map(x);
        products = 0;
        CHECK_NEAR(distance(gmres(map, side, {}, 1e-12, 30).value(), x), 0, 1e-11);
        QCOMPARE(std::exchange(products, 0), 3);
        CHECK_NEAR(distance(gmres(map, side, scaled(x, -7), 1e-12, 30).value(), x), 0, 1e-11);
        QCOMPARE(products, 1);
        QVERIFY(!gmres(map, side, {}, 1e-12, 2));
    }

    void aLargeSparseSystemIsSolvedLikeADenseOne()
    {
        constexpr int size = 80;
        Matrix ones(size + 1, 1);
        std::ranges::fill(ones.entries(), 1);
        Matrix square(size, 1);
        std::ranges::fill(square.entries(), 1);
        CHECK_NEAR(deviation(solve(ringMatrix(size, 0.5), square).column(0), Vector(size, 2)), 0,
                   1e-12);
        QVERIFY(nullSpace(ringMatrix(size, 0.5), 1e-9).empty());

        // Without the shift the constants are lost, and the shortest solution has none.
        QCOMPARE(sizeOf(nullSpace(ringMatrix(size, 0), 1e-9)), 1);
        QCOMPARE(sizeOf(nullSpace(ringMatrix(size, 1e-11), 1e-9)), 1);

        // A last row fixes the total. The others ask for what cannot be, and are met half way.
        Matrix tall = ringMatrix(size, 0, 1);
        for (int i = 0; i < size; ++i) {
            tall(size, i) = 1;
        }
        CHECK_NEAR(deviation(solve(tall, ones).column(0), Vector(size, 1.0 / size)), 0, 1e-9);
    }

    void loopsThatFeedEachOtherOneWayAreApart()
    {
        const Digraph graph = {{2}, {3, 4}, {0, 1}, {1}, {}};
        QCOMPARE(stronglyConnectedParts(graph), Digraph({{0, 2}, {1, 3}, {4}}));
        QCOMPARE(reachedFrom(graph, {3}), std::vector({false, true, false, true, true}));
    }

    void arnoldiFindsEveryCopyOfAMultipleEigenvalue()
    {
        const Vector leading = {1.5, 1.5, 1.5, -1.2, -1.2, 1.1};
        const auto map = [&](Vector x) {
            for (int i = 0; i < sizeOf(x); ++i) {
                x[i] *= i < sizeOf(leading) ? leading[i] : std::pow(0.7, i);
            }
            return x;
        };
        for (const int power : {1, 5}) {
            Vector found;
            for (const Complex z :
                 dominantEigenvalues(map, 200, {.power = power, .mayRepeat = true}, false, {})
                     .values) {
                found.push_back(z.real());
            }
            CHECK_NEAR(deviation(found, leading), 0, 1e-9);
        }
    }
};

LUCILIA_TEST(QCoreApplication, SparseTest)
#include "sparse_test.moc"
