#include "tests/printed/rows.h"
#include "tests/support/support.h"

using namespace lucilia;

class NotationsTest : public QObject {
    Q_OBJECT

private slots:
    void allThatStandsBeforeADerivativeIsRead_data()
    {
        addColumns();
        addRow(R"($x + c\dot x = a$)", "x' = (a - x)/c");
        addRow(R"($\sin x - \dot x = a$)", "x' = -(a - sin(x))");
        addRow("x + c dx/dt = a", "x' = (a - x)/c");
        addRow("R C dx/dt = -x", "x' = -x/(R*C)");
        addRow("tau * dx/dt = -x", "x' = -x/tau");
        addRow("Prey density dx/dt = -x", "x' = -x");
        addRow("CD4+ T cells dx/dt = -x", "x' = -x");
        addRow("Prey dx/dt = -x", "x' = -x");
        addRow("(a) dx/dt = -y\n(b) dy/dt = x", "x' = -y; y' = x");
        const QString second = "x' = x_prime; x_prime' = -(x + c*x_prime)";
        addRow(R"($x + c\dot x + m\ddot x = 0$)", second + "/m; history x_prime = 0");
        addRow("d2x\ndt2 + c dx\ndt + x = 0",
               "x' = x_prime; x_prime' = -(c*x_prime + x); history x_prime = 0");
        addRow(R"($\frac{d\ln x}{dt} = 1 - x$)", "x' = x*(1 - x)");
        addRow("dx\n-- = 1 - x\ndt", "x' = 1 - x");
    }
    void allThatStandsBeforeADerivativeIsRead() { checkRow(); }

    void labelsAndRowsOfValuesAreNoTerms_data()
    {
        addColumns();
        addRow("H1 - dx/dt = -x", "x' = -x", "Taken: a label");
        addRow("Eq1 dx/dt = -x", "x' = -x", "Taken: a label");
        addRow("A - dx/dt = x\nA = 2", "x' = -(x - A); A = 2", "Taken: a part of the equation");
        addRow("dx/dt = a − x\na\t0.5\tday-1", "x' = a - x; a = 0.5");
    }
    void labelsAndRowsOfValuesAreNoTerms() { checkRow(); }

    void otherWaysToWriteADerivativeAreRead_data()
    {
        addColumns();
        addRow(R"(\[a - x = \dot x\])", "x' = a - x");
        addRow("a - y = dx/dt\nx - y = dy/dt", "x' = a - y; y' = x - y");
        addRow(R"($\dot x = -x$, where $a = g'$)", "x' = -x");
        addRow("Dx(t) = -x(t - 1)", "x' = -x(t - 1)", "is read as dx/dt");
        addRow("diff(x(t), t) = -x(t - 1)", "x' = -x(t - 1)");
        addRow(R"(x'[t] == \[Beta] Exp[-x[t - 1]] - x[t] (* decay *))",
               "x' = beta*exp(-x(t - 1)) - x");
        addRow("a = 2;\nNDSolve[{x'[t] == -a x[t - 1], x[t /; t <= 0] == 3}, x, {t, 0, 9}]",
               "x' = -a*x(t - 1); a = 2; history x = 3");
    }
    void otherWaysToWriteADerivativeAreRead() { checkRow(); }

    void aRaisedLabelIsPartOfItsName_data()
    {
        addColumns();
        const QString starred = "T' = 1 - T; T_star' = T - c*T_star - T";
        addRow(R"($\dot T = 1 - T \\ \dot T^* = T - cT^* - T$)", starred);
        addRow("dT/dt = 1 − T\ndT∗/dt = T − cT∗ − T", starred);
        addRow("x′ = x∗ − x", "x' = x_star - x");
        addRow(R"($\frac{dS^h}{dt} = -\mu^h S^h$, $\mu^h = 2$)", "S_h' = -mu_h*S_h; mu_h = 2");
        addRow(R"($\dot x = k^+ - k^- x$, $k^+ = 1$, $k^- = 2$)",
               "x' = k_p - k_m*x; k_p = 1; k_m = 2");
        addRow(R"($\dot x = -k_1^{\max} x$, $k_1^{\max} = 2$)", "x' = -k_1max*x; k_1max = 2");
        addRow(R"($\dot x = h^-(x, n)$, $h^-(u, n) = -u^n$)",
               "x' = h_m(x, n); let h_m(u, n) = -u^n");
        addRow(R"($\dot x = -K^n x$, $n = 2$, $K^n = 9$)", "x' = -K^n*x; n = 2");
        addRow(R"($\dot x = 1 - x^n$, so that at rest $x^n = 1$)", "x' = 1 - x^n");
        addRow(R"($\dot x = [1 - x]_+ - (x - 2)^+$)", "x' = max(0, 1 - x) - max(0, x - 2)");
    }
    void aRaisedLabelIsPartOfItsName() { checkRow(); }

    void aCopyGetsItsExponentsBack_data()
    {
        addColumns();
        addRow("x′ = 1 − x(t − 1)10", "x' = 1 - x(t - 1)^10", "What is the 10");
        addRow("x′ = 1 − x10(t − 1)", "x' = 1 - x(t - 1)^10", "raised exponent");
        addRow("x′ = 1 − xm", "x' = 1 - x*m", "from an exponent");
        addRow("x′ = 1 − (x/K)n", "x' = 1 - (x/K)^n", "from an exponent");
        addRow("x′ = Kn/(Kn + xn) − x\nK = 2, n = 3", "x' = K^n/(K^n + x^n) - x; K = 2; n = 3",
               "from an exponent");
        addRow("dT/dt = 1 − d T T\nwhere d T = 2", "T' = 1 - d_T*T; d_T = 2");
    }
    void aCopyGetsItsExponentsBack() { checkRow(); }

    void whatACopyHasBrokenApartIsJoined_data()
    {
        addColumns();
        const QString decay = "x′ = −k x\nwith k = ";
        addRow(decay + "2 × 10\n−3\nper day", "x' = -k*x; k = 2e-3");
        addRow(decay + "2 ×\n10−3", "x' = -k*x; k = 2e-3", "raised exponent");
        addRow(decay + "1 . 25", "x' = -k*x; k = 1.25");
        addRow(decay + "1. 25", "x' = -k*x; k = 1.25", "one number?");
        addRow("x′ = x\n(\n1 − x\nK\n)", "x' = x*(1 - x/K)", "fraction's bar");
        addRow("⎧ dx\n⎪ dt = −y,\n⎨\ndy (1)\n⎪\n⎩ dt = x", "x' = -y; y' = x");
        addRow("x′ = 1 − xτ", "x' = 1 - x(t - tau)", "a subscript");
        addRow("y′ = −y(t − 1), y(t) = t for t ≤ 0", "y' = -y(t - 1); history y = t");
    }
    void whatACopyHasBrokenApartIsJoined() { checkRow(); }

    void theTimeMayHaveAnotherLetter_data()
    {
        addColumns();
        addRow(R"($\frac{du}{ds} = \sin s - u(s-1)$, as is usual, with $u(0) = 2$)",
               "u' = sin(t) - u(t - 1); history u = 2");
        addRow("du/dτ = −u(τ − τ1)\nwith τ1 = 2", "u' = -u(t - tau1); tau1 = 2");
        addRow(R"($y'(x) = -y(x-1)$)", "y' = -y(t - 1)");
    }
    void theTimeMayHaveAnotherLetter() { checkRow(); }

    void anIndexStandsForEachOfItsNumbers_data()
    {
        addColumns();
        const QString text = R"(\[\dot x = d_1 - d_2 x\])";
        const QString model = "x' = d1 - d2*x";
        for (const char* values : {"$d_i = 3$ $(i = 1, 2)$", R"($d_i = 3\ (i = 1, \dots, n)$)",
                                   "For $j = 1, 2, 3$, $d_j = 3$", "$d_{1,2} = 3$"}) {
            addRow(text + values, model + "; d1 = 3; d2 = 3");
        }
        addRow(text + "$d_i = 3i$, $i = 1, 2$", model);
        addRow(R"($\dot x = f_1(x)$, $f_i(u) = -u$, $i = 1, 2$)", "x' = f1(x); let f1(u) = -u");
    }
    void anIndexStandsForEachOfItsNumbers() { checkRow(); }

    void functionsAndKernelsAreReadInTheirShortForms_data()
    {
        addColumns();
        for (const char* formula : {R"($f = \tanh$)", R"($f(\cdot) = \tanh(\cdot)$)"}) {
            addRow(R"($\dot x = -f(x)$, )" + QString(formula), "x' = -f(x); let f(u) = tanh(u)");
        }
        addRow(R"($\dot x = -\mathrm{sgn}(x)$)", "x' = -sign(x)");
        addRow(R"($\dot x = -(k * x)(t)$, $k(t) = e^{-t}$)",
               "x' = -integral(exp(-s)*x(t - s), s, 0, inf); let k = exp(-t)", "convolution");
        addRow(R"($\dot x = \int_0^1 ds\, x(t-s) - x$)", "x' = integral(x(t - s), s, 0, 1) - x");
        addRow("*dx*/*dt* = *r*(1 − *x*)", "x' = r*(1 - x)");
    }
    void functionsAndKernelsAreReadInTheirShortForms() { checkRow(); }

    void valuesAreReadFromSentencesListsAndTables_data()
    {
        addColumns();
        const auto add = [](const QString& text, const QString& value, const QString& said = {}) {
            addRow(R"($$\dot x = -kx$$)" + ('\n' + text), "x' = -k*x" + value, said);
        };
        add("The rate ($k$) was estimated to be about 3.", "; k = 3");
        add("- $k$: rate of loss, 3 per day", "; k = 3");
        add(R"($k = 3 \pm 1$)", "; k = 3");
        add("$k = 3$ per 100 ml", "; k = 3");
        add("$k = 3$ per 1000 per year", "; k = 3/1000");
        add(R"($k = 0.\overline{3}$)", "", "is left out");
        add(R"($k = 1.5(2)\times10^3$)", "", "is left out");
        add("```julia\nk = 1//2\n```", "", "is left out");
        add("|Name|Baseline (range)|\n|-|-|\n|$k$|3 (1-5)|", "; k = 3");
        add("|Name|Meaning|Value|\n|-|-|-|\n|$k$|loss (%)|3 ± 1|", "; k = 3e-2 \"loss (%)\"",
            "What does the %");
        add(R"(\begin{tabular}{ll}$k$ & 3\textsuperscript{2}\end{tabular})", "; k = 3");
        add(R"(\begin{tabular}{ll}$k$ & $\sim 3^a$\end{tabular})", "; k = 3");
        add("$k = 0$ is no root. Take $k = 3$.", "; k = 3");
        add(R"(There $k$ is 20\% higher.)", "");
        const QString copy = "x′ = −k x\n";
        addRow(copy + "The rate (k) was 3.", "x' = -k*x; k = 3");
        addRow(copy + "k Loss of stage 2 0.5", "x' = -k*x; k = 0.5 \"Loss of stage 2\"");
        addRow(copy + "k Loss at site 2 0.5", "x' = -k*x; k = 2 \"Loss at site\"", "Which value");
    }
    void valuesAreReadFromSentencesListsAndTables() { checkRow(); }

    void aReproductionNumberBesideStartsIsNoStart_data()
    {
        addColumns();
        const QString text = R"(\[\dot S = -S \\ \dot R = S\] $S_0 = 9$)";
        const QString model = "S' = -S; R' = S; history S = 9";
        addRow(text + ", which gives $R_0 = 2$", model);
        addRow(text + ", $R_0 = 2.5$", model, "What is R₀?");
    }
    void aReproductionNumberBesideStartsIsNoStart() { checkRow(); }

    void aStartMayFollowFromAnother()
    {
        QCOMPARE(linesOf(read(R"($\dot S = -S \\ \dot I = S$, $S(0) = 1 - I(0)$, $I(0) = 0.1$)")),
                 "S' = -S; I' = S; history S = 1 - 0.1; history I = 0.1");
    }

    void aNumberNearANameWithoutAValueIsListed()
    {
        for (const auto& [source, listed] :
             {std::pair("x′ = −k x\nWe found that k lies close to 0.3.", "k lies close to 0.3"),
              {"x′ = −a x\nIn a trial of 12 days, a lies near 3.", "days; a lies near 3"},
              {R"($\dot x = a - kx$ with $a = 2k = 3$)", "2k = 3"},
              {R"($\dot x = -x$ with $(p, q) = (1, 2)$)", "p = 1; q = 2"}}) {
            const QString notes = toQt(read(source).notes.text());
            QVERIFY2(notes.contains(listed), qPrintable(notes));
        }
    }

    void otherKindsShowByTheirNotation_data()
    {
        addColumns();
        addRow(R"($\dot x = \xi(t) - x$, $\langle\xi(t)\xi(s)\rangle = \delta(t-s)$)", "noise");
        addRow(R"($\dot{\mathbf{x}} = \mathbf{A}\mathbf{x}$)", "matrices");
        addRow(R"($\dot x = Ax$, $x \in \mathbb{R}^n$)", "matrices");
        addRow("x' = A x\nwith A = [0 1; -1 0]", "matrices");
        addRow(R"($\dot z = j\omega z$)", "complex");
        addRow(R"($\Delta x_n = -x_n$)", "discrete time");
        addRow(R"($\dot x = a^{(x, 2)}$)", "a comma");
        addRow("dx/dt = −y\ndy Page 3\ndt = x", "lost the layout");
        addRow(R"(\[a \\ (1 - x) = \dot x\])", "derivative on the right");
        addRow(R"(\[a \quad - x = \dot x\])", "derivative on the right");
        addRow("dx/dt D ax.t/ C b", "other characters");
    }
    void otherKindsShowByTheirNotation() { checkRefusal(); }
};

LUCILIA_TEST(QCoreApplication, NotationsTest)
#include "notations_test.moc"
