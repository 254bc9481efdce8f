#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "tests/printed/rows.h"
#include "tests/support/support.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QTemporaryDir>

using namespace lucilia;

namespace {

const QString decay = R"(\[\dot x = a - kx(t-1)\] )";
const QString decayRead = "x' = a - k*x(t - 1)";
const QString pair = R"(\begin{align}\dot S &= 1 - SR(t-1) \\ \dot R &= S - R\end{align} )";
const QString pairRead = "S' = 1 - S*R(t - 1); R' = S - R";

QString tableOf(const QString& rows)
{
    return decay + R"(\begin{tabular}{lll})" + rows + R"(\end{tabular})";
}

} // namespace

class AccountsTest : public QObject {
    Q_OBJECT

private slots:
    void aValueIsReadToItsEndOrNotAtAll_data()
    {
        addColumns();
        const auto add = [](const QString& text, const QString& values, const QString& said = {}) {
            addRow(decay + text, decayRead + values, said);
        };
        add(R"($a = 1/L$, $k = 2 L$, $L = 4$)", "; let a = 1/L; let k = 2*L; L = 4");
        add(R"($a = 2 (1 - p)$, $p = 0.5$)", "; let a = 2*(1 - p); p = 0.5");
        add(R"($a = 3$\% a year, $k = 1$/7)", "; a = 3/100; k = 1/7");
        add(R"($a = 0\cdot25$, $k = 3\cdot10^2$)", "; a = 0.25; k = 3e2");
        add(R"($a = 1\cdot25$)", "; a = 1.25", "What number is 1·25");
        add(R"($a = 4\,10^{-3}$, $k = 2\ day^{-1}$)", "; a = 4e-3; k = 2");
        add("a = 0.7s, k = 1.5E − 02", "; a = 0.7; k = 1.5e-2");
        add("a = 2 × 10 − 3, k = 4*10-2", "; a = 2e-3; k = 4e-2", "lost its raised exponent");
        add("a = 0.5 1/day, k = 3 U/ml", "; a = 0.5; k = 3");
        add(R"($a$ = 10$^4$ ml$^{-1}$, $k$ = 2$\times$10$^5$)", "; a = 1e4; k = 2e5");
        add(R"($a = 1/L$, $k = 4/\mathrm{MTT}$)", "; let a = 1/L; let k = 4/MTT");
        add(R"($a = 1/\text{day}$, $k = 5$ ha$^{-1}$)", "; a = 1; k = 5");
        add("$a = 14$ per 100,000", "; a = 14/100000");
        add("$a = 4.5$ log$_{10}$ copies", "", "is left out");
        add("$a=1,2,3$", "; a = 1", "only the first");
        add("a = rate of supply = 5, k = 2", "; a = 5; k = 2");
        add("The rates $a$ and $k$ are both 0.5.", "; a = 0.5; k = 0.5");
        add("The life span ($1/k$) is 4.", "; k = 1/4");
        addRow(tableOf(R"(Name & Estimate (RSE \%)\\ $a$ & 5 (3)\\ $k^{-1}$ & 4 (9))"),
               decayRead + "; a = 5; k = 1/4");
        addRow(tableOf(R"(Name & Value & Unit\\ $a$ & 5 & year$^{-1}$\\ $k$ & 3 & per day)"),
               decayRead + "; a = 5; k = 3", "days and years");
        add(R"($a = \mathrm{-}0.5$, $k = \mathrm{0.25}\,\mathrm{d^{-1}}$)", "; a = -0.5; k = 0.25");
        add(R"($a$ = \textminus 2, $k$ = 2.4 $\mathrm{\times}$ 10${}^{-5}$)",
            "; a = -2; k = 2.4e-5");
        add(R"($a = 0.\,\allowbreak 512\,3$, $k = 4.5$ bn)", "; a = 0.5123; k = 4.5*1e9");
        add(R"($a = \SI{2}{\per\day}$, $k = \SI{3}{\hour}$)", "; a = 2; k = 3", "days and hours");
        add(R"(We set the supply $a$ to 2. \item $k$: loss, 3 per day)", "; a = 2; k = 3");
        for (const char* words : {"$a = 2$ times $k$", R"($a = 10\%$ of the stock)", "$a = 1$ in 7",
                                  R"($a = 2\ (1, 3)\times10^{-3}$)"}) {
            add(words, "", "is left out");
        }
        add("Here $a$ is the supply (1/day).", "");
        addRow(tableOf(R"(Name & Dimension & Value\\ $a$ & 1/day & 0.2$^{3}$)"),
               decayRead + "; a = 0.2");
        addRow(tableOf(R"(Site & $a$ (yr$^{-1}$) & $k$ (h)\\ A & 1 & 5)"),
               decayRead + "; a = 1; k = 5", "hours and years");
        addRow(decay + R"(\caption{Sensitivity indices.}\begin{tabular}{ll}Name & Value\\ $k$ & 2)",
               decayRead);
        addRow("x′ = −γx\nγ Recovery after 14 days 0.5 [7]",
               "x' = -gamma*x; gamma = 0.5 \"Recovery after 14 days\"");
        add("$a = 2$ weeks. Time is measured in days.", "; a = 2", "days and weeks");
        add("Take the supply $a$ to be 2. Here $k$ is the loss (300).", "; a = 2; k = 300");
        addRow(tableOf(R"(Name & Value & Unit\\ $a$ & 3 & thousands)"), decayRead + "; a = 3e3",
               "in the table");
        addRow(tableOf(R"($a$ & 3 & million cells)"), decayRead + "; a = 3e6", "in the table");
        addRow("x' = a - x\n- `a = 100` — the supply", "x' = a - x; a = 100");
        addRow("x' = a - x\na = 200  % supply", "x' = a - x; a = 200", "a comment");
        addRow("x′ = −γx\nwith γ=\n1\n,\n5.2\n", "x' = -gamma*x; gamma = 1/5.2", "lost the bar");
        add("a = ln 2/4", "; a = ln(2)/4");
        add("a = 1.000.000", "", "is left out");
        add(R"($a = 2$, $\log a = 5$, and a rate $k$ of 3 per day)", "; a = 2; k = 3");
        add("$a = 2$ or $3$", "; a = 2", "only the first");
        addRow(tableOf(
                   R"(No. & Name & Value\\ 1 & Supply ($a$) & 5\\ 2 & $1/k$ & 4\\ 3 & $x(0)$ & 7)"),
               decayRead + "; a = 5; k = 1/4; history x = 7");
        addRow(tableOf(R"($a, k$ & 5, 6)"), decayRead + "; a = 5; k = 6");
        addRow(tableOf(R"(Name & $\log_{10}$ value\\ $a$ & 2)"), decayRead + "; a = 10^2",
               "logarithms");
        addRow(
            decay +
                R"(\begin{table}\caption{In units of $10^3$}\begin{tabular}{ll}$a$ & 2\end{tabular})",
            decayRead + "; a = 2e3", "in the table");
        add(R"($a = 0.1-0.5$)", "", "“a = 0.1-0.5” is left out");
        add(R"($a = 5\text{ cells}\times10^3$)", "", "is left out");
        add(R"($a = 5$\textperthousand)", "", "is left out");
        add(QString("Words. ").repeated(200) + "$a = 3$, $k = 1/L$, $L = 4$",
            "; let k = 1/L; a = 3; L = 4");
        addRow(tableOf(R"(Name & Value ($\times10^{-2}$)\\ $a$ & 5\\ $k$ & 30)"),
               decayRead + "; a = 5e-2; k = 30e-2", "in the table");
        addRow(tableOf(R"(Name & Value & Unit\\ $a$ & 5 & $10^3$ cells\\ $k$ & 30 & \%)"),
               decayRead + "; a = 5e3; k = 30e-2", "in the table");
        addRow(tableOf(R"(Name & Value\\ $a$ & 1--5\\ $k$ & 3)"), decayRead + "; k = 3",
               "“a = 1-5” is left out");
        addRow(R"($\dot x = -x(t-\tau_1) - k_d x$ with (τ1 = 2, kd = 3))",
               "x' = -x(t - tau1) - k_d*x; tau1 = 2; k_d = 3");
        addRow("x′ = a − dx\na = 3/d, d = 2", "x' = a - d*x; a = 3; d = 2", "a unit?");
    }
    void aValueIsReadToItsEndOrNotAtAll() { checkRow(); }

    void onlyStartsBecomeHistoriesAndNoneIsDropped_data()
    {
        addColumns();
        const auto add = [](const QString& text, const QString& starts, const QString& said = {}) {
            addRow(pair + text, pairRead + starts, said);
        };
        const QString both = "; history S = 9; history R = 2";
        add("$S_0 = 9$, $R_0 = 2$", both);
        add("with the initial values $(9, 2)$", both);
        add(R"(The history is $\phi(\theta) = (9, 2)$)", both);
        add(R"(with history $\psi_1(t) = 9$, $\psi_R(t) = 2$)", both);
        add(R"($S(0) = S_0$, $R(0) = c$, where $S_0 = 9$ and $c = 2$)", both);
        add(R"(For $t \le 0$, $S(t) = 9$ and $R(t) = 2$.)", both);
        add("$(S, R)(0) = (9, 2)$", both);
        add("If $S(0) = 0$, then nothing happens.", "");
        add("$S(0) = 9$, $Q(0) = 1$", "; history S = 9", "no equation for Q");
        add(R"($S|_{t=0} = 9$, $R_{\rm init} = 2$)", both);
        add("We have $R_0 = 3.1$.", "");
        add(R"($S(0) = S_0$, $R(0) = R_0$. Outbreaks need $\mathcal{R}_0 = 2.5$.)", "");
        add("Both $S$ and $R$ are zero\nfor $t < 0$.", "; history S = 0; history R = 0");
        add("$S$ vanishes for $t < 0$.", "", "as a start");
        addRow("d[A]/dt = −[A](t − 1)\n[A]₀ = 2", "A' = -A(t - 1); history A = 2");
        add("The steady state is unique. It is $S_0 = 9$.", "");
        add("All concentrations are initially zero.", "; history S = 0; history R = 0");
        add("Both populations start at 0.1.", "; history S = 0.1; history R = 0.1");
        add("The initial state is $S = 9$, $R = 2$.", both);
        add("Initially there are no recovered.", "", "as a start");
        add("For any positive initial data, solutions are bounded.", "");
        addRow(R"($\dot S = -S/N$ where $N = S + 1$. Take $N = 10$, $S(0) = N - 1$.)",
               "S' = -S/N; let N = S + 1; history S = 10 - 1", "What is N?");
        add("$S(0) = 9$, $R(0) = 2$, with no cases before $t = 0$.", both, "For a jump");
        add("$(S(0), R(0)) = (0.9, 0.1", "");
        add("\n```python\nN = 10\ny0 = [N - 1, 1]\n```",
            "; N = 10; history S = N - 1; history R = 1");
        add("It starts with $S = 9$ and no recovered.", "; history S = 9", "“no recovered”");
        add("The equilibrium has $S_0 = 9$.", "");
        add("$S(0) = N - 1$, $N = 10$", "; N = 10; history S = N - 1");
        add(R"($R(0) = \int_{-1}^0 S(u)\,du$)", "; initial R = integral(S(u), u, -1, 0)");
        add(R"($S(\theta) = S^* + 0.1$)", "", "as a start");
        add("Initially 90 are susceptible.", "", "as a start");
        addRow(decay + "with a constant history of $0.3$.", decayRead + "; history x = 0.3");
        addRow(decay + "The clean state is $x_0 = a/k$, and $R_0 = 2x_0$.",
               decayRead + "; let R0 = 2*(a/k); show R0");
    }
    void onlyStartsBecomeHistoriesAndNoneIsDropped() { checkRow(); }

    void formulasAndSystemsAreThoseOfTheModel_data()
    {
        addColumns();
        addRow(R"($\dot x = -G(x(t-1))$, $G = x^3$)", "x' = -G(x(t - 1)); let G(x) = x^3");
        addRow(R"($\dot x = g - x(t-1)$, $g(x) = x^3$)", "x' = g(x) - x(t - 1); let g(x) = x^3");
        addRow(R"($\dot x = -g(x; c)$, $g(u; c) = u^c$)", "x' = -g(x, c); let g(u, c) = u^c");
        addRow(R"($\dot x = -(g * x)(t)$, $g(s) = e^{-s}$)",
               "x' = -integral(g(s)*x(t - s), s, 0, inf); let g(s) = exp(-s)", "convolution");
        addRow(R"($\dot x = -\int_0^1 g(s)x(t-s)ds$, $g(t) = 2t$)",
               "x' = -integral(2*s*x(t - s), s, 0, 1); let g = 2*t");
        addRow("\\section{A} $k(t) = e^{-ct}$\n\\section{B}" + decay, decayRead, "What is k?");
        addRow(R"(Eggs obey $$\dot u = 1 - u$$ and so the hens $$\dot w = u_\tau - w$$)",
               "u' = 1 - u; w' = u(t - tau) - w", "is read as");
        addRow(R"($$\dot x = -x(t-1)y(t)$$)" + QString("Words. ").repeated(400) +
                   R"($$\dot y = x - y$$)",
               "x' = -x(t - 1)*y; y' = x - y", "belong to the system");
        addRow(R"($$\dot x = -x(t-1)^3$$ Let $V = x^2$. Then $$\dot V = -2x x(t-1)^3$$)",
               "x' = -x(t - 1)^3", "Which of the text's systems");
        addRow(R"($$x' = x_0'(t) - x(t-1)^2$$ leaves $$x' = -x(t-1)^2$$)", "x' = -x(t - 1)^2",
               "Which of the text's systems");
        addRow(R"(Unlike $\dot w = -w$, we have $$\ddt{x} = -x(t-1)$$)", "x' = -x(t - 1)",
               "make a derivative");
        addRow("x′ = −x(t − 1)\nReferences\n[1] B. Author, On y′ = y(1 − y(t − 1)), 1975.",
               "x' = -x(t - 1)");
        addRow(R"($$\dot x = 1 - cx^2$$ At the steady state, $c = 1/x^2$.)", "x' = 1 - c*x^2",
               "What is c?");
        addRow(R"($\dot x = p - gx$, $p = e^{-g}$, $g = -\ln p$)", "x' = p - g*x; let p = exp(-g)",
               "is left out");
        addRow(R"($\dot x = x_\infty - \cos(2\pi(t-1))x$)", "x' = x_inf - cos(2*pi*(t - 1))*x");
        for (const QString words :
             {"where $H$ is the Heaviside function", "with the unit step function $H$"}) {
            addRow(R"($\dot x = H(t-2) - x$ )" + words,
                   "x' = H(t - 2) - x; let H(u) = heaviside(u)");
        }
        addRow(decay + "A Hopf bifurcation occurs at $k = 1.57/a$.", decayRead, "What is k?");
        addRow(decay + "All is positive. Here $k = 2a$.", decayRead + "; let k = 2*a");
        addRow(R"($\dot S = R(t-1) - SI \\ \dot I = SI - I$ where $S + I + R = 1$)",
               "S' = R(t - 1) - S*I; I' = S*I - I; let R = 1 - S - I");
        addRow(R"($\dot x = \text{births} - \text{deaths} = a - x$)", "x' = a - x");
        addRow(R"($\dot x = a - \\ & - x$)", "x' = a - x");
        addRow(R"($\dot x = \mathrm{\Lambda}\mathrm{-}k_{\mathrm{\alpha}}x(t-\mathrm{\tau})$)",
               "x' = Lambda - k_alpha*x(t - tau)");
        addRow(R"($\dot S = D(S^0 - S)$, $S^0 = 2$)", "S' = D*(S0 - S); S0 = 2", "a product or");
        addRow(R"($\dot x = ax(t-1)$ $-bx$)", "x' = a*x(t - 1) - b*x");
        addRow(R"($\dot x = x\ln K/x$)", "x' = x*ln(K/x)", "a part of its argument");
        addRow(R"($\dot x = \beta 2^m x(t-1)$)", "x' = beta*2^m*x(t - 1)");
        addRow(decay + "\n" + R"(\section{Discussion} Others use $k = b - d$.)",
               decayRead + "; let k = b - d", "What is k?");
        addRow(R"($\dot S = -(SI)(t-1) \\ \dot I = S$)", "S' = -S(t - 1)*I(t - 1); I' = S",
               "the time at which");
        addRow("$$\\dot u = -u(t-1)^2$$\nLet $U = u - 1$. The linear system is\n$$\\dot U = aU$$",
               "u' = -u(t - 1)^2", "Which of the text's systems");
        addRow(R"($\dot N = \mathcal{N} - N(t-1)$)", "N' = Ncal - N(t - 1)");
        addRow(R"($\dot x = d_{1,2} - d_{12}x$)", "x' = d_1c2 - d12*x");
        addRow("$$\\dot S = 1 - S(t-1)^2/N$$ with $N = 2$.\nEXAMPLE 2\n$$\\dot N = -N$$",
               "S' = 1 - S(t - 1)^2/N; N = 2", "Which of the text's systems");
        addRow(R"($v = \dot x \\ \dot v = -x(t-1)$)", "x' = v; v' = -x(t - 1)");
        addRow("x′ = −x(t − 1), which is all.\n# plot it", "x' = -x(t - 1)");
    }
    void formulasAndSystemsAreThoseOfTheModel() { checkRow(); }

    void otherLeftSidesAreSolvedForTheRate_data()
    {
        addColumns();
        addRow(R"($m\ddot x + c\dot x = -x'(t-1)$, $x(0) = 2$, $\dot x(0) = 3$)",
               "x' = x_prime; x_prime' = (-x_prime(t - 1) - c*x_prime)/m; history x = 2; history "
               "x_prime = 0; initial x_prime = 3");
        for (const char* head : {"y''(t)", R"(\frac{d^2y}{dt^2})", R"(\dv[2]{y}{t})", "y″"}) {
            addRow("$" + QString(head) + " + y(t-1) = 0$",
                   "y' = y_prime; y_prime' = -y(t - 1); history y_prime = 0");
        }
        addRow(R"($\frac{d}{dt}[x(t) - cx(t-1)] = -x$)", "x' = -x - -c*x'(t - 1)");
        addRow(R"($dx = (1 - x(t-1))\,dt$)", "x' = 1 - x(t - 1)");
        addRow(R"($dx = 1 - xy \\ dy = x$)", "x' = 1 - x*y; y' = x", "has no dt");
        addRow(R"($\overset{\cdot }{x} = y \\ y^{^{\prime }}\left( t\right) = -x$)",
               "x' = y; y' = -x");
        addRow(R"($\dot x = 0 \\ \dot y = F(y) = x - y$)", "x' = 0; y' = F(y); let F(y) = x - y");
        addRow(R"($\frac{\ud x}{\ud t} = -x(t-1)$)", "x' = -x(t - 1)");
    }
    void otherLeftSidesAreSolvedForTheRate() { checkRow(); }

    void aCopyIsPutTogetherAgain_data()
    {
        addColumns();
        const QString two = "u' = 1 - u*v; v' = u(t - 1) - v";
        addRow("du\ndt\n= 1 − uv,\ndv\ndt\n= u(t − 1) − v.", two);
        addRow("d\nu(t) = 1 − uv\ndt\nd\nv(t) = u(t − 1) − v\ndt", two);
        addRow("˙\nu(t) = 1 − uv (1)\n˙ = u(t − 1) − v,\nv(t)", two);
        addRow("u′ = 1 − \nu + 2 \nK \n", "u' = 1 - (u + 2)/K", "fraction's bar");
        addRow("u′ = −ku\nwith k = 71 and no more", "u' = -k*u; k = 71", "lost its bar");
        addRow("u′ = −ku\nwith k = 2. 3 of 0.5 die.", "u' = -k*u; k = 2", "one number?");
        addRow("(du(t))/dt = -u(t-1)  (Eq. 1)", "u' = -u(t - 1)");
        addRow("u′ = −f(u)\nf(u) = θn/(θn + un).", "u' = -f(u); let f(u) = theta^n/(theta^n + u^n)",
               "lowered from an exponent");
        addRow("21 du/dt = 1 − uv,\n22 dv/dt = u(t − 1) − v\n23 is it.", two);
        addRow("u 0 = 1 − uv,\nv0 = u(t − 1) − v", two, "a prime?");
        addRow("\x12\nu \x04 (t) = −u(t − 1)\n\x13", "u' = -u(t - 1)", "a prime?");
        addRow("duðtÞ=dt ¼ 0:5 þ uðt − 1Þ;", "u' = 0.5 + u(t - 1)");
        addRow("u′ = u(t − 1)2 − u 3 (t)", "u' = u(t - 1)^2 - u^3", "What is the 3 after u?");
        addRow("u′ = K n /(K n + u(t − 1)n ) − u", "u' = K^n/(K^n + u(t - 1)^n) - u",
               "from an exponent");
        addRow("u′ = u(t − τ )e - δ τ − u", "u' = u(t - tau)*exp(-delta*tau) - u", "the exponent");
        addRow("N ′ = N (t − τ N ) − µN N (t)", "N' = N(t - tau_N) - mu_N*N", "a subscript?");
        addRow("du 1 /dt = −c 1 u 1 (t − 1)\nwith c 1 = 2", "u1' = -c1*u1(t - 1); c1 = 2");
        addRow("u′ = b − cu − u\nThe number is\nR0 =\nb+1\nc+1",
               "u' = b - c*u - u; let R0 = (b + 1)/(c + 1); show R0", "fraction's bar");
        addRow("u′ = b − cu − u\nThe number is\nb\nR0 =\nc+1", "u' = b - c*u - u");
        addRow("u′ = b − cu(t − τ)\nSymbol\nb\nc\nτ\n\nValue\n4\n5\n6\n",
               "u' = b - c*u(t - tau); b = 4; c = 5; tau = 6");
    }
    void aCopyIsPutTogetherAgain() { checkRow(); }

    void signsOfAMisreadingAreAskedAboutOrNoted_data()
    {
        addColumns();
        addRow(R"($\dot x = -x(t-1) 2$)", "x' = -x(t - 1)*2", "What is the 2");
        addRow(R"($\dot x = a t - x$)", "x' = a*t - x", "What is the t");
        addRow("x′ = −x(t − 1) [3], as is known", "x' = -x(t - 1)", "in brackets");
        addRow("x′ = 1 − x(t) d", "x' = 1 - x*d", "What is the d");
        addRow(R"($\dot x = y(t) - x$)", "x' = y - x", "how y(t) changes");
        addRow(R"($\dot x = 1 - x \quad\text{if } x < 3$)", "x' = 1 - x", "“if x < 3” is left out");
        addRow(R"(\begin{cases}\dot x = 1 - x \\ x(t^+) = x/2\end{cases})", "x' = 1 - x",
               "as an event");
    }
    void signsOfAMisreadingAreAskedAboutOrNoted() { checkRow(); }

    void whatCannotBeWrittenIsRefusedByItsOwnName_data()
    {
        addColumns();
        const auto add = [](const QString& name, const QStringList& sources) {
            std::ranges::for_each(sources, [&](const QString& source) { addRow(source, name); });
        };
        add("noise", {R"($dx = -x(t-1)dt + \sigma dW$)", R"($\dot x = -x + \dot W(t)$)",
                      R"($\dot x = -x + \xi(t)$, where $\xi$ is white noise)",
                      R"(Unlike $\dot x = -x$, we have $$dx = -x(t-1)dt + dB$$)"});
        add("in space",
            {R"($\frac{\partial u(x,t)}{\partial t} = -u$)", R"($u_t = u_{xx} - u$)",
             R"($\frac{\partial u}{\partial t} = \Delta u - u$)", "∂u/∂t + ∂u/∂a = −u"});
        add("fractional order",
            {R"(${}^C D_t^\alpha x(t) = -x$)", R"($\frac{d^q x}{dt^q} = -x$)", "Dα x(t) = −x"});
        add("discrete time", {R"($x_{n+1} = rx_n$)", "N(t + 1) = 2N(t)", R"($N_t = rN_{t-1}$)"});
        add("matrices", {R"($\dot x = \begin{pmatrix}0&1\\1&0\end{pmatrix}x$)",
                         R"($\dot x = Ax$, $A = \left[\begin{array}{c}1\end{array}\right]$)",
                         R"($\dot x = Ax + Bx(t-1)$, where $A$ and $B$ are real matrices)",
                         R"($$\frac{d}{dt}\begin{pmatrix}x\\y\end{pmatrix} = 2$$)"});
        add("complex variables", {R"($\dot z = (i - |z|^2)z$)", R"($\dot z = i\omega z(t-1)$)"});
        add("renewal",
            {R"($b(t) = \int_0^1 b(t-a)da$)", R"($\dot S = -F(t)$, $F(t) = S\int_0^1 F(t-a)da$)"});
        add("a sum", {R"(Unlike $\dot x = -x$, we have $$\dot x = -\sum_{i=1}^n x(t-\tau_i)$$)"});
        add("an index", {R"($\dot x_i = -x_j$, $i = 1, 2$)"});
        add("never opened", {R"($\dot x = rx) - x$)"});
        add("left side", {R"($\frac{d\sqrt x}{dt} = -x$)"});
        add("stray dt", {"x′ = 1 − x dt"});
        add("minus sign", {"x' = a x(t 1)"});
        add("lost a bracket", {"\x01\nx′ = x(t) a − x(t − 1)", "x′ = x(t) 1 − x(t − 1)"});
        add("lost the layout", {"h i\nx′ = x(t) a − x(t − 1)", "x′ =\nx(t − 1)\n− x\n1 + x",
                                "x′ = y − x,\n′\n(2)\ny = x − y"});
    }
    void whatCannotBeWrittenIsRefusedByItsOwnName() { checkRefusal(); }

    void markdownAndItsProgramsAreRead_data()
    {
        addColumns();
        addRow(decay + "\n```python\ndef run(a=2, k=3):\n    plot(k=4)\n```",
               decayRead + "; a = 2; k = 3");
        const QString both = decayRead + "; a = 2; k = 3";
        addRow("```math\nx' = a - kx(t-1)\n```\n``a = 2``, $`k = 3`$", both);
        addRow("\\\\[x' = a - kx(t-1)\\\\] \\\\(a = 2\\\\), **k** = 3 <!-- k = 9 -->", both);
        addRow("# It\n" + decay + "\n\n| Name | Value |\n|--|--:|\n| *a* | 2 |\n| `k` | 3%\n",
               decayRead + "; a = 2; k = 3/100");
        addRow(decay + "\n```{r}\np <- c(a = 2,\n  k = 3)\ninit <- c(x = 4)\nplot(y, a = 9)\n```",
               both + "; history x = 4");
        addRow(decay + "\n```python\na, k = 2, 3  # a = 9\ny0 = [4]\ndef f(x):\n    k = a*x\n```",
               both + "; history x = 4");
        addRow(decay + "\n```python\np.a = np.log(2)\nk = 3\nk *= 2\n```",
               decayRead + "; a = log(2); k = 3", "the program computes it");
        addRow("```{math}\n:label: eq1\nx' = a - kx(t-1)\n```\n{math}`a = 2`, {math}`k = 3`", both);
        addRow("<math>x' = a - kx(t-1)</math> {{math|1=''a'' = 2}}, <math>k = 3</math>", both);
        addRow("x' = k~1~ - x, k~1~ = 10^4^ and more", "x' = k1 - x; k1 = 1e4");
        addRow(decay + "\n```python\na = 1. / 14\nk = 1.e-3\n```",
               decayRead + "; a = 1/14; k = 1e-3");
        addRow("$$x' = a - x$$\n\n* $a$ — supply, 2", "x' = a - x; a = 2");
        addRow("$$x' = a - x$$\n\n- supply ($a$): 2", "x' = a - x; a = 2");
        addRow("x' = [1 - x](a/b) ** 2 + a ** 2", "x' = (1 - x)*(a/b)^2 + a^2");
    }
    void markdownAndItsProgramsAreRead() { checkRow(); }

    void aFindingAboutAParameterIsNotItsValue_data()
    {
        addColumns();
        for (const QString words :
             {"The critical value is $k = 3$.", "A Hopf bifurcation occurs at $k = 3$.",
              "Stability is lost when $k = 3$.", "The standard deviation of $k$ is 3.",
              "The maximum value of $k$ is 3.", "The correlation is high ($k = 3$)."}) {
            addRow(decay + words, decayRead, "a finding about k");
            addRow(decay + words + " We take $k = 2$.", decayRead + "; k = 2");
        }
        addRow(decay + "Below the critical value, $k = 3$, it decays.", decayRead + "; k = 3");
        addRow(decay + "The value of $k$ is 3.", decayRead + "; k = 3");
        addRow(decay + "We set $a$ to 2 and $k$ to 3.", decayRead + "; a = 2; k = 3");
        addRow(tableOf(R"(Name & Sensitivity index \\ $k$ & 0.7)"), decayRead);
        addRow(decay + "$k = 3$ for $t < 20$.", decayRead + "; k = 3", "given for a time");
        addRow(decay + "$k = 3$ for $t > 0$.", decayRead + "; k = 3");
        addRow(decay + R"($k = 3\,\mathrm{e}2$.)", decayRead, "cannot be read as a value");
    }
    void aFindingAboutAParameterIsNotItsValue() { checkRow(); }

    void aChangeInWordsIsNeverPassedOver_data()
    {
        addColumns();
        const QString values = "with $a = 2$ and $k = 3$. ";
        for (const QString words :
             {"For $t > 20$, $k$ is halved", "On day 30 a lockdown cuts the contact rate",
              "Every 7 days a tenth of the stock is removed", "After two weeks the supply stops",
              "Whenever $x$ exceeds 5, half is culled", R"(At $t = T$ we add a dose)"}) {
            addRow(decay + values + words + ".", decayRead + "; a = 2; k = 3",
                   "A change can be added");
        }
        for (const QString words :
             {"After day 20, $k = 3$.", "$k = 3$ during the first 10 days."}) {
            addRow(decay + words, decayRead + "; k = 3", "given for a time");
        }
        for (const QString words : {"Solutions are positive for all $t > 1$.",
                                    "We integrate until $t = 100$.", "At $t = 0$ it starts."}) {
            addRow(decay + values + words, decayRead + "; a = 2; k = 3");
        }
    }
    void aChangeInWordsIsNeverPassedOver() { checkRow(); }

    void aTimeInTheNextSentenceIsNotThatOfAValue()
    {
        QVERIFY(
            !read(decay + "$k = 3$. From day 20 on, it is halved.").text.contains("for a time"));
    }

    void aValueFromASentenceIsQuotedWithIt()
    {
        for (const QString words :
             {"The run breaks down once $k$ is 3", "The peak is lowest at $k = 3$",
              "Here $k$ is the death rate (3 per day)"}) {
            const PrintedImport imported = read(decay + "This describes one population. " + words);
            QCOMPARE(linesOf(imported), decayRead + "; k = 3");
            QVERIFY2(imported.text.contains("k = 3 from “" + QString(words).remove('$').left(20)),
                     qPrintable(imported.text));
        }
        QCOMPARE(linesOf(read(decay + "Here $k$ is the rate in (2.1), and $a$ is the supply (4).")),
                 decayRead);
        QVERIFY(read(decay + "This describes one population. Let $a = 2$, $k = 3$.").notes.empty());
    }

    void everyOtherNumberNearTheSystemIsListed()
    {
        const QString text = decay + "with $a = 2$, $k = 3$, as in Figure 2 of Smith (1998) [4]. ";
        QVERIFY(read(text + "By (2.1), all $x_1 > 0$ and $R < 1$.").notes.empty());
        QCOMPARE(importNotesIn(read(text + "The supply varies by 20\\% over the year.").text),
                 QStringList{"line 1: also in the text, and left out: The supply varies by 20% "
                             "over the year."});
    }

    void argumentsThatAProgramPassesAreListed()
    {
        QVERIFY(read(decay + "\n```python\ndef f(x, t, a=1, k=1):\nsolve(f, args=(2, 3))\n```")
                    .text.contains("left out: args = (2, 3)"));
    }

    void aFindingCanBeTakenAsTheValue()
    {
        QCOMPARE(linesOf(read(decay + "The critical value is $k = 3$.", {{"finding-k", 1}})),
                 decayRead + "; k = 3");
    }

    void startsInWordsAreReadOrNoted_data()
    {
        addColumns();
        addRow(decay + "At $t = 0$, $x = 4$.", decayRead + "; history x = 4");
        addRow(decay + "We take $x = 4$ at $t = 0$.", decayRead + "; history x = 4");
        for (const QString rest : {"all other compartments are empty.", "the others are zero.",
                                   "the remaining variables start at 0."}) {
            addRow(pair + "$S(0) = 9$; " + rest, pairRead + "; history S = 9; history R = 0");
        }
        addRow(pair + "We start with 9 susceptibles.", pairRead, "cannot be read as a start");
        addRow(pair + "$S(0) = 9$, and initially 2 are immune.", pairRead + "; history S = 9",
               "cannot be read as a start");
    }
    void startsInWordsAreReadOrNoted() { checkRow(); }

    void aNotebookIsReadWithoutItsOutputs()
    {
        const QJsonArray cells = {
            QJsonObject{{"cell_type", "markdown"}, {"source", QJsonArray{"It is\n", decay}}},
            QJsonObject{{"cell_type", "code"},
                        {"source", "a = 2\nk = 3"},
                        {"outputs", QJsonArray{"k = 9", QString(mostModelBytes, 'A')}}}};
        const QByteArray bytes = QJsonDocument(QJsonObject{{"cells", cells}}).toJson();
        const QTemporaryDir folder;
        writeFile(folder.filePath("a.ipynb"), bytes);
        QCOMPARE(openStudy(folder.filePath("a.ipynb")).modelText, decayRead + "\n\na = 2\nk = 3\n");
        QVERIFY(printedTextIn(folder.filePath("a.ipynb")).value_or("").startsWith("It is\n"));
        writeFile(folder.filePath("cut.ipynb"), bytes.left(200));
        QVERIFY(errorOf([&] { openStudy(folder.filePath("cut.ipynb")); }).contains("not a whole"));
        writeFile(folder.filePath("prose.md"), "# Notes\n\nNothing here.");
        QVERIFY(
            errorOf([&] { openStudy(folder.filePath("prose.md")); }).contains("no differential"));
    }

    void numbersInWordsAndListsByOrderAreNoted()
    {
        const QString notes =
            toQt(read(decay + R"(with $a \in [1, 3]$, and $k$ lies near 0.5.)").notes.text());
        QVERIFY2(notes.contains("a ∈ [1, 3]; k lies near 0.5"), qPrintable(notes));
        QVERIFY(read(pair + "with the initial values $(9, 2)$")
                    .text.contains("in the order of the equations"));
    }

    void whatTheModelHasNoUseForIsListedOnce()
    {
        const PrintedImport imported =
            read(decay + R"($a = 2$, $k = 3$, $q = 7$ and $a + k = 5$.)" +
                 QString("Words. ").repeated(200) + "$z = 1$");
        QVERIFY(imported.notes.warnings().empty());
        QCOMPARE(importNotesIn(imported.text).filter("left out"),
                 QStringList{"line 1: also in the text, and left out: q = 7; a + k = 5."});
    }
};

LUCILIA_TEST(QCoreApplication, AccountsTest)
#include "accounts_test.moc"
