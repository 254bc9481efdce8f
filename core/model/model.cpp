#include "core/model/model.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/model/calculator.h"

namespace lucilia {
namespace {

template <typename Item>
int indexOf(const std::vector<Item>& items, const std::string& name, const std::string& kind)
{
    std::vector<std::string> names;
    for (const Item& item : items) {
        if (item.name == name || canonicalName(item.name) == canonicalName(name)) {
            return sizeOf(names);
        }
        names.push_back(item.name);
    }
    std::string fix = suggestion(name, names);
    if (fix.empty()) {
        fix = names.empty() ? "It has none." : "It has " + joined(names) + ".";
    }
    throw InputError("the model has no " + kind + " " + inQuotes(name), {}, fix);
}

} // namespace

std::optional<std::string> Delay::faultAt(double least, double greatest, double rounding) const
{
    if (!std::isfinite(greatest) || std::isnan(least)) {
        return distribution && distribution->isEndless ? "the kernel of " + text + " does not decay"
                                                       : "the delay in " + text + " is undefined";
    }
    if (least < -rounding) {
        return distribution
                   ? "a limit of " + text + " lies in the future, by " + numberText(-least, 3)
                   : "the delay in " + text + " is negative (" + numberText(least, 3) + ")";
    }
    return std::nullopt;
}

Parameters Model::defaults() const
{
    Parameters values;
    for (const Parameter& parameter : parameters) {
        values.push_back(parameter.value);
    }
    return values;
}

std::vector<NodeId> Model::delayLengths() const
{
    std::vector<NodeId> lengths;
    lengths.reserve(delays.size());
    for (const Delay& delay : delays) {
        lengths.push_back(delay.length);
    }
    return lengths;
}

std::vector<PastTerm> Model::arguments() const
{
    std::vector<PastTerm> all = pastTerms;
    for (int i = 0; i < dimension(); ++i) {
        all.push_back({PastTerm::Kind::Present, i, stateInputs[i]});
    }
    return all;
}

InputMap Model::atRest() const
{
    InputMap constant;
    for (const PastTerm& term : pastTerms) {
        constant[term.input] = term.atRest(stateInputs[term.variable]);
    }
    for (const Threshold& threshold : thresholds) {
        constant[threshold.held] = threshold.atRest;
    }
    return constant;
}

std::vector<NodeId> Model::laws() const
{
    std::vector<NodeId> nodes = delayLengths();
    nodes.insert(nodes.end(), rates.begin(), rates.end());
    for (const Event& event : events) {
        nodes.push_back(event.condition);
        std::ranges::for_each(event.values, [&](const auto& set) { nodes.push_back(set.second); });
    }
    return nodes;
}

bool Model::hasEvents(Event::Kind kind) const
{
    return std::ranges::count(events, kind, &Event::kind) > 0;
}

void Model::checkDelays(const Parameters& at) const
{
    Calculator value(*this, at);
    for (const Delay& delay : delays) {
        if (const auto fault = delay.isVariable
                                   ? std::nullopt
                                   : delay.faultAt(value(delay.shortest), value(delay.length))) {
            throw InputError(*fault);
        }
    }
    for (const Event& event : events) {
        if (event.kind == Event::Kind::Every && !(value(event.period) > 0)) {
            throw InputError("the time between these events is not positive", {event.line});
        }
        if (!std::isfinite(value(event.time) + value(event.period))) {
            throw InputError("the time of this event is undefined", {event.line});
        }
    }
}

std::vector<std::string> Model::blanks() const
{
    std::vector<std::string> names;
    for (const Parameter& parameter : parameters) {
        if (parameter.blank) {
            names.push_back(parameter.name);
        }
    }
    return names;
}

void Model::requireValues() const
{
    if (std::vector<std::string> names = blanks(); !names.empty()) {
        std::ranges::transform(names, names.begin(), symbolText);
        throw InputError("there is no value yet for " + joined(names));
    }
}

bool Model::hasDistributedDelay() const
{
    return std::ranges::any_of(delays,
                               [](const Delay& each) { return each.distribution.has_value(); });
}

bool Model::isDelayed(int variable) const
{
    return std::ranges::find(pastTerms, variable, &PastTerm::variable) != pastTerms.end();
}

void Model::inferNoPopulations()
{
    for (Variable& variable : variables) {
        variable.mayBeInferred = false;
    }
}

bool Model::declaresPopulations() const
{
    return std::ranges::any_of(variables, [](const Variable& variable) {
        return variable.isNonnegative && !variable.seemsNonnegative;
    });
}

Notes Model::notesOnHistory() const
{
    std::map<double, Note::Place> places;
    for (const Variable& variable : variables) {
        if (variable.lacksStart()) {
            places[variable.assumedHistory].variables.push_back(variable.name);
        }
    }
    Notes all;
    for (const auto& [value, place] : places) {
        all.add(
            {Note::Kind::Assumption,
             "the model gives no history for {names}, so {it is|each is} " + numberText(value, 3),
             place});
    }
    return all;
}

std::vector<int> Model::delayParameters() const
{
    const std::vector<NodeId> used = graph.ancestry(delayLengths());
    std::vector<int> found;
    for (int i = 0; i < sizeOf(parameters); ++i) {
        if (std::ranges::binary_search(used, parameterInputs[i])) {
            found.push_back(i);
        }
    }
    return found;
}

int Model::usualFocus() const
{
    const std::vector<int> found = delayParameters();
    return !found.empty() ? found.front() : parameters.empty() ? -1 : 0;
}

Vector Model::namedNumbers(std::span<const NodeId> nodes, const Parameters& at) const
{
    Vector named = at;
    for (const NodeId id : graph.ancestry(nodes)) {
        if (graph[id].op == Op::Constant) {
            named.push_back(graph[id].value);
        }
    }
    return named;
}

int Model::parameterIndex(const std::string& name) const
{
    // A paper's d_1 may have become d1, or the other way round.
    const auto isAlike = [printed = symbolText(name)](const Parameter& parameter) {
        return symbolText(parameter.name) == printed;
    };
    try {
        return indexOf(parameters, name, "parameter");
    } catch (const InputError&) {
        if (std::ranges::count_if(parameters, isAlike) != 1) {
            throw;
        }
    }
    return static_cast<int>(std::ranges::find_if(parameters, isAlike) - parameters.begin());
}

int Model::variableIndex(const std::string& name) const
{
    return indexOf(variables, name, "variable");
}

std::vector<Quantity> Model::observables() const
{
    std::vector<Quantity> all;
    all.reserve(variables.size() + outputs.size());
    for (int i = 0; i < dimension(); ++i) {
        all.push_back({variables[i].name, variables[i].description, stateInputs[i]});
    }
    all.insert(all.end(), outputs.begin(), outputs.end());
    return all;
}

int Model::observableIndex(const std::string& name) const
{
    return indexOf(observables(), name, outputs.empty() ? "variable" : "variable or output");
}

double Model::evaluate(NodeId node, const Parameters& at) const
{
    return Calculator(*this, at)(node);
}

std::vector<int> populationsOf(const Model& model)
{
    const bool hasDeclared = model.declaresPopulations();
    std::vector<int> populations;
    for (int i = 0; i < model.dimension(); ++i) {
        if (model.variables[i].isNonnegative || !hasDeclared) {
            populations.push_back(i);
        }
    }
    return populations;
}

} // namespace lucilia
