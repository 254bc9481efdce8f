#include "core/study/saved_options.h"

#include "core/base/input_error.h"
#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/study/format/study_file.h"
#include "core/text/qt_text.h"

#include <QJsonArray>
#include <QRegularExpression>

namespace lucilia {
namespace {

template <typename Item>
std::optional<int> indexOf(const std::vector<Item>& items, const QJsonValue& name)
{
    const std::string wanted = canonicalName(name.toString().toStdString());
    const auto item = std::ranges::find(
        items, wanted, [](const Item& known) { return canonicalName(known.name); });
    return item == items.end() ? std::nullopt
                               : std::optional(static_cast<int>(item - items.begin()));
}

} // namespace

std::optional<int> SavedOptions::operator[](ParameterKey key) const
{
    return indexOf(model().parameters, m_options[key.name]);
}

std::optional<int> SavedOptions::operator[](VariableKey key) const
{
    return indexOf(model().observables(), m_options[key.name]);
}

Zoom SavedOptions::operator[](AxisKey key) const
{
    const QJsonValue scale = m_options[key.isLogarithmic.name];
    return {rangeFromJson(m_options[key.name]),
            scale.isBool() ? std::optional(scale.toBool()) : std::nullopt};
}

std::vector<Parameters> SavedOptions::operator[](ValueSetsKey key) const
{
    std::vector<Parameters> sets;
    for (const auto& saved : m_options[key.name].toArray()) {
        Parameters& values = sets.emplace_back(m_setup.values);
        for (int i = 0; i < sizeOf(values); ++i) {
            values[i] = saved[toQt(model().parameters[i].name)].toDouble(values[i]);
        }
    }
    return sets;
}

std::optional<double> SavedOptions::number(const char* name, double least, double most) const
{
    if (!m_options[name].isDouble()) {
        return std::nullopt;
    }
    const double value = m_options[name].toDouble();
    if (value < least || value > most) {
        throw InputError("The option " + inQuotes(name) + " must lie between " + numberText(least) +
                         " and " + numberText(most) + ".");
    }
    return value;
}

ParameterRange SavedOptions::varied() const
{
    const int index = (*this)[key::parameter].value_or(m_setup.focus);
    if (index < 0) {
        throw InputError("This panel varies a parameter, and the model has none.");
    }
    return {index, (*this)[key::x].of(m_setup.ranges[index])};
}

QStringList SavedOptions::ownAssignments() const
{
    static const QRegularExpression between(";|,(?=[^,;=()]+=)");
    return (*this)[key::ownValues].split(between, Qt::SkipEmptyParts);
}

std::vector<std::pair<int, double>> SavedOptions::ownValues() const
{
    std::vector<std::pair<int, double>> values;
    try {
        for (const QString& item : ownAssignments()) {
            const int parameter =
                model().parameterIndex(item.section('=', 0, 0).trimmed().toStdString());
            values.emplace_back(parameter, item.contains('=')
                                               ? parseNumber(item.section('=', 1).toStdString())
                                               : m_setup.values[parameter]);
        }
    } catch (const InputError& error) {
        throw InputError("In the panel's own values, " + error.problem());
    }
    return values;
}

std::vector<Parameters> SavedOptions::comparedValues() const
{
    // More sets could not be told apart by their colours.
    constexpr int mostCompared = 12;
    std::vector<Parameters> sets;
    if (const QString compare = (*this)[key::compare].trimmed(); !compare.isEmpty()) {
        try {
            if (!compare.contains('=')) {
                throw InputError("it has no '='", {}, "Write it as: tau = 1, 2, 3");
            }
            const int parameter =
                model().parameterIndex(compare.section('=', 0, 0).trimmed().toStdString());
            for (const QString& value : compare.section('=', 1).split(',')) {
                sets.emplace_back(m_setup.values)[parameter] = parseNumber(value.toStdString());
            }
        } catch (const InputError& error) {
            throw InputError("In the values to compare, " + error.problem());
        }
    }
    std::ranges::move((*this)[key::pinned], std::back_inserter(sets));
    if (sizeOf(sets) > mostCompared) {
        throw InputError("At most " + std::to_string(mostCompared) +
                         " sets of values can be compared.");
    }
    return sets;
}

} // namespace lucilia
