#include "core/analysis/verdict/theory.h"

#include "core/analysis/verdict/verdict.h"
#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/bifurcation/criterion.h"
#include "core/bifurcation/line/switches.h"
#include "core/model/calculator.h"
#include "core/model/structure/applicability.h"

#include <numbers>

namespace lucilia {
namespace {

using std::to_string;

class Writer {
public:
    Writer(const Setup& setup, const Progress& progress, Theory& theory)
        : m_setup(setup)
        , m_model(*setup.model)
        , m_progress(progress.silent())
        , m_statements(theory.statements)
        , m_notes(theory.notes)
    {
    }

    void run()
    {
        if (const std::optional<Criterion> now = criterionAt(m_setup.values)) {
            writeEquation(*now);
        }
        const std::vector<int> delays = m_model.delayParameters();
        if (delays.size() == 1) {
            writeWithoutDelay(delays[0]);
            writeHopfPoints(delays[0]);
        }
    }

private:
    std::optional<Criterion> criterionAt(const Parameters& at) const
    {
        SteadyProblem problem(m_model, ParameterSlice::point(at), m_progress);
        return lucilia::criterionAt(problem, at, m_progress);
    }

    std::optional<Criterion> criterionWith(int parameter, double value) const
    {
        Parameters at = m_setup.values;
        at[parameter] = value;
        return criterionAt(at);
    }

    void add(const std::string& name, double value, const std::string& description)
    {
        m_statements.push_back({m_heading, name, Formula::symbol(name), value, description});
    }

    void writeEquation(const Criterion& criterion)
    {
        m_heading = "Characteristic equation P(λ) + Q(λ) exp(−λτ) = 0";
        const int degree = sizeOf(criterion.p) - 1;
        for (const auto& [letter, polynomial, meaning] :
             {std::tuple("P", &criterion.p, "in P, of λ to the power "),
              {"Q", &criterion.q, "in Q, of λ to the power "},
              {"h", &criterion.h, "in h(x) = |P|² − |Q|², of x = ω² to the power "}}) {
            for (int power = degree - 1; power >= 0; --power) {
                add(letter + to_string(power), (*polynomial)[power], meaning + to_string(power));
            }
        }
        for (int i = 0; i < sizeOf(criterion.frequencies); ++i) {
            const std::string index = "_" + std::string(1, static_cast<char>('a' + (i % 26)));
            add("omega" + index, criterion.frequencies[i].omega, "a frequency at which h = 0");
            add("theta" + index, criterion.frequencies[i].theta,
                "its phase: roots cross where ωτ = θ + 2πn");
            add("S" + index, criterion.s(i, 0), "Beretta and Kuang's S₀ = τ − θ/ω");
            add("D" + index, criterion.frequencies[i].derivative,
                "∂h/∂x; its sign times that of S′ is the direction of crossing");
        }
    }

    void writeWithoutDelay(int delay)
    {
        const std::optional<Criterion> criterion = criterionWith(delay, 0);
        if (!criterion || criterion->tau != 0) {
            return;
        }
        m_heading = "Routh–Hurwitz at " + symbolText(m_model.parameters[delay].name) + " = 0";
        const Vector determinants = hurwitzDeterminants(plus(criterion->p, 1, criterion->q));
        for (int i = 0; i < sizeOf(determinants); ++i) {
            add("Delta" + to_string(i + 1), determinants[i], "Hurwitz determinant of P + Q");
        }
        m_statements.push_back({m_heading, "Routh-Hurwitz", Formula::words("all positive"),
                                std::ranges::all_of(determinants, [](double d) { return d > 0; }),
                                "the equilibrium is stable without the delay"});
    }

    void writeHopfPoints(int delay)
    {
        constexpr int mostListed = 20;
        const std::string name = m_model.parameters[delay].name;
        m_heading = "Hopf points along " + symbolText(name);
        Switches found =
            findSwitches(m_model, m_setup.values, delay, m_setup.ranges[delay],
                         {.mostUnstable = mostListed, .withCoefficients = false}, m_progress);
        m_notes.add(found.notes);
        std::vector<Bifurcation>& points = found.points;
        std::erase_if(
            points, [](const Bifurcation& point) { return point.type != Bifurcation::Type::Hopf; });
        points.resize(std::min<std::size_t>(points.size(), 2UL * mostListed));
        const auto nameOf = [&](std::ptrdiff_t i) { return name + "_" + to_string(i); };
        for (int i = 0; i < sizeOf(points); ++i) {
            const Bifurcation& point = points[i];
            std::string text = "transversality d Re λ/d" + symbolText(name) + " = " +
                               numberText(point.velocity.real(), 5) + "; period " +
                               numberText(2 * std::numbers::pi / point.omega, 6);
            const std::optional<Criterion> there = criterionWith(delay, point.value);
            if (there && there->scalar && there->scalar->a <= 0 && there->scalar->b < 0) {
                // Shu, Wang and Wu, Theorem 3.6.
                const int n = point.otherUnstable / 2;
                text += ", between " + numberText(2 * there->tau / ((2 * n) + 1), 5) + " and " +
                        numberText(4 * there->tau / ((4 * n) + 1), 5);
                const auto isPartner = [&](const Bifurcation& other) {
                    return other.otherUnstable == point.otherUnstable &&
                           other.direction != point.direction;
                };
                if (std::ranges::count_if(points, isPartner) == 1) {
                    text += "; paired with " +
                            symbolText(
                                nameOf(std::ranges::find_if(points, isPartner) - points.begin()));
                }
            }
            add(nameOf(i), point.value, text);
        }
    }

    const Setup& m_setup;
    const Model& m_model;
    Progress m_progress;
    std::vector<Statement>& m_statements;
    Notes& m_notes;
    std::string m_heading;
};

} // namespace

std::vector<Statement> theoremsOf(const Setup& setup)
{
    Calculator valueOf(*setup.model, setup.values);
    std::vector<Statement> statements;
    if (setup.model->hasBorrowedTheory()) {
        return {{"Theorems", "all", Formula::words("all"), false,
                 "they, and the thresholds, were stated for other equations"}};
    }
    for (const Theorem& theorem : setup.model->theorems) {
        const double condition = valueOf(theorem.condition);
        statements.push_back({"Theorems", theorem.name, Formula::words(theorem.name),
                              condition != 0 && !std::isnan(condition), theorem.conclusion});
    }
    return statements;
}

Theory theoryOf(const Setup& setup, const Progress& progress)
{
    Calculator valueOf(*setup.model, setup.values);
    Theory theory{theoremsOf(setup), contradictionsAt(setup, progress)};
    std::vector<Statement>& statements = theory.statements;
    std::ranges::stable_partition(
        statements, [](const Statement& theorem) { return std::get<bool>(theorem.value); });
    for (const Quantity& quantity : setup.model->shown) {
        progress.throwIfStopped();
        statements.push_back({quantity.group.empty() ? "Thresholds" : quantity.group, quantity.name,
                              Formula::symbol(quantity.name), valueOf(quantity.value),
                              quantity.description});
    }
    if (applies(Analysis::Equilibria, *setup.model,
                {setup.values, setup.model->delayParameters()})) {
        if (!progress.attempt([&] { Writer(setup, progress, theory).run(); })) {
            theory.notes.add(cutShort("the analysis of the characteristic equation"));
        }
    }
    return theory;
}

} // namespace lucilia
