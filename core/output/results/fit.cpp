#include "core/output/results/fit.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/output/numbers.h"

namespace lucilia {
namespace {

/// Two numbers to the decimal place of `step`, with one power of ten for both if they need it.
std::string pairText(double first, const std::string& between, double second,
                     const std::string& after, double step)
{
    constexpr int mostDecimals = 12;
    const double size = std::max(std::abs(first), std::abs(second));
    const double unit = needsPower(size) ? std::pow(10, std::floor(std::log10(size))) : 1;
    const double place = step > 0 ? std::floor(std::log10(step / unit)) : 0;
    const auto rounded = [&](double value) {
        const double grain = std::pow(10, place);
        return fixedNumber(std::round(value / unit / grain) * grain,
                           static_cast<int>(std::clamp<double>(-place, 0, mostDecimals)));
    };
    const std::string text = rounded(first) + between + rounded(second) + after;
    const std::string power = readableNumber(unit);
    return unit == 1 ? text : "(" + text + ")×" + power.substr(power.find("10"));
}

} // namespace

Formula fittedSymbol(const Model& model, const std::string& name)
{
    const bool isHistory = std::ranges::count(model.variables, name, &Variable::name) > 0;
    return Formula::words(isHistory ? "history " : "") + Formula::symbol(name);
}

std::string estimateText(const FittedParameter& parameter)
{
    constexpr int vagueDigits = 3;
    const double error = parameter.error.value_or(0);
    // The error has two digits.
    return error > 0 ? pairText(parameter.value, " ± ", error, "", error / 10)
                     : readableNumber(parameter.value, vagueDigits) + " ± ?";
}

std::string intervalText(const FittedParameter& parameter)
{
    // Round to this share of the width, or more finely if an end is far nearer to zero than that.
    constexpr double grain = 0.05;
    double size = parameter.high - parameter.low;
    for (const double end : {parameter.low, parameter.high}) {
        size = end != 0 ? std::min(size, std::abs(end) / grain / 2) : size;
    }
    return pairText(parameter.low, parameter.isLowOpen ? "* to " : " to ", parameter.high,
                    parameter.isHighOpen ? "*" : "", grain * size);
}

std::string linearRegimeText(const Fit& fit)
{
    static const std::map<std::string, std::string> phrases = {
        {"extinct", "only extinction is stable"},
        {"partial", "a state with some populations absent is stable"},
        {"steady", "the steady state is stable"},
        {"periodic", "a cycle that follows the forcing is stable"},
        {"multistable", "several states are stable"},
        {"oscillating", "the steady state has given way to oscillations"},
        {"unstable", "no steady state is stable"}};
    std::multimap<double, std::string, std::greater<>> shares;
    double total = 0;
    for (const auto& [name, count] : fit.linearRegimes) {
        shares.emplace(count, phrases.contains(name) ? phrases.at(name) : "stability is undecided");
        total += count;
    }
    if (total <= 0) {
        return {};
    }
    std::vector<std::string> parts;
    for (const auto& [count, phrase] : shares) {
        const std::string sets = numberText(total) + " sets of values drawn from the fit's " +
                                 (fit.widening > 1 ? "widened " : "") + "uncertainty";
        parts.push_back((!parts.empty()   ? "in " + numberText(count)
                         : count == total ? "In all " + sets + ","
                                          : "In " + numberText(count) + " of " + sets + ",") +
                        " " + phrase);
    }
    // An interval of this confidence leaves half of the rest on either side.
    const bool isDecided = shares.begin()->first >= total * (1 + confidence) / 2;
    const bool isKnown =
        !fit.linearRegimes.contains("undecided") || 2 * fit.linearRegimes.at("undecided") < total;
    const std::string lead = !isKnown     ? ""
                             : !isDecided ? "The data does not decide the stability. "
                             : fit.isDoubtful
                                 ? "This fit is too doubtful to decide the stability. "
                                 : "If the model is right, the data decides the stability. ";
    return lead + joined(parts, "; ") + ".";
}

Json::Object summaryOf(const DataSet& data, const Fit& fit)
{
    Json::Object parameters;
    for (const FittedParameter& each : fit.parameters) {
        parameters[each.name] = Json::Object{{"value", each.value},
                                             {"error", each.error},
                                             {"low", each.low},
                                             {"high", each.high},
                                             {"low_is_bound", each.isLowOpen},
                                             {"high_is_bound", each.isHighOpen}};
    }
    return {{"parameters", parameters},
            {"points", fit.points},
            {"rss", fit.sum},
            {"widening", fit.widening},
            {"doubtful", fit.isDoubtful},
            {"outlooks", Json::Object(fit.linearRegimes.begin(), fit.linearRegimes.end())},
            {"scale", fitScaleNames.at(static_cast<std::size_t>(data.scale))},
            {"start", data.start}};
}

std::string textOf(const Setup& setup, const Fit& fit)
{
    Table starred = tableOf(setup, fit);
    bool hasStar = false;
    for (std::size_t row = 0; row < fit.parameters.size(); ++row) {
        const FittedParameter& each = fit.parameters[row];
        for (const auto& [column, isOpen] : {std::pair(3, each.isLowOpen), {4, each.isHighOpen}}) {
            if (Table::Cell& cell = starred.rows[row][column]; isOpen) {
                cell = numberText(std::get<double>(cell)) + "*";
                hasStar = true;
            }
        }
    }
    return starred.toText() + "\nThe sum of squares is " + numberText(fit.sum, 8) + ", over the " +
           scaleText(setup.data.value().scale) + " of " + std::to_string(fit.points) +
           " points. Low and high bound the 95% profile interval" +
           (hasStar ? "; a star marks an end of the range.\n" : ".\n") + linearRegimeText(fit) +
           (fit.linearRegimes.empty() ? "" : "\n");
}

Table tableOf(const Setup& /*setup*/, const Fit& fit)
{
    Table table{{"parameter", "value", "standard error", "low", "high"}};
    for (const FittedParameter& each : fit.parameters) {
        table.rows.push_back({each.name, each.value, cellOf(each.error), each.low, each.high});
    }
    return table;
}

Json::Object jsonOf(const Setup& setup, const Fit& fit)
{
    const Comparison comparison = comparisonOf({setup});
    const std::vector<Quantity> observables = setup.model->observables();
    Json::Array residuals;
    for (int i = 0; const auto& [time, observable, value] : comparison.measurements) {
        residuals.emplace_back(Json::Object{{"t", time},
                                            {"of", observables[observable].name},
                                            {"data", value},
                                            {"model", comparison.fitted[i]},
                                            {"residual", comparison.residuals[i]}});
        ++i;
    }
    Json::Object json = summaryOf(setup.data.value(), fit);
    json["residuals"] = residuals;
    return json;
}

} // namespace lucilia
