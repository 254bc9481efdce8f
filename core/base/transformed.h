#pragma once

#include <functional>
#include <iterator>
#include <type_traits>
#include <vector>

namespace lucilia {

/// The result of `f` for each of the items, in order. `f` may be a pointer to a member.
template <typename Items, typename Function> auto transformed(const Items& items, const Function& f)
{
    std::vector<std::decay_t<decltype(std::invoke(f, *std::begin(items)))>> results;
    results.reserve(std::size(items));
    for (const auto& item : items) {
        results.push_back(std::invoke(f, item));
    }
    return results;
}

} // namespace lucilia
