#pragma once

#include <span>
#include <string>
#include <string_view>

namespace lucilia {

/// The spelling under which names are compared: `τ` is `tau` and `d₁` is `d1`.
std::string canonicalName(std::string_view name);

/// A name as it is printed: `tau_1` has the base τ and the subscript 1, and so has `tau1`. The
/// endings `_hat`, `_bar`, `_tilde`, `_prime` and `_star` are marks.
struct Symbol {
    std::string base;
    std::string subscript;
    bool isStarred = false;
};
Symbol symbolOf(std::string_view name);

/// The symbol in plain Unicode, for titles and sentences: `d1` gives `d₁`.
std::string symbolText(std::string_view name);

/// "Did you mean …?" if `name` looks like a misspelling of a candidate; otherwise empty.
std::string suggestion(const std::string& name, std::span<const std::string> candidates);

std::string joined(std::span<const std::string> words, const std::string& separator = ", ");

} // namespace lucilia
