#pragma once

#include <memory>
#include <vector>

namespace lucilia {

/// Numbers that never change, so that copies can share them.
class SharedVector {
public:
    SharedVector(std::vector<double> values = {})
        : m_values(std::make_shared<const std::vector<double>>(std::move(values)))
    {
    }
    SharedVector(std::initializer_list<double> values) : SharedVector(std::vector(values)) {}

    const std::vector<double>& all() const { return *m_values; }
    auto begin() const { return m_values->begin(); }
    auto end() const { return m_values->end(); }
    std::size_t size() const { return m_values->size(); }
    double operator[](std::size_t index) const { return (*m_values)[index]; }
    double front() const { return m_values->front(); }
    double back() const { return m_values->back(); }
    bool operator==(const SharedVector& other) const
    {
        return m_values == other.m_values || all() == other.all();
    }

private:
    std::shared_ptr<const std::vector<double>> m_values;
};

} // namespace lucilia
