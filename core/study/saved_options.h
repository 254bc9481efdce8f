#pragma once

#include "core/study/option_keys.h"
#include "core/study/study.h"

namespace lucilia {

/// Reads a panel's options, for the window and the commands alike. A key that is missing, has
/// another type or names something that the model lacks gives none, or the usual choice.
class SavedOptions {
public:
    explicit SavedOptions(QJsonObject options, Setup setup = {})
        : m_options(std::move(options))
        , m_setup(std::move(setup))
    {
    }

    const Setup& setup() const { return m_setup; }
    const AnnotatedModel& model() const { return *m_setup.model; }

    bool operator[](FlagKey key) const { return m_options[key.name].toBool(); }
    QString operator[](TextKey key) const { return m_options[key.name].toString(); }
    std::optional<int> operator[](ParameterKey key) const;
    std::optional<int> operator[](VariableKey key) const;
    Zoom operator[](AxisKey key) const;
    /// A parameter that a set leaves out has its present value.
    std::vector<Parameters> operator[](ValueSetsKey key) const;

    /// Throws InputError if it is beyond the key's limits.
    template <typename Number> std::optional<Number> operator[](NumberKey<Number> key) const
    {
        const std::optional<double> value = number(key.name, key.least, key.most);
        return value ? std::optional(static_cast<Number>(*value)) : std::nullopt;
    }

    template <typename Enum, std::size_t Count> Enum operator[](ChoiceKey<Enum, Count> key) const
    {
        for (std::size_t i = 0; i < Count; ++i) {
            if (m_options[key.name] == key.values[i]) {
                return static_cast<Enum>(i);
            }
        }
        return {};
    }

    /// The parameter named, or else the one in focus, over the x axis. All of these throw
    /// InputError.
    ParameterRange varied() const;
    /// The panel's own values as typed, such as `tau = 2`, or a name alone for its present value.
    QStringList ownAssignments() const;
    /// The parameters that the panel sets for itself, with their values.
    std::vector<std::pair<int, double>> ownValues() const;
    /// The other sets of values whose curves are to be drawn.
    std::vector<Parameters> comparedValues() const;

private:
    std::optional<double> number(const char* name, double least, double most) const;

    QJsonObject m_options;
    Setup m_setup;
};

} // namespace lucilia
