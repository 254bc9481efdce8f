#pragma once

#include "core/base/note.h"
#include "core/base/range.h"
#include "core/expression/calculus.h"
#include "core/expression/evaluator.h"
#include "core/language/syntax/formula.h"
#include "core/model/terms/past_term.h"
#include "core/numerics/linear/matrix.h"

#include <array>
#include <memory>

namespace lucilia {

/// A value for each of a model's parameters, in its order.
using Parameters = Vector;

constexpr int mostVariables = 2000;
constexpr int mostParameters = 500;
constexpr int mostDelays = 500;

struct Parameter {
    std::string name;
    std::string description;
    double value = 0;
    Range range;
    bool hasRange = false; ///< whether the text gives a range
    /// The position of a `?` that the text has for the value. The value is then a placeholder of 1.
    std::optional<Position> blank = {};
};

struct Variable {
    std::string name;
    std::string description;
    bool isNonnegative = false;
    /// The history as it is written; empty where the model gives none.
    std::string historyText = {};
    /// Whether an `initial` line gives the value at t = 0.
    bool hasInitial = false;
    /// Whether it is a stage of a `memory`, which starts from the history of the others.
    bool isMemory = false;
    /// Whether it is declared not to be a population, whatever the equations suggest.
    bool isSigned = false;
    /// False if a study says that it is not a population. Unlike a `signed` line, that does not
    /// take away its reproduction number.
    bool mayBeInferred = true;
    /// Whether it is inferred to be a population at the text's values. A run does not hold it at
    /// zero.
    bool seemsNonnegative = false;

    /// Whether it seems meant as a population, but a delayed or constant loss can make it negative.
    bool isOverdrawn = false;
    /// The history that is used if the model gives none.
    double assumedHistory = 1;

    /// Whether its sign is left undeclared.
    bool isOpen() const { return !isNonnegative && !isSigned && mayBeInferred; }
    /// Whether it starts from its `assumedHistory`.
    bool lacksStart() const { return historyText.empty() && !hasInitial && !isMemory; }
    bool isPopulation() const { return isNonnegative || seemsNonnegative; }
};

/// The ages that an integral reads, which are linear in θ, the `Graph::fraction`.
struct DelayDistribution {
    NodeId age = 0;
    std::array<NodeId, 2> ends = {}; ///< at θ = 0 and 1
    /// Whether it reaches infinitely far back, and is cut off where its kernel is lost in rounding.
    bool isEndless = false;
};

struct Delay {
    /// For a distributed delay, the greater end, or the age at which an endless kernel has faded.
    NodeId length = 0;
    std::string text;        ///< a term that has this delay, for messages
    Formula argument;        ///< the time that it reads, such as t − τ
    bool isVariable = false; ///< it depends on the time or the state
    NodeId shortest = 0;     ///< the lesser end of a distributed delay, and otherwise the length
    std::optional<DelayDistribution> distribution = {};
    bool isNeutral = false; ///< an equation reads a derivative through it

    NodeId age() const { return distribution ? distribution->age : length; }
    /// Says what is wrong with the delay if it takes these values. It may be negative by
    /// `rounding`.
    std::optional<std::string> faultAt(double least, double greatest, double rounding = 0) const;
};

/// The delay τ over which the integral of a speed g, back from now, reaches a level L. It stands in
/// the equations as one step of Newton's method from a `held` value σ:
///   τ = σ + (L − ∫ g(t − s) ds over 0 ≤ s ≤ σ) / g(t − σ).
/// Where σ = τ, the derivatives of that with σ held are those of τ itself.
struct Threshold {
    NodeId held = 0;
    NodeId length = 0;
    NodeId speed = 0;     ///< g(t)
    NodeId pastSpeed = 0; ///< g(t − σ)
    NodeId level = 0;
    NodeId atRest = 0; ///< L/g
    /// The delays that depend on σ have indices from the first up to the second. There are none if
    /// the threshold is taken over the history, for an initial value.
    std::array<int, 2> delays = {};
    std::string name;
    std::string text; ///< for messages

    bool isAtStart() const { return delays[0] == delays[1]; }
};

/// A jump of the state.
struct Event {
    enum class Kind : std::uint8_t { At, Every, When };

    Kind kind = Kind::At;
    int line = 0;
    NodeId time = 0; ///< the time of the first occurrence, unless it waits for a condition
    NodeId period = 0;
    NodeId condition = 0;
    std::map<int, NodeId> values = {}; ///< new values by variable, from the state before the jump
};

/// A zero of an expression, between two values of a variable of its own.
struct RootProblem {
    NodeId result;
    NodeId variable;
    NodeId expression;
    NodeId from;
    NodeId to;
};

/// A named expression.
struct Quantity {
    std::string name;
    std::string description;
    NodeId value = 0;
    std::string group = {}; ///< its heading in the theory; none: it is shown in the verdict
};

/// x'(t) = f(t, x(t), x(t - delay 1), …; parameters), with its histories, events and outputs.
/// It is all that the mathematics needs; `AnnotatedModel` adds what is said about it.
struct Model {
    std::vector<Variable> variables;
    std::vector<Parameter> parameters;

    Graph graph;
    NodeId time = 0;
    std::vector<NodeId> parameterInputs;
    std::vector<NodeId> stateInputs;
    std::vector<Delay> delays;       ///< each depends only on the terms of those before it
    std::vector<PastTerm> pastTerms; ///< all but the present
    std::vector<NodeId> rates;
    std::vector<Threshold> thresholds;
    std::vector<Event> events;
    /// The periods of the sinusoids and saw teeth in the time, and of the recurring events.
    std::vector<NodeId> seasons;
    std::optional<std::pair<NodeId, Position>> statedPeriod;
    std::vector<NodeId> histories;
    std::vector<NodeId> initialValues;

    std::optional<NodeId> duration;
    /// A limit on the step of any run. It comes from the study, not from the text.
    std::optional<double> longestStep;

    /// The same model with each of the study's further histories.
    std::vector<std::shared_ptr<const Model>> otherStarts;
    std::vector<Quantity> outputs; ///< functions of the state that a run reports too

    /// The variables whose reproduction number is R₀, if the text names any.
    std::vector<int> invaders;
    /// For a variable, the part of its rate that the text counts as new infections or births.
    std::map<int, NodeId> newTerms;

    std::vector<RootProblem> zeros; ///< the zeros that threshold quantities contain

    int dimension() const { return sizeOf(variables); }
    Parameters defaults() const;
    std::vector<NodeId> delayLengths() const;
    /// All that the rates read of the solution: the past terms, and then the present state.
    std::vector<PastTerm> arguments() const;
    /// What each past term becomes where the state is constant.
    InputMap atRest() const;
    /// The nodes that govern a solution: the rates, the delays, and what events read and set.
    std::vector<NodeId> laws() const;
    bool hasEvents(Event::Kind kind) const;

    /// Throws InputError if a constant delay, or the time of an event, is impossible at these
    /// parameters.
    void checkDelays(const Parameters& at) const;
    /// The parameters that have no value yet.
    std::vector<std::string> blanks() const;
    /// Throws InputError if any parameter has no value.
    void requireValues() const;
    bool isDelayed(int variable) const;
    bool hasDistributedDelay() const;
    /// Whether the text declares its populations. If not, an undeclared variable may be a
    /// population that was not recognised.
    bool declaresPopulations() const;
    /// After this, only the variables that are declared to be populations count as such.
    void inferNoPopulations();
    /// Notes on what is assumed about the start of a run where the text does not say.
    Notes notesOnHistory() const;
    /// The parameters that the delays depend on.
    std::vector<int> delayParameters() const;
    /// The first delay parameter, or else the first parameter; -1 if there is none.
    int usualFocus() const;
    /// The parameters, and the numbers written in `nodes`.
    Vector namedNumbers(std::span<const NodeId> nodes, const Parameters& at) const;

    /// What a run reports: the variables, and then the outputs.
    std::vector<Quantity> observables() const;

    /// These accept any spelling. For an unknown name they throw an InputError that lists the known
    /// ones.
    int parameterIndex(const std::string& name) const;
    int variableIndex(const std::string& name) const;
    int observableIndex(const std::string& name) const;

    /// The value of an expression in the parameters alone; NaN if it has none.
    double evaluate(NodeId node, const Parameters& at) const;
};

/// The variables that are declared nonnegative, or else all.
std::vector<int> populationsOf(const Model& model);

} // namespace lucilia
