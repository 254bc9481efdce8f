#include "tests/support/patches.h"

#include <cmath>
#include <numbers>

namespace lucilia {

QString patchModel(Patches kind, int count)
{
    using std::numbers::pi;
    QString text = "tau = 1.8 in [0.1, 2.5]\nr = 1 in [0.5, 1.5]\nD = 0.1\n";
    for (int i = 0; i < count; ++i) {
        const auto neighbour = [&](int j) {
            return kind == Patches::Ring ? (j + count) % count : std::clamp(j, 0, count - 1);
        };
        text += QString("x%1' = %2*r*x%1*(1 - x%1(t - tau)) + D*%3*(x%4 - 2*x%1 + x%5)\n"
                        "history x%1 = %6\nnonnegative x%1\n")
                    .arg(i)
                    .arg(kind == Patches::Chain ? 1 + (0.2 * std::sin(i)) : 1)
                    .arg(kind == Patches::Diffusion ? std::pow(count / pi, 2) : 1)
                    .arg(neighbour(i - 1))
                    .arg(neighbour(i + 1))
                    .arg(0.5 + (0.3 * std::cos(pi * (i + 0.5) / count)));
    }
    return text;
}

QString stiffModel(int slowVariables)
{
    QString text = "y' = 2000*(x0 - y)\n";
    for (int i = 0; i < slowVariables; ++i) {
        text +=
            QString("x%1' = sin(t/3) - x%1 - x%2(t - 15)/5\n").arg(i).arg((i + 1) % slowVariables);
    }
    return text;
}

} // namespace lucilia
