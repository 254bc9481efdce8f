#include "ui/report/fit_text.h"

#include "core/base/number_text.h"
#include "ui/plot/figure.h"

namespace lucilia {
namespace {

/// Two numbers to the decimal place of `step`, with one power of ten for both if they need it.
QString pairText(const QString& form, double first, double second, double step)
{
    constexpr int mostDecimals = 12;
    const double size = std::max(std::abs(first), std::abs(second));
    const double unit = needsPower(size) ? std::pow(10, std::floor(std::log10(size))) : 1;
    const double place = step > 0 ? std::floor(std::log10(step / unit)) : 0;
    const auto textOf = [&](double value) {
        const double grain = std::pow(10, place);
        return QString::number((std::round(value / unit / grain) * grain) + 0.0, 'f',
                               static_cast<int>(std::clamp<double>(-place, 0, mostDecimals)))
            .replace('-', u'−');
    };
    const QString text = form.arg(textOf(first), textOf(second));
    const QString power = shownNumber(unit);
    return unit == 1 ? text : "(" + text + ")×" + power.mid(power.indexOf("10"));
}

} // namespace

Formula fittedSymbol(const Model& model, const std::string& name)
{
    const bool isHistory = std::ranges::count(model.variables, name, &Variable::name) > 0;
    return words(isHistory ? "history " : "") + Formula::symbol(name);
}

QString estimateText(const FittedParameter& parameter)
{
    constexpr int vagueDigits = 3;
    const double error = parameter.error.value_or(0);
    // The error has two digits.
    return error > 0 ? pairText("%1 ± %2", parameter.value, error, error / 10)
                     : shownNumber(parameter.value, vagueDigits) + " ± ?";
}

QString intervalText(const FittedParameter& parameter)
{
    // Of the width, or of an end that is far nearer to zero than that.
    constexpr double grain = 0.05;
    double size = parameter.high - parameter.low;
    for (const double end : {parameter.low, parameter.high}) {
        size = end != 0 ? std::min(size, std::abs(end) / grain / 2) : size;
    }
    return pairText(QString("%1") + (parameter.isLowOpen ? "*" : "") + " to %2" +
                        (parameter.isHighOpen ? "*" : ""),
                    parameter.low, parameter.high, grain * size);
}

QString linearRegimeText(const Fit& fit)
{
    static const std::map<std::string, QString> phrases = {
        {"extinct", "only extinction is stable"},
        {"partial", "a state with some populations absent is stable"},
        {"steady", "the steady state is stable"},
        {"periodic", "a cycle that follows the forcing is stable"},
        {"multistable", "several states are stable"},
        {"oscillating", "the steady state has given way to oscillations"},
        {"unstable", "no steady state is stable"}};
    std::multimap<double, QString, std::greater<>> shares;
    double total = 0;
    for (const auto& [name, count] : fit.linearRegimes) {
        shares.emplace(count, phrases.contains(name) ? phrases.at(name) : "stability is undecided");
        total += count;
    }
    if (total <= 0) {
        return {};
    }
    QStringList parts;
    for (const auto& [count, phrase] : shares) {
        const QString sets = QString::number(total) + " sets of values drawn from the fit's " +
                             (fit.widening > 1 ? "widened " : "") + "uncertainty";
        parts << (!parts.empty()   ? "in " + QString::number(count)
                  : count == total ? "In all " + sets + ","
                                   : "In " + QString::number(count) + " of " + sets + ",") +
                     " " + phrase;
    }
    // An interval of this confidence leaves half of the rest on either side.
    const bool isDecided = shares.begin()->first >= total * (1 + confidence) / 2;
    const bool isKnown =
        !fit.linearRegimes.contains("undecided") || 2 * fit.linearRegimes.at("undecided") < total;
    const QString lead = !isKnown     ? ""
                         : !isDecided ? "The data does not decide the stability. "
                         : fit.isDoubtful
                             ? "This fit is too doubtful to decide the stability. "
                             : "If the model is right, the data decides the stability. ";
    return lead + parts.join("; ") + ".";
}

} // namespace lucilia
