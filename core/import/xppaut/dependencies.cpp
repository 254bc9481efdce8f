#include "core/import/xppaut/dependencies.h"

#include "core/base/number_text.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace lucilia::ode {
namespace {

using Kind = Statement::Kind;
/// A directed graph: for each statement, the indices of the statements that it links to.
using Links = std::vector<std::vector<std::size_t>>;

bool isSubstituted(const Statement& statement)
{
    return statement.kind == Kind::Fixed || statement.kind == Kind::Function ||
           statement.kind == Kind::Derived;
}

/// The tokens of a statement's formula, in lower case and without a function's own arguments.
std::set<std::string> namesIn(const Statement& statement)
{
    std::set<std::string> names;
    const bool isProse = statement.kind == Kind::Comment || statement.kind == Kind::Unread;
    for (const Token& token : tokensOf(isProse ? "" : statement.value)) {
        names.insert(lowerCase(token.text));
    }
    for (const std::string& argument : statement.arguments) {
        names.erase(lowerCase(argument));
    }
    return names;
}

Links usesOf(const std::vector<Statement>& statements)
{
    std::map<std::string, std::size_t> places;
    for (std::size_t i = 0; i < statements.size(); ++i) {
        if (statements[i].definesName()) {
            places.emplace(lowerCase(statements[i].name), i);
        }
    }
    Links uses(statements.size());
    for (std::size_t i = 0; i < statements.size(); ++i) {
        for (const std::string& name : namesIn(statements[i])) {
            if (const auto place = places.find(name); place != places.end()) {
                uses[i].push_back(place->second);
            }
        }
    }
    return uses;
}

Links reversed(const Links& links)
{
    Links back(links.size());
    for (std::size_t from = 0; from < links.size(); ++from) {
        for (const std::size_t to : links[from]) {
            back[to].push_back(from);
        }
    }
    return back;
}

/// Marks the statements `waiting`, and all that can be reached from them through substituted ones.
std::vector<bool> reached(const std::vector<Statement>& statements, const Links& links,
                          std::vector<std::size_t> waiting)
{
    std::vector<bool> isReached(links.size());
    while (!waiting.empty()) {
        const std::size_t next = waiting.back();
        waiting.pop_back();
        if (!isReached[next] && isSubstituted(statements[next])) {
            waiting.insert(waiting.end(), links[next].begin(), links[next].end());
        }
        isReached[next] = true;
    }
    return isReached;
}

void noteMovingParameters(const std::vector<Statement>& statements, const Links& users,
                          const AddNote& note)
{
    std::vector<std::size_t> moving;
    for (std::size_t i = 0; i < statements.size(); ++i) {
        if (statements[i].kind == Kind::Equation) {
            moving.insert(moving.end(), users[i].begin(), users[i].end());
        } else if (namesIn(statements[i]).contains("t")) {
            moving.push_back(i);
        }
    }
    const std::vector<bool> moves = reached(statements, users, moving);
    for (std::size_t i = 0; i < statements.size(); ++i) {
        if (statements[i].kind == Kind::Derived && moves[i]) {
            note(statements[i].line, "XPPAUT works out " + inQuotes(statements[i].name) +
                                         " once, at the start; here it changes during the run");
        }
    }
}

} // namespace

void resolveDependencies(File& file, const AddNote& note)
{
    std::vector<Statement>& statements = file.statements;
    const Links uses = usesOf(statements);
    const Links users = reversed(uses);
    noteMovingParameters(statements, users, note);

    std::vector<std::size_t> needed;
    for (std::size_t i = 0; i < statements.size(); ++i) {
        if (!isSubstituted(statements[i])) {
            needed.insert(needed.end(), uses[i].begin(), uses[i].end());
        }
    }
    const std::vector<bool> isNeeded = reached(statements, uses, needed);
    // XPPAUT's usual method evaluates the formulas four times in a step.
    const std::string lag = exactText(std::abs(file.step.value) / 4);
    std::vector<std::size_t> idle;
    for (std::size_t i = statements.size(); i-- > 0;) {
        Statement& statement = statements[i];
        const auto isTooEarly = [&](std::size_t user) {
            return isSubstituted(statements[user]) &&
                   (user <= i || statements[user].kind != Kind::Fixed);
        };
        if (statement.kind != Kind::Fixed || std::ranges::none_of(users[i], isTooEarly) ||
            !reached(statements, uses, uses[i])[i]) {
            continue;
        }
        const std::string fault = inQuotes(statement.name) + " depends on itself";
        if (!isNeeded[i]) {
            note(statement.line,
                 fault + ". No equation needs it, so it was skipped, with all that uses it");
            idle.push_back(i);
            continue;
        }
        note(statement.line, fault +
                                 ", and XPPAUT takes its value from the evaluation before. Here "
                                 "it is a variable that follows its formula with a lag of " +
                                 lag + ", a quarter of dt, which is close but not the same");
        statement.kind = Kind::Equation;
        statement.value = "((" + statement.value + ")-" + statement.name + ")/" +
                          (file.step.value < 0 ? "(-" + lag + ")" : lag);
    }
    const std::vector<bool> isIdle = reached(statements, users, idle);
    for (std::size_t i = 0; i < statements.size(); ++i) {
        if (isIdle[i]) {
            statements[i] = {Kind::Comment,
                             statements[i].line,
                             {},
                             statements[i].name + "=" + statements[i].value};
        }
    }
}

} // namespace lucilia::ode
