#include "core/analysis/data/data_set.h"

#include "core/base/names.h"
#include "core/base/number_text.h"

#include <ranges>

namespace lucilia {
namespace {

/// The corners of the history, from the latest back. Replicates are averaged, and so are ever
/// longer intervals of the distant past, since each corner costs every run some steps.
std::vector<std::pair<double, double>> cornersOf(const std::multimap<double, double>& points)
{
    constexpr std::size_t cornersPerDoubling = 40;
    std::vector<std::pair<double, double>> corners;
    for (auto point = points.rbegin(); point != points.rend();) {
        const int wanted = 1 << (corners.size() / cornersPerDoubling);
        const double latest = point->first;
        double age = 0;
        double sum = 0;
        int count = 0;
        for (;
             point != points.rend() && (count < wanted || point->first == std::prev(point)->first);
             ++point, ++count) {
            age += latest - point->first;
            sum += point->second;
        }
        corners.emplace_back(latest - (age / count), sum / count);
    }
    return corners;
}

/// y₀ + Σ cₖ max(0, tₖ − t), where cₖ is the change of slope at corner k.
std::string lineThrough(const std::vector<std::pair<double, double>>& corners)
{
    const auto number = [](double value) { return "(" + exactText(value) + ")"; };
    std::vector<std::string> terms = {number(corners[0].second)};
    double slope = 0;
    for (std::size_t k = 0; k < corners.size(); ++k) {
        const auto [time, value] = corners[k];
        const double next = k + 1 < corners.size()
                                ? (corners[k + 1].second - value) / (time - corners[k + 1].first)
                                : 0;
        terms.push_back(number(next - slope) + "*max(0, " + number(time) + " - t)");
        slope = next;
    }
    const std::string sum = joined(terms, " + ");
    // Rounding must not make a count of zero negative.
    const bool isNonnegative = std::ranges::min(std::views::values(corners)) >= 0;
    return isNonnegative ? "max(0, " + sum + ")" : sum;
}

} // namespace

std::string scaleText(FitScale scale)
{
    constexpr std::array names = {"values", "square roots", "logarithms"};
    return names.at(static_cast<std::size_t>(scale));
}

std::optional<int> DataSeries::observableIn(const Model& model) const
{
    const std::vector<Quantity> all = model.observables();
    const auto found = std::ranges::find(all, observable, &Quantity::name);
    return found == all.end() ? std::nullopt : std::optional(static_cast<int>(found - all.begin()));
}

Range DataSet::span() const
{
    Range all = Range::none();
    for (const DataSeries& each : series) {
        all.cover({each.times.front(), each.times.back()});
    }
    return all;
}

int DataSet::points() const
{
    int count = 0;
    std::ranges::for_each(series, [&](const DataSeries& each) { count += sizeOf(each.times); });
    return count;
}

bool DataSet::givesHistoryOf(const std::string& variable) const
{
    return isHistory && std::ranges::any_of(series, [&](const DataSeries& each) {
               return each.observable == variable && !isFitted(each.times.front());
           });
}

HistoryTexts DataSet::historiesFor(const Model& model) const
{
    HistoryTexts texts;
    for (const Variable& variable : model.variables) {
        std::multimap<double, double> points;
        for (const DataSeries& each : series) {
            for (std::size_t i = 0; isHistory && each.observable == variable.name &&
                                    i < each.times.size() && !isFitted(each.times[i]);
                 ++i) {
                points.emplace(each.times[i] - start, each.values[i]);
            }
        }
        if (!points.empty() && !variable.isMemory) {
            texts[variable.name] = lineThrough(cornersOf(points));
        }
    }
    return texts;
}

} // namespace lucilia
