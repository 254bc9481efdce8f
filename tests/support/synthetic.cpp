#include "tests/support/synthetic.h"

#include <random>

namespace lucilia {

DataSeries solved(const Rates& rates, const Vector& history, double delay, double gap, int count)
{
    constexpr double step = 0.001;
    const long lag = std::lround(delay / step);
    const long stride = std::lround(gap / step);
    std::vector<Vector> states = {history};
    Vector times;
    Vector values;
    for (long i = 0; sizeOf(times) < count; ++i) {
        if (i % stride == 0) {
            times.push_back(gap * sizeOf(times));
            values.push_back(states[i][0]);
        }
        const Vector first = rates(states[i], states[std::max(i - lag, 0L)]);
        const Vector second =
            rates(plus(states[i], step, first), states[std::max(i + 1 - lag, 0L)]);
        states.push_back(plus(states[i], step / 2, plus(first, 1, second)));
    }
    return {"count", "N", times, values};
}

DataSeries logisticSeries(double r, double tau, double capacity, double gap, int count)
{
    return solved(
        [&](const Vector& now, const Vector& before) {
            return Vector{r * now[0] * (1 - (before[0] / capacity))};
        },
        {20}, tau, gap, count);
}

DataSeries withNoise(DataSeries series, double deviation, unsigned seed, bool isRelative)
{
    std::mt19937 random(seed);
    std::normal_distribution<double> noise(0, deviation);
    Vector values = series.values.all();
    for (double& value : values) {
        value = isRelative ? value * std::exp(noise(random)) : value + noise(random);
    }
    series.values = values;
    return series;
}

Study studyWith(const QString& text, const DataSeries& series, const std::set<std::string>& free,
                FitScale scale)
{
    return {.modelText = text,
            .data = DataSet{"synthetic", "day", {series}, series.times[0], false, scale},
            .free = free};
}

QString csvOf(const DataSeries& series, double firstDay)
{
    QString text = "day,count\n";
    for (std::size_t i = 0; i < series.times.size(); ++i) {
        text += QString::number(firstDay + series.times[i], 'g', 17) + "," +
                QString::number(series.values[i], 'g', 17) + "\n";
    }
    return text;
}

} // namespace lucilia
