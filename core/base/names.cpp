#include "core/base/names.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <vector>

namespace lucilia {
namespace {

struct Spelling {
    std::string_view plain;
    std::string_view printed;
};

// Where a letter has two forms, the first is the one printed.
constexpr auto greekLetters = std::to_array<Spelling>(
    {{"alpha", "α"},   {"beta", "β"},    {"gamma", "γ"},  {"delta", "δ"}, {"epsilon", "ε"},
     {"epsilon", "ϵ"}, {"zeta", "ζ"},    {"eta", "η"},    {"theta", "θ"}, {"theta", "ϑ"},
     {"iota", "ι"},    {"kappa", "κ"},   {"lambda", "λ"}, {"mu", "μ"},    {"mu", "µ"},
     {"nu", "ν"},      {"xi", "ξ"},      {"pi", "π"},     {"rho", "ρ"},   {"sigma", "σ"},
     {"tau", "τ"},     {"upsilon", "υ"}, {"phi", "φ"},    {"phi", "ϕ"},   {"chi", "χ"},
     {"psi", "ψ"},     {"omega", "ω"},   {"Gamma", "Γ"},  {"Delta", "Δ"}, {"Theta", "Θ"},
     {"Lambda", "Λ"},  {"Xi", "Ξ"},      {"Pi", "Π"},     {"Sigma", "Σ"}, {"Phi", "Φ"},
     {"Psi", "Ψ"},     {"Omega", "Ω"}});

constexpr auto subscripts = std::to_array<Spelling>({{"0", "₀"},
                                                     {"1", "₁"},
                                                     {"2", "₂"},
                                                     {"3", "₃"},
                                                     {"4", "₄"},
                                                     {"5", "₅"},
                                                     {"6", "₆"},
                                                     {"7", "₇"},
                                                     {"8", "₈"},
                                                     {"9", "₉"},
                                                     {"i", "ᵢ"},
                                                     {"j", "ⱼ"},
                                                     {"k", "ₖ"},
                                                     {"m", "ₘ"},
                                                     {"n", "ₙ"}});

// These subscripts are used in printing, but do not count as spellings of their plain letters.
constexpr auto furtherSubscripts = std::to_array<Spelling>({{"a", "ₐ"},
                                                            {"e", "ₑ"},
                                                            {"h", "ₕ"},
                                                            {"l", "ₗ"},
                                                            {"o", "ₒ"},
                                                            {"p", "ₚ"},
                                                            {"r", "ᵣ"},
                                                            {"s", "ₛ"},
                                                            {"t", "ₜ"},
                                                            {"u", "ᵤ"},
                                                            {"v", "ᵥ"},
                                                            {"x", "ₓ"}});

std::string_view printedForm(std::span<const Spelling> table, std::string_view plain)
{
    const auto entry = std::ranges::find(table, plain, &Spelling::plain);
    return entry == table.end() ? plain : entry->printed;
}

char lowerCase(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

/// Where the subscript starts in a name such as `muT`, `Tmax`, `k1p` or `dj`, which has no `_`. A
/// word such as `rate` has none.
std::optional<std::size_t> startOfSubscript(std::string_view name)
{
    constexpr auto words =
        std::to_array<std::string_view>({"max", "min", "in", "out", "on", "off", "eff", "tot",
                                         "opt", "ref", "crit", "inf", "deg", "sat"});
    const auto isLower = [](char c) { return c >= 'a' && c <= 'z'; };
    const auto isUpper = [](char c) { return c >= 'A' && c <= 'Z'; };
    const auto isDigit = [](char c) { return c >= '0' && c <= '9'; };
    const auto isSubscript = [&](std::string_view rest, bool mayBeCapital) {
        // A longer ending is more likely the second word of a name such as `nPrey`.
        constexpr std::size_t longest = 3;
        return std::ranges::count(words, rest) > 0 ||
               (!rest.empty() && rest.size() <= longest &&
                (isDigit(rest[0]) || (mayBeCapital && isUpper(rest[0])) ||
                 (isLower(rest[0]) && std::ranges::all_of(rest.substr(1), isDigit))));
    };
    for (const Spelling& letter : greekLetters) {
        for (const std::string_view form :
             {letter.plain, letter.printed,
              letter.plain == "epsilon" ? std::string_view("eps") : letter.plain}) {
            if (name.starts_with(form) &&
                (name == form || isSubscript(name.substr(form.size()), true))) {
                return form.size();
            }
        }
    }
    return !name.empty() && (isLower(name[0]) || isUpper(name[0])) &&
                   isSubscript(name.substr(1), isLower(name[0]))
               ? std::optional<std::size_t>(1)
               : std::nullopt;
}

/// Levenshtein's distance, blind to case.
std::size_t editDistance(const std::string& a, const std::string& b)
{
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced =
                diagonal + (lowerCase(letter) == lowerCase(b[j - 1]) ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::string canonicalName(std::string_view name)
{
    std::string plain(name);
    for (const auto table : {std::span<const Spelling>(greekLetters), {subscripts}}) {
        for (const Spelling& spelling : table) {
            for (auto at = plain.find(spelling.printed); at != std::string::npos;
                 at = plain.find(spelling.printed, at)) {
                plain.replace(at, spelling.printed.size(), spelling.plain);
            }
        }
    }
    return plain;
}

Symbol symbolOf(std::string_view name)
{
    for (const Spelling& mark : {Spelling{"_hat", "\u0302"},
                                 {"_bar", "\u0304"},
                                 {"_tilde", "\u0303"},
                                 {"_prime", "′"},
                                 {"_star", ""}}) {
        if (name.ends_with(mark.plain) && name.size() > mark.plain.size()) {
            const Symbol front = symbolOf(name.substr(0, name.size() - mark.plain.size()));
            return {front.base + std::string(mark.printed), front.subscript,
                    front.isStarred || mark.printed.empty()};
        }
    }
    for (const Spelling& spelling : subscripts) {
        if (const auto at = name.find(spelling.printed);
            at != std::string::npos && at > 0 && name.size() == at + spelling.printed.size()) {
            const Symbol front = symbolOf(name.substr(0, at));
            return {front.base, front.subscript + std::string(spelling.plain)};
        }
    }
    std::size_t baseEnd = name.find('_');
    std::size_t subscriptStart = baseEnd + 1;
    if (baseEnd == std::string::npos || baseEnd == 0 || subscriptStart == name.size()) {
        baseEnd = subscriptStart =
            startOfSubscript(name).value_or(name.find_last_not_of("0123456789") + 1);
    }
    const std::string_view base = name.substr(0, baseEnd);
    return {std::string(printedForm(greekLetters, base == "eps" ? "epsilon" : base)),
            std::string(printedForm(greekLetters, name.substr(subscriptStart)))};
}

std::string symbolText(std::string_view name)
{
    const auto [base, subscript, isStarred] = symbolOf(name);
    const std::string star = isStarred ? "*" : "";
    std::string text = base;
    for (const char& letter : subscript) {
        const std::string_view lowered =
            printedForm(furtherSubscripts, printedForm(subscripts, {&letter, 1}));
        if (lowered.size() == 1) {
            return base + "_" + subscript + star;
        }
        text += lowered;
    }
    return text + star;
}

std::string suggestion(const std::string& name, std::span<const std::string> candidates)
{
    const std::string wanted = canonicalName(name);
    // Allow about a third of the letters to be wrong, or two to be swapped. A name of one letter
    // may differ only in case.
    std::size_t allowed = wanted.size() < 3 ? wanted.size() / 2 : 1 + (wanted.size() / 4);
    std::string best;
    for (const std::string& candidate : candidates) {
        const std::string known = canonicalName(candidate);
        const std::size_t distance =
            std::ranges::is_permutation(wanted, known) ? 1 : editDistance(wanted, known);
        if (distance < allowed || (distance == allowed && best.empty())) {
            allowed = distance;
            best = candidate;
        }
    }
    return best.empty() ? best : "Did you mean '" + best + "'?";
}

std::string joined(std::span<const std::string> words, const std::string& separator)
{
    std::string text;
    for (const std::string& word : words) {
        text += (&word == words.data() ? "" : separator) + word;
    }
    return text;
}

} // namespace lucilia
