#include "core/import/xppaut/events.h"

#include "core/base/names.h"

#include <algorithm>
#include <sstream>

namespace lucilia::ode {
namespace {

using Kind = Statement::Kind;

struct Parts {
    std::string condition;
    std::vector<std::pair<std::string, std::string>> assignments = {};
};

Parts partsOf(const Statement& event)
{
    const std::string& text = event.value;
    const auto fail = [&] {
        throw InputError("this 'global' cannot be read", {event.line, 0},
                         "Its form is: global 1 x-1 {x=0;y=y+1}");
    };
    const auto open = text.rfind('{');
    const auto close = text.rfind('}');
    if (open == std::string::npos || close == std::string::npos || close < open ||
        !isOneOf(event.name[0], "+-01")) {
        fail();
    }
    Parts parts{text.substr(0, open)};
    // The condition may have braces too.
    std::erase_if(parts.condition, [](char c) { return isOneOf(c, "{} \t"); });
    std::istringstream list(text.substr(open + 1, close - open - 1));
    for (std::string item; std::getline(list, item, ';');) {
        if (const auto equals = item.find('='); equals != std::string::npos) {
            parts.assignments.emplace_back(lowerCase(trimmed(item.substr(0, equals))),
                                           item.substr(equals + 1));
        } else if (!trimmed(item).empty()) {
            fail();
        }
    }
    if (parts.condition.empty()) {
        fail();
    }
    return parts;
}

/// Substitutes an event's earlier assignments into a formula. XPPAUT sets the variables one after
/// another, whereas the model language sets them together.
std::string withEarlier(const std::string& formula, const std::map<std::string, std::string>& set,
                        int line)
{
    // Each assignment may double the length of the next.
    constexpr std::size_t longest = 20'000;
    const std::vector<Token> tokens = tokensOf(formula);
    std::string text;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const auto known = set.find(lowerCase(tokens[i].text));
        const bool isDelayed = i >= 2 && lowerCase(tokens[i - 2].text) == "delay";
        text += known != set.end() && !isDelayed ? "(" + known->second + ")" : tokens[i].text;
        if (text.size() > longest) {
            throw InputError("the assignments of this 'global' are too long", {line, 0});
        }
    }
    return text;
}

/// The part of an event's line before the colon, or empty if the event never happens.
std::string triggerOf(const Statement& event, const std::string& condition, Names& names,
                      const AddNote& note)
{
    const double sign = leadingNumber(event.name);
    const std::string lower = lowerCase(condition);
    const std::string time = lower.starts_with("t-") ? lower.substr(2) : "";
    const std::vector<Token> tokens = tokensOf(time);
    const bool isOwnClock = names.startTime == 0 && !names.runsBackwards;
    if (sign == 0 && lower == "t" && names.startTime == 0) {
        return "at t = 0";
    }
    if (sign == 0) {
        note(event.line, "with the sign 0, XPPAUT acts only if a step ends exactly on zero, so "
                         "this event was skipped; 1 or -1 asks for a crossing");
        return {};
    }
    if (sign > 0 && isOwnClock && tokens.size() == 1 &&
        (tokens[0].kind == Token::Kind::Number
             ? leadingNumber(time) > 0
             : names.values.contains(time) && names.values[time] > 0)) {
        return "at t = " + translateExpression(time, event.line, {}, names, note);
    }
    return "when " + translateExpression(condition, event.line, {}, names, note) +
           (sign > 0 ? " > 0" : " < 0");
}

} // namespace

std::set<std::string> promoteSetParameters(File& file, const AddNote& note)
{
    std::set<std::string> set;
    for (const Statement& statement : file.statements) {
        for (const auto& [name, value] :
             (statement.kind == Kind::Event ? partsOf(statement) : Parts()).assignments) {
            set.insert(name);
        }
    }
    std::set<std::string> promoted;
    std::vector<Statement> rates;
    for (Statement& statement : file.statements) {
        if (statement.kind == Kind::Parameter && set.contains(lowerCase(statement.name))) {
            note(statement.line, "an event sets the parameter " + inQuotes(statement.name) +
                                     ", so here it is a variable that changes only then");
            promoted.insert(lowerCase(statement.name));
            rates.push_back({Kind::Equation, statement.line, statement.name, "0"});
            statement.kind = Kind::Initial;
        }
    }
    file.statements.insert(file.statements.end(), rates.begin(), rates.end());
    return promoted;
}

std::string translateEvent(const Statement& event, const std::set<std::string>& promoted,
                           Names& names, const AddNote& note)
{
    const Parts parts = partsOf(event);
    std::map<std::string, std::string> seen;
    std::map<std::string, std::string> values;
    for (const auto& [name, formula] : parts.assignments) {
        if (!names.isVariable(name)) {
            note(event.line, inQuotes(name) + " is neither a variable nor a parameter, so the "
                                              "event does not set it");
            continue;
        }
        values[name] = withEarlier(formula, seen, event.line);
        // A parameter keeps its old value until the event is over.
        if (!promoted.contains(name)) {
            seen[name] = values[name];
        }
    }
    std::vector<std::string> assignments;
    assignments.reserve(values.size());
    for (const auto& [name, value] : values) {
        assignments.push_back(names.spellings[name] + " = " +
                              translateExpression(value, event.line, {}, names, note));
    }
    const std::string trigger = triggerOf(event, parts.condition, names, note);
    return trigger.empty() || values.empty() ? "" : trigger + ": " + joined(assignments);
}

} // namespace lucilia::ode
