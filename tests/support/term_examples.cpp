#include "tests/support/term_examples.h"

namespace lucilia {

const std::vector<TermExample>& termExamples()
{
    static const std::vector<TermExample> all = {
        {"window",
         "x' = -(k + f(x))*x + 2/tau*integral(f(x(t - s))*x(t - s), s, 0, tau)\n"
         "let f(u) = 1.77/(1 + u^3)\ntau = 20 in [1, 30]\nk = 0.05",
         "tau",
         {1, 30}},
        {"gamma",
         "N' = r*N*(1 - memory(N, k, 2.5))\nr = 1.5 in [0.1, 2]\nk = 1\nhistory N = 0.5",
         "r",
         {0.1, 2}},
        {"threshold",
         "A' = b*A(t - tau)*exp(-A(t - tau) - k*tau)*g(A)/g(A(t - tau)) - A\n"
         "let g(u) = 1/(1 + 0.2*u)\nlet tau = threshold(g(A), 2)\nb = 30 in [2, 60]\nk = 0.1",
         "b",
         {2, 60}},
        {"neutral",
         "N' = r*N*(1 - N(t - 1) - k*N'(t - 1))\nr = 2 in [0.5, 2.5]\nk = 0.1 in [0, 0.2]\nhistory "
         "N = 0.5",
         "r",
         {0.5, 2.5}},
        {"seasons",
         "N' = b*(1 + k*cos(2*pi*t))*exp(-0.3)*N(t - 0.6)*exp(-N(t - 0.6)) - 3*N\n"
         "b = 20 in [1, 100]\nk = 0.8 in [0, 1]",
         "b",
         {1, 100}},
        {"harvest",
         "N' = k*exp(-0.5)*N(t - 1)*exp(-N(t - 1)) - N\nevery 1: N = (1 - h)*N\n"
         "h = 0.1 in [0, 0.6]\nk = 2",
         "h",
         {0, 0.6}}};
    return all;
}

const TermExample& termExample(const QString& name)
{
    return *std::ranges::find(termExamples(), name, &TermExample::name);
}

} // namespace lucilia
