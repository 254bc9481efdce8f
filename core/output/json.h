#pragma once

#include "core/numerics/linear/matrix.h"

#include <map>
#include <optional>
#include <string>
#include <variant>

namespace lucilia {

/// A value that a command prints as JSON. A number that is not finite is printed as null.
struct Json {
    using Array = std::vector<Json>;
    using Object = std::map<std::string, Json>;

    Json() = default;
    Json(bool flag) : value(flag) {}
    Json(int number) : value(static_cast<double>(number)) {}
    Json(double number) : value(number) {}
    Json(const char* text) : value(std::string(text)) {}
    Json(std::string text) : value(std::move(text)) {}
    Json(Array items) : value(std::move(items)) {}
    Json(Object members) : value(std::move(members)) {}
    Json(Complex z) : value(Object{{"re", z.real()}, {"im", z.imag()}}) {}
    template <typename Item>
    Json(const std::vector<Item>& items) : value(Array(items.begin(), items.end()))
    {
    }
    template <typename Item>
    Json(const std::optional<Item>& item) : Json(item ? Json(*item) : Json())
    {
    }

    std::variant<std::monostate, bool, double, std::string, Array, Object> value;
};

} // namespace lucilia
