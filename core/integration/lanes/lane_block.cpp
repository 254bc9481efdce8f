#include "core/integration/lanes/lane_block.h"

#include "core/base/transformed.h"
#include "core/integration/integrator.h"
#include "core/model/structure/applicability.h"

#include <bit>

namespace lucilia {
namespace {

/// The shortest step, as a share of the run. A shorter one has only four digits, and the lanes have
/// no way across a jump.
constexpr double shortestShare = 1e-12;

/// A small whole power becomes squarings and products, which are ten times quicker.
void append(const LaneBlock::Operation& step, const Node& second,
            std::vector<LaneBlock::Operation>& program)
{
    constexpr Range exponents{2, 64};
    if (step.op != Op::Power || second.op != Op::Constant || !exponents.contains(second.value) ||
        second.value != std::floor(second.value)) {
        program.push_back(step);
        return;
    }
    const auto exponent = static_cast<unsigned>(second.value);
    const double* soFar = step.a;
    for (unsigned bit = std::bit_floor(exponent) / 2; bit > 0; bit /= 2) {
        program.push_back({Op::Multiply, step.result, soFar, soFar, step.c});
        soFar = step.result;
        if ((exponent & bit) != 0) {
            program.push_back({Op::Multiply, step.result, soFar, step.a, step.c});
        }
    }
}

} // namespace

void LaneHistory::reset(int variables, int delays)
{
    constexpr std::ptrdiff_t firstCapacity = 48;
    m_width = header + (pieceSize * variables);
    m_end = 0;
    m_records = Vector(firstCapacity * m_width, std::numeric_limits<double>::infinity());
    cursors.assign(delays, 0);
}

void LaneHistory::makeRoom()
{
    // Keep only what the delays still need, and grow if that fills over a third of the room.
    const std::ptrdiff_t unneeded = cursors.empty() ? m_end : std::ranges::min(cursors);
    std::copy(m_records.begin() + unneeded, m_records.begin() + m_end + (lookAhead * m_width),
              m_records.begin());
    m_end -= unneeded;
    std::ranges::for_each(cursors, [&](std::ptrdiff_t& cursor) { cursor -= unneeded; });
    if (3 * (m_end + (lookAhead * m_width)) > std::ssize(m_records)) {
        m_records.resize(2 * m_records.size());
    }
}

LaneBlock::LaneBlock(const Dynamics& dynamics, int observedVariable, double relativeTolerance,
                     double until)
    : variables(dynamics.model.dimension())
    , delays(dynamics.model.delays.size())
    , reached(delays.size() * laneCount)
    , firstDisturbance(dynamics.firstDisturbance)
    , observed(observedVariable)
    , tolerance(relativeTolerance)
    , leastShare(StepControl::leastShare(tolerance))
    , shortestStep(shortestShare * until)
    , tiniest(dynamics.mayUnderflow ? needsWideRange : 0)
{
    for (int i = 0; i < sizeOf(variables); ++i) {
        variables[i].isNonnegative = dynamics.model.variables[i].isNonnegative;
        variables[i].needsPiece = i == observed || dynamics.model.isDelayed(i);
        if (dynamics.model.isDelayed(i)) {
            remembered.push_back(i);
        }
    }
    compile(dynamics);
}

bool LaneBlock::suits(const Dynamics& dynamics)
{
    return applies(Analysis::VectorLanes, dynamics.model) && !dynamics.stateMarks.mayHidePulse &&
           std::ranges::none_of(dynamics.rateMarks, &TimeMark::isSwitch);
}

double LaneBlock::shortestDelay(const Model& model, const Integrator& integrator)
{
    double shortest = std::numeric_limits<double>::infinity();
    for (const lucilia::Delay& delay : model.delays) {
        shortest = std::min(shortest, integrator.valueOf(delay.length));
    }
    return shortest;
}

void LaneBlock::load(int lane, const Model& model, const Integrator& integrator)
{
    for (const auto& [node, place] : constants) {
        place[lane] = integrator.valueOf(node);
    }
    for (int i = 0; i < sizeOf(variables); ++i) {
        Variable& variable = variables[i];
        variable.value[lane] = variable.low[lane] = variable.high[lane] = integrator.state()[i];
        variable.rates[0][lane] = integrator.rates()[i];
        variable.cap[lane] = i < firstDisturbance ? integrator.caps()[i] : 0;
    }
    for (int k = 0; k < sizeOf(delays); ++k) {
        delays[k].length[lane] = integrator.valueOf(model.delays[k].length);
    }
    const Trajectory& past = integrator.trajectory();
    LaneHistory& history = histories[lane];
    history.reset(sizeOf(remembered), sizeOf(delays));
    for (int step = 0; step < past.size(); ++step) {
        double* next =
            history.append(past.start(step), 1 / past.length(step)) + LaneHistory::header;
        for (const int index : remembered) {
            next = std::ranges::copy(past.pieces(step)[index].c, next).out;
        }
    }
    time[lane] = integrator.time();
    nextLength[lane] = integrator.nextLength();
    longest[lane] =
        std::min(integrator.longestStep(), shortestDelay(model, integrator) / stepStretch);
    lastLogError[lane] = 0;
    greatestFactor[lane] = greatestStepFactor;
    disturbance[lane] = 0;
    steps[lane] = integrator.outcome().steps;
    active |= 1U << lane;
}

void LaneBlock::release(int lane)
{
    active &= ~(1U << lane);
    // An idle lane is still computed with its neighbours, and must do no harm.
    stop[lane] = time[lane] + 1;
    longest[lane] = 0;
}

Vector LaneBlock::stateOf(int lane) const
{
    return transformed(variables, [&](const Variable& variable) { return variable.value[lane]; });
}

double LaneBlock::longestDelay(int lane) const
{
    double length = 0;
    for (const Delay& delay : delays) {
        length = std::max(length, delay.length[lane]);
    }
    return length;
}

Trajectory LaneBlock::pastOf(int lane) const
{
    const std::span<const double> records = histories[lane].records();
    const double earliest = time[lane] - longestDelay(lane);
    Trajectory past(sizeOf(variables));
    for (auto record = records.begin(); record != records.end();
         record += histories[lane].width()) {
        if (const auto next = record + histories[lane].width();
            next == records.end() || *next >= earliest) {
            past.append(record[0], 1 / record[1]);
            for (int k = 0; k < sizeOf(remembered); ++k) {
                std::copy_n(
                    record + LaneHistory::header + (std::ptrdiff_t{LaneHistory::pieceSize} * k),
                    LaneHistory::pieceSize, past.pieces(past.size() - 1)[remembered[k]].c.begin());
            }
        }
    }
    return past;
}

void LaneBlock::divideDisturbance(int lane, double divisor)
{
    for (Variable& variable : std::span(variables).subspan(firstDisturbance)) {
        variable.value[lane] /= divisor;
        variable.rates[0][lane] /= divisor;
    }
    const auto first =
        LaneHistory::header +
        (LaneHistory::pieceSize *
         (std::ranges::lower_bound(remembered, firstDisturbance) - remembered.begin()));
    const std::span<double> records = histories[lane].records();
    for (std::ptrdiff_t i = 0; i < std::ssize(records); ++i) {
        records[i] /= i % histories[lane].width() >= first ? divisor : 1;
    }
}

void LaneBlock::compile(const Dynamics& dynamics)
{
    const Model& model = dynamics.model;
    const Graph& graph = model.graph;
    std::vector<double*> places(graph.size());
    std::vector<bool> isPresent(graph.size());
    for (int i = 0; i < sizeOf(variables); ++i) {
        places[model.stateInputs[i]] = variables[i].trial.data();
        isPresent[model.stateInputs[i]] = true;
    }
    std::vector<std::pair<NodeId, std::array<double*, times>>> lagPlaces;
    for (const PastTerm& term : model.pastTerms) {
        const auto slot =
            static_cast<int>(std::ranges::find(remembered, term.variable) - remembered.begin());
        Reading reading{LaneHistory::header + (LaneHistory::pieceSize * slot),
                        variables[term.variable].isNonnegative,
                        {}};
        std::ranges::generate(reading.results, [&] { return newPlace(); });
        delays[term.delay].readings.push_back(reading);
        lagPlaces.emplace_back(term.input, reading.results);
    }
    const auto placeOf = [&](NodeId node) {
        if (places[node] == nullptr) {
            constants.emplace_back(node, places[node] = newPlace());
        }
        return places[node];
    };
    std::vector<double*> scratch(graph.size());
    for (const Instruction& step : dynamics.rates) {
        isPresent[step.result] = isPresent[step.a] || isPresent[step.b] || isPresent[step.c];
        scratch[step.result] = newPlace();
    }
    for (int stage = 1; stage < sizeOf(programs); ++stage) {
        const int moment = std::min(stage, times) - 1;
        places[model.time] = stageTimes[moment].data();
        for (const auto& [input, results] : lagPlaces) {
            places[input] = results[moment];
        }
        for (const Instruction& step : dynamics.rates) {
            if (!isPresent[step.result] && stage > times) {
                continue;
            }
            // A rate is written directly into its stage, which saves a copy.
            const auto rate = std::ranges::find(model.rates, step.result) - model.rates.begin();
            places[step.result] = rate < sizeOf(variables) ? variables[rate].rates[stage].data()
                                                           : scratch[step.result];
            append(
                {step.op, places[step.result], placeOf(step.a), placeOf(step.b), placeOf(step.c)},
                graph[step.b], programs[stage]);
        }
        for (int i = 0; i < sizeOf(variables); ++i) {
            if (double* wanted = variables[i].rates[stage].data();
                placeOf(model.rates[i]) != wanted) {
                programs[stage].push_back(
                    {Op::Input, wanted, placeOf(model.rates[i]), wanted, wanted});
            }
        }
    }
}

} // namespace lucilia
