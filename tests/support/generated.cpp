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

Generated::Generated(int seed, Kind kind) : m_random(seed), m_kind(kind)
{
    constexpr std::array families = {&Generated::makePopulation, &Generated::makePredation,
                                     &Generated::makeEpidemic,   &Generated::makeToggle,
                                     &Generated::makeNeurons,    &Generated::makeClosedEpidemic,
                                     &Generated::makeGame};
    m_tau = uniform(0.3, 4);
    (this->*families.at(seed % families.size()))();
    while (std::ssize(m_history) < m_rates.size()) {
        m_history.push_back(uniform(0.1, 1.5));
    }
    if (kind == Kind::Forced) {
        addForcing();
    }
    if (kind == Kind::Seasonal || kind == Kind::Pulsed) {
        m_season = kind == Kind::Seasonal ? number(3, 200) : number(1, 8);
    }
    if (kind == Kind::Seasonal) {
        m_rates.replaceInStrings(QRegularExpression(R"(\bp\*)"),
                                 "p*(1 + " + number(0.05, 0.4) + "*cos(2*pi*T/" + m_season + "))*");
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

void Generated::makeClosedEpidemic()
{
    m_isClosed = true;
    m_p = uniform(0.3, 4);
    m_rates << "-p*x*Y" << "p*x*Y - " + number(0.5, 2) + "*y";
    m_history = {1, std::exp(uniform(-12, -5))};
}

/// The share x of those who take a precaution, which pays while a danger y lasts.
void Generated::makeGame()
{
    m_p = uniform(0.3, 3);
    m_rates << "p*x*[1 - x]*(Y - " + number(0.2, 0.8) + ")" << number(0.3, 3) + "*([1 - x] - y)";
    m_history = {uniform(0.1, 0.9)};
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
    // Not to a share, which it would push past 1.
    m_rates[m_rates[0].contains("[1 - x]") ? 1 : 0] += " + 0.3*" + shape;
}

QString Generated::text(const Disguise& disguise) const
{
    const auto unitOf = [&](int i) {
        return exact(disguise.units.empty() ? 1 : disguise.units[i]);
    };
    const QString time = exact(disguise.timeUnit);
    const QString delay = time + "*tau";
    const auto pastOf = [&](const QString& name) {
        return m_kind == Kind::Kernel
                   ? "integral(" + name + "(t - " + delay + "*s), s, 0.5, 1.5)"
                   : name + "(t - " + (m_kind == Kind::Threshold ? "lag" : delay) + ")";
    };
    // It is at most 1/2.
    const QString hump = QString("(x/%1)/(1 + (x/%1)^2)").arg(unitOf(0));
    QStringList lines;
    for (int i = 0; i < m_rates.size(); ++i) {
        QString rate = m_rates[i];
        for (int k = 0; k < m_rates.size(); ++k) {
            const QString name = names[k];
            rate.replace(QRegularExpression("\\b" + name + "\\b"),
                         "(" + name + "/" + unitOf(k) + ")");
            rate.replace(QRegularExpression("\\b" + name.toUpper() + "\\b"),
                         "(" + pastOf(name) + "/" + unitOf(k) + ")");
        }
        rate.replace(QRegularExpression("\\bT\\b"), "(t/" + time + ")");
        rate.replace('[', "((" + exact(disguise.offset) + " + ")
            .replace(']', ") - " + exact(disguise.offset) + ")");
        lines << names[i] +
                     ("' = " + unitOf(i) + "/" + time + "*(" + rate.toLower() + ")" +
                      (m_kind == Kind::Neutral && i == 0
                           ? " - 0.4*" + hump + "*x'(t - " + delay + ")"
                           : "") +
                      "\nhistory ") +
                     names[i] + " = " + unitOf(i) + "*" + exact(m_history[i]) +
                     (m_isSigned ? "" : QString("\nnonnegative ") + names[i]);
    }
    if (disguise.isReversed) {
        std::ranges::reverse(lines);
    }
    if (m_kind == Kind::Threshold) {
        lines << "let lag = threshold(1 - " + hump + ", " + delay + ")";
    }
    if (m_kind == Kind::Pulsed) {
        lines << "every " + time + "*" + m_season + ": x = 0.7*x";
    }
    return lines.join('\n') + "\ntau = " + exact(m_tau) + "\np = " + exact(m_p) + '\n';
}

Disguise Generated::randomDisguise()
{
    Disguise disguise;
    disguise.timeUnit = std::pow(10, uniform(-10, 10));
    while (std::ssize(disguise.units) < m_rates.size()) {
        disguise.units.push_back(std::pow(10, uniform(-10, 10)));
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

void Tally::add(bool isCompared)
{
    auto& [compared, all] = m_counts[QTest::currentTestFunction()];
    compared += isCompared ? 1 : 0;
    ++all;
}

QString Tally::shortfalls(double leastShare) const
{
    constexpr int fewest = 10;
    QString text;
    for (const auto& [name, counts] : m_counts) {
        const auto [compared, all] = counts;
        qInfo("%s compared %d of %d", qPrintable(name), compared, all);
        text += all < fewest || compared >= leastShare * all ? QString() : name + ' ';
    }
    return text;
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
