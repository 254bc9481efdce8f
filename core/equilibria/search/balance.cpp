#include "core/equilibria/search/balance.h"

#include "core/equilibria/faces.h"
#include "core/expression/calculus.h"
#include "core/numerics/linear/linear_algebra.h"
#include "core/numerics/optimisation/newton.h"

#include <numeric>

namespace lucilia {
namespace {

/// Of the Jacobian by the `inputs` of rows that each read two nodes of a tape.
std::vector<ColumnGroup> groupsOf(const Tape& tape, int nodes, const std::vector<NodeId>& inputs,
                                  const std::vector<std::array<NodeId, 2>>& rows)
{
    // With fewer columns nothing is gained. What an integral reads is not on the tape.
    constexpr int fewestColumns = 8;
    const bool isFull =
        sizeOf(inputs) < fewestColumns ||
        std::ranges::any_of(tape, [](const Instruction& step) { return step.op >= Op::Integral; });
    std::vector<ColumnGroup> groups;
    std::vector<char> moves;
    for (int column = 0; column < sizeOf(inputs); ++column) {
        std::vector<int> own(rows.size());
        std::iota(own.begin(), own.end(), 0);
        if (!isFull) {
            moves.assign(nodes, 0);
            moves[inputs[column]] = 1;
            for (const Instruction& step : tape) {
                moves[step.result] =
                    static_cast<char>(moves[step.a] | moves[step.b] | moves[step.c]);
            }
            std::erase_if(own,
                          [&](int row) { return moves[rows[row][0]] + moves[rows[row][1]] == 0; });
        }
        const auto withRoom = std::ranges::find_if(groups, [&](const ColumnGroup& group) {
            return std::ranges::all_of(own, [&](int row) { return group.columnOfRow[row] < 0; });
        });
        ColumnGroup& group =
            withRoom != groups.end()
                ? *withRoom
                : groups.emplace_back(ColumnGroup{{}, std::vector(rows.size(), -1)});
        group.columns.push_back(column);
        std::ranges::for_each(own, [&](int row) { group.columnOfRow[row] = column; });
    }
    return groups;
}

} // namespace

GainLossBalance::GainLossBalance(const Model& model, const Progress& progress)
    : m_model(model)
    , m_progress(progress.silent())
    , m_values(compile())
{
}

Graph GainLossBalance::compile()
{
    Graph graph = m_model.graph;

    std::vector<NodeId> outputs;
    for (const auto& [gain, loss] :
         signedParts(graph, substitute(graph, m_model.rates, m_model.atRest()))) {
        m_gains.push_back(outputs.emplace_back(gain));
        m_losses.push_back(outputs.emplace_back(loss));
    }
    m_wholeTape = record(graph, outputs);
    m_stateTape = record(graph, outputs, OnState);
    return graph;
}

Vector GainLossBalance::imbalances(const Vector& state, const std::vector<int>& free)
{
    // Measured, for a logarithm and its share of a step.
    constexpr double perVariable = 4e-8;
    m_progress.spend((perVariable * sizeOf(free)) + m_values.takeWork());
    m_values.set(m_model.stateInputs, state);
    m_values.run(m_stateTape);
    Vector ratios;
    ratios.reserve(free.size());
    for (const int i : free) {
        ratios.push_back(std::log(m_values[m_gains[i]] / m_values[m_losses[i]]));
    }
    return ratios;
}

Vector GainLossBalance::startOf(int attempt, Vector sizes, const Parameters& at) const
{
    // A rate per capita is flat but for the sizes that the model names, such as a capacity.
    if (attempt == 1 || attempt == 2) {
        Vector named = m_model.namedNumbers(m_model.rates, at);
        named.push_back(1);

        std::erase_if(named, [](double value) { return !(value > 0); });
        const auto [least, greatest] = std::ranges::minmax(named);
        std::ranges::fill(sizes, attempt == 1 ? greatest : least);
    }
    // In e-folds. Later attempts scatter the variables over about two or four decades each way, and
    // move them together by up to eight. Wider starts reach more, and converge less often.
    constexpr double nearSpread = 1;
    constexpr double middleSpread = 4;
    constexpr double wideSpread = 9;
    constexpr double commonShift = 18;
    // In radians; any that is no simple fraction of a turn.
    constexpr double stride = 2.3;
    // The history's sizes are often right, and deserve more than one try.
    constexpr int nearAttempts = 3;
    return attempt < nearAttempts
               ? genericState(sizes, attempt, nearSpread)
               : scaled(genericState(sizes, attempt, attempt % 2 == 0 ? wideSpread : middleSpread),
                        std::exp(commonShift * std::sin(stride * attempt)));
}

std::optional<Vector> GainLossBalance::find(const std::vector<int>& free, const Vector& sizes,
                                            int attempt, const Parameters& at)
{
    return findFrom(free, startOf(attempt, sizes, at), at);
}

void GainLossBalance::moveTo(const Parameters& at)
{
    m_values.set(m_model.parameterInputs, at);
    m_values.run(m_wholeTape);
}

/// The damped fixed-point iteration x ← x √(gains/losses), on all variables at once.
std::optional<Vector> GainLossBalance::relax(const std::vector<int>& free, const Vector& sizes,
                                             int high, const Parameters& at)
{
    // In e-folds: beyond any threshold near the sizes, and enough sweeps to come back from there.
    constexpr double lead = 30;
    constexpr double longestMove = 25;
    constexpr int sweeps = 50;
    // First the high one alone may rise, if its size was a poor guess. Then it is held while the
    // others settle. In a loop of switches all then moves one way, to the outermost state.
    constexpr int risingSweeps = 5;
    constexpr int heldSweeps = 22;
    moveTo(at);
    Vector state(sizes.size());
    for (const int i : free) {
        state[i] = sizes[i] * std::exp(i == high ? lead : -lead);
    }
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        // Well above its own level, by a third of its first lead, so that it comes down on a state
        // from outside.
        state[high] *= sweep == risingSweeps ? std::exp(lead / 3) : 1;
        const Vector excess = imbalances(state, free);
        for (int k = 0; k < sizeOf(free); ++k) {
            // Half the way, so that a negative feedback does not overshoot for ever.
            const double move = std::clamp(excess[k] / 2, -longestMove, longestMove);
            const bool isHeld = sweep < risingSweeps ? free[k] != high || move < 0
                                                     : sweep < heldSweeps && free[k] == high;
            state[free[k]] *= isHeld || std::isnan(move) ? 1 : std::exp(move);
        }
    }
    return findFrom(free, state, at);
}

std::optional<Vector> GainLossBalance::findFrom(const std::vector<int>& free, const Vector& start,
                                                const Parameters& at)
{
    // In e-folds, as are the next three. The result is only a start for the exact equations.
    constexpr double closeEnough = 1e-3;
    // Of forward differences: derivatives to five digits, which is ample for a result to three.
    constexpr double difference = 1e-5;
    // Some 35 decades from the start, a variable is taken to be running off to zero or infinity.
    constexpr double furthest = 80;
    // Where a rate saturates its logarithm is flat, and a full step would overshoot.
    constexpr double longestStep = 6;
    // Enough to go as far as `furthest`, and ten more to converge.
    constexpr int mostSteps = 25;
    moveTo(at);

    const int m = sizeOf(free);
    const auto stateOf = [&](const Vector& y) {
        Vector state(start.size());
        for (int k = 0; k < m; ++k) {
            state[free[k]] = start[free[k]] * std::exp(y[k]);
        }
        return state;
    };
    std::vector<NodeId> inputs;
    std::vector<std::array<NodeId, 2>> rows;
    for (const int i : free) {
        inputs.push_back(m_model.stateInputs[i]);
        rows.push_back({m_gains[i], m_losses[i]});
    }
    std::vector<ColumnGroup>& groups = m_groups[free];
    SparseMatrix jacobian{m, m};
    const auto stepAt = [&](const Vector& y) -> std::optional<Vector> {
        const Vector state = stateOf(y);
        const Vector here = imbalances(state, free);
        if (!allFinite(here) || maxNorm(y) > furthest) {
            return std::nullopt;
        }
        if (maxNorm(here) < closeEnough) {
            return Vector(m);
        }
        jacobian.entries.clear();
        Matrix rightSide(m, 1);
        std::ranges::transform(here, rightSide.entries().begin(), std::negate());
        if (groups.empty()) {
            groups = groupsOf(m_stateTape, m_values.size(), inputs, rows);
        }
        for (const auto& [columns, columnOfRow] : groups) {
            Vector moved = state;
            std::ranges::for_each(columns, [&](int k) { moved[free[k]] *= 1 + difference; });
            const Vector beside = imbalances(moved, free);
            for (int row = 0; row < m; ++row) {
                if (columnOfRow[row] >= 0 && beside[row] != here[row]) {
                    jacobian.entries.push_back(
                        {row, columnOfRow[row], (beside[row] - here[row]) / difference});
                }
            }
        }
        return jacobian.isFinite() ? std::optional(solve(jacobian, rightSide, m_solver).column(0))
                                   : std::nullopt;
    };
    const std::optional<Vector> y =
        newton(stepAt, Vector(m), {.mostSteps = mostSteps, .longestStep = longestStep});
    // Where the equations contradict each other, the steps end at a compromise.
    return y && maxNorm(imbalances(stateOf(*y), free)) < closeEnough ? std::optional(stateOf(*y))
                                                                     : std::nullopt;
}

int GainLossBalance::signOfAllTerms(int variable, const Vector& state, const Parameters& at)
{
    moveTo(at);
    const double excess = imbalances(state, {variable})[0];
    return !std::isinf(excess) ? 0 : excess > 0 ? 1 : -1;
}

} // namespace lucilia
