#include "core/integration/integrator.h"
#include "core/integration/lanes/lane_block.h"
#include "core/integration/steppers/radau.h"
#include "core/simulation/sweeps/sweep.h"
#include "tests/support/support.h"

using namespace lucilia;

/// Fails unless each of two halvings of the step `h` divides `errorWith(h)` by 2^order, with the
/// order right to within `leeway`.
#define CHECK_ORDER(errorWith, h, order, leeway)                                                   \
    do {                                                                                           \
        const Vector errors = {(errorWith)(h), (errorWith)((h) / 2), (errorWith)((h) / 4)};        \
        CHECK_NEAR(std::log2(errors[0] / errors[1]), order, leeway);                               \
        CHECK_NEAR(std::log2(errors[1] / errors[2]), order, leeway);                               \
    } while (false)

namespace {

using Row = DormandPrince::Row;

/// One of Butcher's rooted trees. Weights b have its order only if b·Φ = 1/γ.
struct Tree {
    int order = 1;
    double density = 1;                  ///< γ
    Row weights = {1, 1, 1, 1, 1, 1, 1}; ///< Φ
};

double weighted(const Row& a, const Row& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// All trees up to an order, some more than once: each is a tree with another grafted on its root.
std::vector<Tree> treesUpTo(int highest)
{
    std::vector<Tree> trees(1);
    for (int order = 2; order <= highest; ++order) {
        const std::vector<Tree> smaller = trees;
        for (const Tree& stock : smaller) {
            for (const Tree& graft : smaller) {
                Tree tree{order, stock.density / stock.order * graft.density * order};
                for (std::size_t i = 0; i < DormandPrince::stages; ++i) {
                    tree.weights[i] =
                        stock.weights[i] * weighted(DormandPrince::weights[i], graft.weights);
                }
                if (stock.order + graft.order == order) {
                    trees.push_back(tree);
                }
            }
        }
    }
    return trees;
}

/// The highest order, up to six, whose conditions these weights meet at a fraction of the step.
int orderOf(const Row& weights, double fraction = 1)
{
    for (const Tree& tree : treesUpTo(6)) {
        const double exact = std::pow(fraction, tree.order) / tree.density;
        if (!(std::abs(weighted(weights, tree.weights) - exact) < 1e-14)) {
            return tree.order - 1;
        }
    }
    return 6;
}

/// The solution of a system that is nonlinear, coupled and depends on the time.
Vector exactAt(double t)
{
    return {std::exp(std::sin(t)), 1 / (2 + std::sin(t))};
}

/// That system, for a step from `t`.
StageFunction ratesFrom(double t, double h)
{
    return [=](double fraction, const Vector& y, Vector& rates) {
        const double cosine = std::cos(t + (fraction * h));
        rates = {cosine * y[0] * y[1] * (2 + std::log(y[0])), -cosine * y[1] * y[1]};
    };
}

using Method = std::function<Step(const Vector& start, double t, double h)>;

Step explicitStep(const Vector& start, double t, double h)
{
    Vector rates(2);
    ratesFrom(t, h)(0, start, rates);
    Step step(2);
    DormandPrince(2).step(start, rates, h, ratesFrom(t, h), step);
    return step;
}

Step implicitStep(const Vector& start, double t, double h)
{
    // At the middle of the step, on the exact solution.
    const Vector y = exactAt(t + (h / 2));
    const double cosine = std::cos(t + (h / 2));
    const std::vector<SparseEntry> jacobian = {
        {0, 0, cosine * (1 + y[1])}, {0, 1, cosine * y[0] / y[1]}, {1, 1, -2 * cosine * y[1]}};
    Step step(2);
    if (!Radau().step(start, h, ratesFrom(t, h), jacobian, {1e-13, 1e-13}, step)) {
        step.end = {NAN, NAN};
    }
    return step;
}

constexpr double firstTime = 1;

/// After many steps.
double globalError(const Method& method, double h)
{
    constexpr double duration = 2;
    Vector state = exactAt(firstTime);
    for (int i = 0; i * h < duration; ++i) {
        state = method(state, firstTime + (i * h), h).end;
    }
    return distance(state, exactAt(firstTime + duration));
}

Step firstStep(const Method& method, double h)
{
    return method(exactAt(firstTime), firstTime, h);
}

/// Of the dense output, at a fraction of one step.
double denseError(const Method& method, double h, double fraction)
{
    const Step step = firstStep(method, h);
    return distance({step.pieces[0](fraction), step.pieces[1](fraction)},
                    exactAt(firstTime + (fraction * h)));
}

/// One step of length 1 for y' = z y from y = 1, if it converges with this for the Jacobian.
std::optional<Step> linearStep(double z, double derivative)
{
    const auto f = [&](double, const Vector& y, Vector& rates) { rates[0] = z * y[0]; };
    Step step(1);
    return Radau().step({1}, 1, f, {{0, 0, derivative}}, {1e-12}, step) ? std::optional(step)
                                                                        : std::nullopt;
}

/// The solution is sin t, for all time and any delay. Errors die away.
const QString smooth = "tau = 1.3\nx' = cos(t) - (x - sin(t)) + (x(t - tau)^2 - sin(t - tau)^2)/2\n"
                       "history x = sin(t)";
/// The history's corner comes back at t = 1, 2, …, each time one derivative higher.
const QString kinked = "x' = -x - x(t - 1)\nhistory x = 1";

/// By the method of steps: the Laplace transform is a series in exp(-s)/(s + 1).
double kinkedSolution(double t)
{
    double x = 1;
    for (int k = 0; k < t; ++k) {
        double partialSum = 0;
        for (int j = 0; j <= k; ++j) {
            partialSum += std::pow(t - k, j) / std::tgamma(j + 1);
        }
        x += (k % 2 == 0 ? -2 : 2) * (1 - (partialSum * std::exp(k - t)));
    }
    return x;
}

/// So loose that no step is rejected, and the longest step is the step.
constexpr double looseTolerance = 1e3;
/// A forced run has at least 500 steps, so it must be this long for steps of 0.16.
constexpr double until = 80;

bool hasStepsOf(const Outcome& outcome, double h)
{
    // The first steps grow from a short one, and those before a break point or a stop are cut.
    return outcome.isDone() &&
           std::abs((static_cast<double>(outcome.steps) * h / until) - 1) < 0.05;
}

/// The greatest error at a fraction of each step. Undefined unless the steps are as asked.
double integratorError(const QString& text, const std::function<double(double)>& exact, double h,
                       double fraction)
{
    const Setup setup = setUp(text);
    const Dynamics dynamics(*setup.model);
    const Progress progress;
    Integrator integrator(dynamics, setup.values,
                          {.until = until, .tolerance = looseTolerance, .longestStep = h},
                          progress);
    double worst = 0;
    while (integrator.advance()) {
        const double time = std::lerp(integrator.stepStart(), integrator.time(), fraction);
        worst = std::max(worst, std::abs(integrator.stateAt(time)[0] - exact(time)));
    }
    return hasStepsOf(integrator.outcome(), h) ? worst : NAN;
}

/// The greatest final error in a sweep of more runs than there are lanes. Undefined unless the
/// lanes took the steps, and those were as asked. The error of the first steps, which are the
/// scalar integrator's, is long gone by then.
double laneError(double h)
{
    Model model = *setUp(smooth).model;
    model.longestStep = h;
    const SweepOptions options{{.run = {until, 0, 0, looseTolerance}}, 0, {1, 2}, laneCount + 6};
    const Dynamics dynamics(model);
    double worst = 0;
    int inLanes = 0;
    for (const auto& [tau, run] : sweep(model, model.defaults(), options)) {
        worst = std::max(worst, std::abs(run.final.at(0) - std::sin(until)));
        // A run that got no lane, or lost it, equals the scalar one to the last bit.
        const bool differs = run.final != runOnce(dynamics, {tau}, options.run, {}).final;
        inLanes += differs && hasStepsOf(run.outcome, h) ? 1 : 0;
    }
    // One or two may be equal by chance.
    return inLanes >= options.count - 2 ? worst : NAN;
}

} // namespace

/// Halving the step divides an error of order p by 2^p. The error of a single step, or within one,
/// has the order of the method plus one.
class OrderTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { useVectorTarget({}); }

    /// Hairer, Nørsett and Wanner, section II.2.
    void theTableauMeetsTheConditionsOfOrdersFiveAndFour()
    {
        for (std::size_t i = 0; i < DormandPrince::stages; ++i) {
            CHECK_NEAR(weighted(DormandPrince::weights[i], Tree().weights), DormandPrince::nodes[i],
                       1e-14);
        }
        Row embedded = {};
        std::ranges::transform(DormandPrince::weights.back(), DormandPrince::errorWeights,
                               embedded.begin(), std::minus());
        QCOMPARE(orderOf(DormandPrince::weights.back()), 5);
        QCOMPARE(orderOf(embedded), 4);
    }

    void theDenseOutputMeetsTheConditionsOfOrderFour()
    {
        // If stage i has the rate 1 in variable i alone, that variable is the stage's weight.
        constexpr int stages = DormandPrince::stages;
        int stage = 0;
        const auto f = [&](double, const Vector&, Vector& rates) {
            rates = unitVector(stages, ++stage);
        };
        Step step(stages);
        DormandPrince(stages).step(Vector(stages), unitVector(stages, 0), 1, f, step);
        for (const double fraction : {0.2, 0.5, 0.7, 1.0}) {
            Row weights = {};
            std::ranges::transform(step.pieces, weights.begin(),
                                   [&](const Quartic& piece) { return piece(fraction); });
            QCOMPARE(orderOf(weights, fraction), fraction < 1 ? 4 : 5);
        }
    }

    void dormandPrinceHasOrderFive()
    {
        CHECK_ORDER([](double h) { return globalError(explicitStep, h); }, 1. / 16, 5, 0.25);
    }

    void itsErrorEstimateAndDenseOutputHaveOrderFour()
    {
        CHECK_ORDER([](double h) { return norm(firstStep(explicitStep, h).errors); }, 0.05, 5,
                    0.15);
        CHECK_ORDER([](double h) { return denseError(explicitStep, h, 0.3); }, 0.05, 5, 0.15);
    }

    void radauHasOrderSevenAtTheEndsOfItsSteps()
    {
        CHECK_ORDER([](double h) { return globalError(implicitStep, h); }, 0.5, 7, 0.25);
    }

    void radausDenseOutputHasOrderFourAndItsErrorIsEstimated()
    {
        CHECK_ORDER([](double h) { return denseError(implicitStep, h, 0.3); }, 0.1, 5, 0.15);
        CHECK_ORDER([](double h) { return norm(firstStep(implicitStep, h).errors); }, 0.1, 5, 0.15);
        double worst = 0;
        for (int i = 1; i < 50; ++i) {
            worst = std::max(worst, denseError(implicitStep, 0.1, i / 50.0));
        }
        const double ratio = norm(firstStep(implicitStep, 0.1).errors) / worst;
        QVERIFY2(ratio > 1 && ratio < 3, QByteArray::number(ratio));
    }

    /// By the (3, 4) Padé approximant of exp z, which tends to -4/z (Hairer and Wanner, IV.5).
    void radauDampsAStiffComponent()
    {
        for (const double z : {1.0, -1.0, -10.0, -1e3, -1e6}) {
            const double pade = (840 + (z * (360 + (z * (60 + (4 * z)))))) /
                                (840 + (z * (-480 + (z * (120 + (z * (z - 16)))))));
            CHECK_NEAR(linearStep(z, z).value().end[0], pade, 1e-13);
        }
    }

    void radauSaysWhenNewtonsMethodFails()
    {
        QVERIFY(!linearStep(-1e3, 0));
        QVERIFY(!linearStep(NAN, -1));
    }

    void theIntegratorHasOrderFiveAtAndBetweenItsSteps()
    {
        for (const double fraction : {1.0, 0.4}) {
            const auto errorWith = [&](double h) {
                return integratorError(smooth, [](double t) { return std::sin(t); }, h, fraction);
            };
            CHECK_ORDER(errorWith, 0.16, 5, 0.25);
        }
    }

    void theIntegratorKeepsItsOrderAcrossBreakPoints()
    {
        const auto errorWith = [](double h) {
            return integratorError(kinked, kinkedSolution, h, 1);
        };
        // No multiple of these steps is the delay.
        CHECK_ORDER(errorWith, 0.07, 5, 0.25);
    }

    void theLanesHaveOrderFive_data()
    {
        QTest::addColumn<int>("unused");
        QVERIFY(!vectorTargets().empty());
        for (const std::string& target : vectorTargets()) {
            QTest::newRow(target.c_str()) << 0;
        }
    }

    void theLanesHaveOrderFive()
    {
        useVectorTarget(QTest::currentDataTag());
        CHECK_ORDER(laneError, 0.16, 5, 0.25);
    }
};

LUCILIA_TEST(QCoreApplication, OrderTest)
#include "order_test.moc"
