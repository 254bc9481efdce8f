#include "tests/support/generated.h"

#include <QRegularExpression>
#include <QTest>

namespace lucilia {
namespace {

const QString names = "xyz";

QString exact(double value)
{
    return QString::number(value, 'g', 17);
}

} // namespace

Generated::Generated(int seed, bool isForced) : m_random(seed)
{
    constexpr std::array families = {&Generated::makePopulation, &Generated::makePredation,
                                     &Generated::makeEpidemic, &Generated::makeToggle,
                                     &Generated::makeNeurons};
    m_tau = uniform(0.3, 4);
    (this->*families.at(seed % families.size()))();
    while (std::ssize(m_history) < m_rates.size()) {
        m_history.push_back(uniform(0.1, 1.5));
    }
    if (isForced) {
        addForcing();
    }
}

/// Not the library's distribution, whose values differ between libraries.
double Generated::uniform(double low, double high)
{
    return std::lerp(low, high, static_cast<double>(m_random()) / std::mt19937::max());
}

QString Generated::number(double low, double high)
{
    return QString::number(std::exp(uniform(std::log(low), std::log(high))), 'g', 4);
}

void Generated::makePopulation()
{
    const QStringList births = {"X*EXP(-X)", "X/[1 + X^" + number(2, 12) + "]", "X^2*EXP(-X)"};
    m_p = uniform(1, 20);
    m_rates << "p*EXP(-" + number(0.05, 0.5) + "*tau)*" + births[m_random() % births.size()];
    m_rates[0] += " - " + number(0.3, 2) + "*x";
}

void Generated::makePredation()
{
    const QString handling = number(0.05, 2);
    m_p = uniform(0.5, 4);
    m_rates << number(0.3, 3) + "*x*[1 - x] - x*y/[1 + " + handling + "*x]";
    m_rates << "p*EXP(-" + number(0.02, 0.4) + "*tau)*X*Y/[1 + " + handling + "*X]";
    m_rates[1] += " - " + number(0.1, 0.8) + "*y";
}

void Generated::makeEpidemic()
{
    const QString turnover = number(0.02, 0.5);
    const QString recovery = number(0.2, 2);
    const QString saturation = number(0.01, 5);
    const QString waning = number(0.01, 0.3);
    m_p = uniform(0.5, 8);
    m_rates << turnover + "*[1 - x] - p*x*y/[1 + " + saturation + "*y] + " + waning + "*z";
    m_rates << "p*EXP(-" + turnover + "*tau)*X*Y/[1 + " + saturation + "*Y] - (" + turnover +
                   " + " + recovery + ")*y";
    m_rates << recovery + "*y - (" + turnover + " + " + waning + ")*z";
    m_history = {1, std::exp(uniform(-12, -2)), 0};
}

void Generated::makeToggle()
{
    m_p = uniform(0.5, 2);
    for (const QString other : {"Y", "X"}) {
        QString rate = (other == "Y" ? "p*" : "") + number(2, 1e4);
        rate += "/[1 + (" + other + "/" + number(0.01, 10);
        rate += ")^" + QString::number(2 + (m_random() % 3));
        m_rates << rate + "] - " + number(0.3, 3) + (other == "Y" ? "*x" : "*y");
    }
}

void Generated::makeNeurons()
{
    m_isSigned = true;
    m_p = uniform(0.3, 2);
    for (const QString rate :
         {"-x + %1*TANH(X) + p*TANH([Y + %2])", "-y + %1*TANH(y) - %2*TANH(X)"}) {
        const double weight = uniform(-2, 2);
        m_rates << rate.arg(weight).arg(uniform(-1, 1));
    }
}

void Generated::addForcing()
{
    const QStringList shapes = {"EXP(-([4*sin(2*pi*T/%1) + 1])^2/25)", "EXP(-((T - %1)/%2)^2)/%2",
                                "if(mod(T, %1) < %2, 0.3/%2, 0)",
                                "(TANH((T - %1)*20/%2) - TANH((T - %1 - %2)*20/%2))/%2",
                                "EXP(2/%2*(cos(2*pi*T/%1) - 1))"};
    QString shape = shapes[m_random() % shapes.size()];
    shape.replace("%1", number(2, 9));
    shape.replace("%2", number(1e-4, 0.1));
    m_rates[0] += " + 0.3*" + shape;
}

QString Generated::text(const Disguise& disguise) const
{
    const auto unitOf = [&](int i) {
        return exact(disguise.units.empty() ? 1 : disguise.units[i]);
    };
    const QString time = exact(disguise.timeUnit);
    QStringList lines;
    for (int i = 0; i < m_rates.size(); ++i) {
        QString rate = m_rates[i];
        for (int k = 0; k < m_rates.size(); ++k) {
            const QString name = names[k];
            rate.replace(QRegularExpression("\\b" + name + "\\b"),
                         "(" + name + "/" + unitOf(k) + ")");
            rate.replace(QRegularExpression("\\b" + name.toUpper() + "\\b"),
                         "(" + name + "(t - " + time + "*tau)/" + unitOf(k) + ")");
        }
        rate.replace(QRegularExpression("\\bT\\b"), "(t/" + time + ")");
        rate.replace('[', "((" + exact(disguise.offset) + " + ")
            .replace(']', ") - " + exact(disguise.offset) + ")");
        lines << names[i] +
                     ("' = " + unitOf(i) + "/" + time + "*(" + rate.toLower() + ")\nhistory ") +
                     names[i] + " = " + unitOf(i) + "*" + exact(m_history[i]) +
                     (m_isSigned ? "" : QString("\nnonnegative ") + names[i]);
    }
    if (disguise.isReversed) {
        std::ranges::reverse(lines);
    }
    return lines.join('\n') + "\ntau = " + exact(m_tau) + "\np = " + exact(m_p) + '\n';
}

Disguise Generated::randomDisguise()
{
    Disguise disguise;
    disguise.timeUnit = std::pow(10, uniform(-4, 4));
    while (std::ssize(disguise.units) < m_rates.size()) {
        disguise.units.push_back(std::pow(10, uniform(-9, 9)));
    }
    disguise.offset = m_random() % 2 == 0 ? 300 : 0;
    disguise.isReversed = m_random() % 2 == 0;
    return disguise;
}

Vector Generated::plain(Vector state, const Disguise& disguise) const
{
    if (disguise.isReversed) {
        std::ranges::reverse(state);
    }
    for (int i = 0; i < m_rates.size() && !disguise.units.empty(); ++i) {
        state[i] /= disguise.units[i];
    }
    return state;
}

void addSeedRows(int count)
{
    QTest::addColumn<int>("seed");
    for (int seed = 0; seed < std::max(count, qEnvironmentVariableIntValue("LUCILIA_SEEDS"));
         ++seed) {
        QTest::addRow("%d", seed) << seed;
    }
}

} // namespace lucilia
