#include "core/text/claims.h"

#include "core/base/names.h"
#include "core/text/qt_text.h"

#include <QRegularExpression>

#include <mutex>

namespace lucilia {
namespace {

using Kind = Claim::Kind;
using State = Claim::State;

/// Each pattern is compiled once, since the verdict reads its theorems at every move of a slider.
QRegularExpression compiled(const QString& pattern)
{
    static std::mutex mutex;
    static std::map<QString, QRegularExpression> known;
    const std::scoped_lock lock(mutex);
    return known.try_emplace(pattern, pattern, QRegularExpression::CaseInsensitiveOption)
        .first->second;
}

QRegularExpressionMatch wholeMatch(const QString& pattern, const QString& text)
{
    return compiled(QRegularExpression::anchoredPattern(pattern)).match(text);
}

bool matches(const QString& pattern, const QString& text)
{
    return wholeMatch(pattern, text).hasMatch();
}

/// Finds a variable by its name, or by its description in the singular or the plural.
std::optional<int> variableCalled(const Model& model, QString subject)
{
    subject.remove(compiled(R"(^the |\(t\)$)"));
    if (matches("disease|infection|epidemic", subject)) {
        subject = "I";
    }
    for (int i = 0; i < model.dimension(); ++i) {
        const QString description = toQt(model.variables[i].description).toLower();
        if (canonicalName(subject.toStdString()) == canonicalName(model.variables[i].name) ||
            subject.toLower() == description || subject.toLower() + 's' == description) {
            return i;
        }
    }
    return std::nullopt;
}

std::optional<std::vector<int>> variablesCalled(const Model& model, const QString& subject)
{
    if (const std::optional<int> variable = variableCalled(model, subject)) {
        return std::vector{*variable};
    }
    if (matches("(both|all|every|each) (the )?(species|populations?)|the (system|model)",
                subject)) {
        return populationsOf(model);
    }
    const QString solutions = "((every|each|any|all|the) )?((positive|non-?negative) )?"
                              "(solutions?|trajector(y|ies))";
    const QString whole =
        model.dimension() == 1 ? "|the (population|species)|everything" : "|everything";
    return matches(solutions + whole, subject) ? std::optional(std::vector<int>()) : std::nullopt;
}

std::optional<State> stateCalled(const Model& model, const QString& subject)
{
    const QString equilibrium = "(equilibrium|steady state|state|fixed point|solution)( \\S+)?";
    if (matches("(the )?(zero|trivial|extinction) " + equilibrium + "|the origin|zero", subject)) {
        return State::Zero;
    }
    if (matches("(the )?(((disease|infection|virus|predator)-free|boundary) " + equilibrium +
                    "|DFE|E_?[0₀])",
                subject)) {
        return State::Boundary;
    }
    const QString name = subject.left(subject.size() - 1);
    if (matches("(the )?(unique )?(positive|endemic|interior|coexistence) " + equilibrium,
                subject) ||
        (subject.endsWith('*') && (name == "E" || variableCalled(model, name)))) {
        return State::Positive;
    }
    return matches("the (equilibrium|steady state|fixed point)", subject)
               ? std::optional(State::Any)
               : std::nullopt;
}

void readStability(const Model& model, const QString& clause, std::vector<Claim>& claims)
{
    const QRegularExpressionMatch match = wholeMatch(
        "(?<subject>.+?) is (always |absolutely )?"
        "((locally |linearly |(?<global>globally ))?(asymptotically |exponentially )?"
        "(?<negation>un)?stable|LAS|(?<attracts>GAS|globally attract(ive|ing)|a global attractor))"
        "( (at|for) (every|all|any) delays?( at which it exists)?)?",
        clause);
    const std::optional<State> state =
        match.hasMatch() ? stateCalled(model, match.captured("subject")) : std::nullopt;
    if (!state) {
        return;
    }
    const bool isStable = match.captured("negation").isEmpty();
    const bool attracts = !match.captured("attracts").isEmpty();

    claims.push_back({isStable ? Kind::Stable : Kind::Unstable, *state});
    if (isStable && (attracts || !match.captured("global").isEmpty())) {
        claims.push_back({Kind::AttractsAll, *state});
    }
}

void readFate(const Model& model, const QString& clause, std::vector<Claim>& claims)
{
    const QString tends = "(tends?|converges?|decays?|goes|go|settles?) to ";
    const std::array<std::pair<Kind, QString>, 4> predicates = {
        {{Kind::DiesOut, "dies? out|(goes|go|becomes?) extinct|vanish(es)?|(is|will be) "
                         "(eradicated|cleared|eliminated)|" +
                             tends + "(zero|0|extinction)"},
         {Kind::Persists,
          "persists?|survives?|coexist|(is|are) (permanent|(uniformly |strongly )?persistent)"},
         {Kind::Settles, "settles?( down)?|converges?|" + tends +
                             "(\\S+\\*|(an?|the) (positive )?(equilibrium|steady state))"},
         {Kind::Bounded, "(is|are|remains?|stays?) (ultimately |uniformly )?bounded"}}};
    for (const auto& [kind, predicate] : predicates) {
        const QRegularExpressionMatch match =
            wholeMatch("(?<subject>.+?) (always |eventually )?(" + predicate + ")", clause);
        const std::optional<std::vector<int>> variables =
            match.hasMatch() ? variablesCalled(model, match.captured("subject")) : std::nullopt;
        if (variables) {
            claims.push_back({kind, State::Any, *variables});
        }
    }
}

} // namespace

std::vector<Claim> claimsIn(const Model& model, const std::string& conclusion)
{
    // No plain conclusion is longer than this, and the limit bounds the work of the patterns.
    constexpr int longest = 300;
    const QString text =
        toQt(conclusion)
            .simplified()
            .remove(
                compiled(R"(^then |\.$| of (the )?(system |model |equation )?\([\d.]+\)|)"
                         R"( as t ?(→|->) ?(∞|inf\w*)| for (every|all|any) (tau|τ) ?(>=?|≥) ?0)"));
    std::vector<Claim> claims;
    if (text.size() > longest ||
        matches(R"(.*\b(if|iff|unless|when|whenever|where|provided|except|either|neither|or|nor|)"
                R"(that|only|otherwise|not|may|might|for(?! (every|all|any) delay))\b.*)",
                text)) {
        return claims;
    }
    for (const QString& clause : text.split(compiled(",? (and|while) "))) {
        readStability(model, clause, claims);
        readFate(model, clause, claims);
    }
    return claims;
}

} // namespace lucilia
