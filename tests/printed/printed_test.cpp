#include "core/bifurcation/line/switches.h"
#include "core/study/disk/text_file.h"
#include "core/study/library.h"
#include "core/study/revision.h"
#include "core/text/latex.h"
#include "tests/printed/rows.h"
#include "tests/support/generated.h"
#include "tests/support/support.h"

#include <QTemporaryDir>

using namespace lucilia;

namespace {

QString sample(const char* name)
{
    return decodeText(readFile(LUCILIA_SOURCE "/tests/data/" + QString(name), 10'000));
}

Vector switchesOf(const Setup& setup, double to)
{
    Vector values;
    for (const Bifurcation& point :
         findSwitches(*setup.model, setup.values, setup.model->parameterIndex("tau"), {0, to})
             .points) {
        values.push_back(point.value);
    }
    return values;
}

} // namespace

class PrintedTest : public QObject {
    Q_OBJECT

private slots:
    void latexIsReadAsItIsPrinted_data()
    {
        addColumns();
        for (const char* head :
             {"\\frac{dx}{dt}", "\\dot x", "\\dot{x}(t)", "x'(t)", "x^{\\prime}",
              "\\dfrac{{\\rm d}x(t)}{{\\rm d}t}", "\\frac{\\mathrm{d}}{\\mathrm{d}t}x(t)",
              "{dx \\over dt}", "\\dv{x}{t}", "\\frac{d[x]}{dt}"}) {
            addRow("$" + QString(head) + " = -rx(t-1)$", "x' = -r*x(t - 1)");
        }
        for (const char* form :
             {"\\begin{align}%1\\end{align}", "\\begin{eqnarray*}%1\\end{eqnarray*}",
              "\\begin{cases}%1\\end{cases}",
              "\\[\\left\\{\\begin{aligned}%1\\end{aligned}\\right.\\]",
              "$$\\begin{array}{rl}%1\\end{array}\\eqno(2)$$",
              "\\begin{equation}\\begin{split}%1\\end{split}\\tag{3}\\end{equation}"}) {
            addRow(
                QString(form).arg("\\dot S &= \\Lambda - \\beta SI \\nonumber\\\\[1mm]\n &\\quad - "
                                  "\\mu S, \\label{a}\\\\ \\dot I &= \\beta\\,SI - I."),
                "S' = Lambda - beta*S*I - mu*S; I' = beta*S*I - I");
        }
        addRow(
            R"(\dot x_1 = \beta _{0}e^{-d_1\tau} x^n_1(t-\tau) - \frac{x_1^2}{T_{\max}} + \sqrt[3]{k'} - \bar K|x_1|)",
            "x1' = beta0*exp(-d1*tau)*x1(t - tau)^n - x1^2/T_max + k_prime^(1/3) - K_bar*abs(x1)");
        addRow(R"(\epsilon\dot u + u = a\tanh\bigl(u(t-1)\bigr) + \exp\{-u\} + \ln\frac{u}{2})",
               "u' = (a*tanh(u(t - 1)) + exp(-u) + ln(u/2) - u)/epsilon");
        addRow(R"(\dot x = \underbrace{x\left[1 - x(t-1)\right]}_{\text{growth}} - \phi - \varphi)",
               "x' = x*(1 - x(t - 1)) - phi - varphi");
        addRow(
            R"(Prey obey $$\dot x = x(1 - y)$$ and those that eat them $$\dot y = y(x(t-1) - 1).$$)",
            "x' = x*(1 - y); y' = y*(x(t - 1) - 1)");
        addRow(R"($\dot I = I/N - f(I(t-1))$, where $N(t) = 2 + I(t)$ and $f(u) = \frac{u}{1+u}$)",
               "I' = I/N - f(I(t - 1)); let N = 2 + I; let f(u) = u/(1 + u)");
        addRow(R"(\dot e = e^{-d}e(t-1) - e^2)", "e' = exp(-d)*e(t - 1) - e^2", "an e of its own");
        addRow(R"(\begin{align}\dot x &= -x(t-1) \\ D_t w &= x\end{align})", "x' = -x(t - 1)",
               "is left out");
    }
    void latexIsReadAsItIsPrinted() { checkRow(); }

    void plainTextIsReadAsItWasMeant_data()
    {
        addColumns();
        addRow("dI/dt = βS(t−τ)I(t−τ) − γI\nS′ = −βSI",
               "I' = beta*S(t - tau)*I(t - tau) - gamma*I; S' = -beta*S*I");
        addRow("x' = r x (1 - x/K)\nr = 1, K = 2\nx(0) = 0.5",
               "x' = r*x*(1 - x/K); r = 1; K = 2; history x = 0.5");
        addRow("𝑑𝑁/𝑑𝑡 = 𝑁[1 − 𝑁(𝑡 − 𝜏)²] t ≥ 0", "N' = N*(1 - N(t - tau)^2)");
        addRow("ẋ₁ = y, (1a)\nẏ = −x₁(t − 1). (1b)", "x1' = y; y' = -x1(t - 1)");
        addRow("dx\n= λ − x(t − 1),\ndt\n", "x' = lambda - x(t - 1)");
        addRow("S' = betaS - muS \"hosts\"\nbeta = 2 in [0, 5]\nmu = 1\nnonnegative S",
               "S' = beta*S - mu*S \"hosts\"; mu = 1; beta = 2 in [0, 5]; nonnegative S");
        addRow("x' = kon*x - Km", "x' = kon*x - Km", "one name");
        addRow("dN\ndt\n= be−d1τe−aN(t−τ)N(t − τ) − dN(t). (1)",
               "N' = b*exp(-d1*tau)*exp(-a*N(t - tau))*N(t - tau) - d*N", "What is the exponent");
        addRow("x′ = x(t − τ)\n1 + xn(t − τ)\n− x2", "x' = x(t - tau)/(1 + x(t - tau)^n) - x^2",
               "lost a fraction's bar");
    }
    void plainTextIsReadAsItWasMeant() { checkRow(); }

    void valuesAreFoundInProseAndTables_data()
    {
        addColumns();
        const auto add = [](const QString& text, const QString& expected,
                            const QString& said = {}) {
            QTest::newRow(text.simplified().left(70).toUtf8().constData())
                << (text.contains('$') ? "\\[\\dot x = a - kx\\] " : "x′ = a − kx\n") + text
                << "x' = a - k*x" + expected << said;
        };
        add(R"(with $a=2.4\times10^{-8}$ and $k = 0.1\,\mathrm{day}^{-1}$.)",
            "; a = 2.4e-8; k = 0.1");
        add(R"($a$ = 4.1 $\times$ 10\textsuperscript{$-$3}, $k$ is $2$ million)",
            "; a = 4.1e-3; k = 2*1e6");
        add(R"($a = k = 1/7$, $x(\theta) = 1 + \cos\theta$, $x(0) = 3$)",
            "; a = 1/7; k = 1/7; history x = 1 + cos(t); initial x = 3");
        add(R"($(a, k) = (8e^{-1}, 5\%)$)", "; a = 8*exp(-1); k = 5/100");
        add(R"($a, k = 10\,000, 2\frac12$)", "; a = 10000; k = 2 + 1/2");
        add("The rates $a$ and $k$ are set to $0.5$ and 2, respectively.", "; a = 0.5; k = 2");
        add("$c$, $a$, and $k$ take the values 7, 8, and 9.", "; a = 8; k = 9");
        add("$a$ and $k$ are 2 positive rates.", "");
        add("In this case, $k = 1, 2$.", "; k = 1", "only the first");
        add("In this case, k = 1, 2.", "; k = 1", "only the first");
        add("$k = a$, $c = 5$ and 6", "; let k = a");
        add("size, a, k = 3, 4, 5", "; a = 4; k = 5");
        add("The rates a and k are 3 and 4.", "; a = 3; k = 4");
        add(R"($a = 2~\text{min}^{-1}$, $k = 3/\mathrm{min}$)", "; a = 2; k = 3");
        add("a = 2 min−1, k = 3 min(1, a)", "; let k = 3*min(1, a); a = 2");
        add(R"($1/k = 7$ days, $a = 2k$)", "; let a = 2*k; k = 1/7");
        add(R"(When $a = 0$ nothing grows; $a + k = 3$; \iffalse $k = 7$ \fi let $\lambda = i\omega$)",
            "");
        add(R"(\begin{tabular}{llll} & Min & Max & Baseline\\ $a$ & 1 & 9 & 2 [4] \\ $k$ & 0.1 & 1 & 0.3\end{tabular})",
            "; a = 2; k = 0.3");
        add(R"(\begin{tabular}{ll} $a$ & $k$ \\ \hline 4 & 5 \end{tabular})", "; a = 4; k = 5");
        add(R"(\begin{tabular}{lll} $a$ & 1 & 2 \end{tabular})", "; a = 1", "Which value of a");
        add(R"($a = 0.5$, $k = 1, 2, 3$)", "; a = 0.5; k = 1", "only the first");
        add(R"($a = 2$ h, $k = 3$ per day)", "; a = 2; k = 3", "days and hours");
        add("a Supply of cells 0·25 [3]\nk 2.4 × 10−8",
            "; a = 0.25 \"Supply of cells\"; k = 2.4e-8", "lost its raised exponent");
        add("where a = 105 and k = 0,5", "; a = 1e5; k = 0.5", "decimal comma");
        add("- a: 8 per day\n- k (loss rate) = 2\nx(t) = 0.5 for t <= 0",
            "; a = 8; k = 2 \"loss rate\"; history x = 0.5");
    }
    void valuesAreFoundInProseAndTables() { checkRow(); }

    void eachGuessIsAQuestionWithAnotherAnswer_data()
    {
        addColumns();
        addRow("\\dot x = bc - x", "x' = bc - x", "bc");
        addRow("\\dot x = -d(x + 1)",
               "line 1: the text has neither an equation nor a formula for d. Add its equation, or "
               "its formula, as in f(x) = x/(1 + x).",
               "d()");
        addRow("\\dot x = g(x)", "x' = g*x", "g()");
        addRow("x' = a/bx", "x' = a/b*x", "slash1");
        addRow("x′ = e−ax − x", "x' = exp(-a)*x - x", "exponent1");
        addRow("x′ = 1 − x2", "x' = 1 - x2", "x2");
        addRow("x' = a - x\na = 1,500", "x' = a - x; a = 1.500", "comma1");
        addRow("\\dot x = \\pi - x", "x' = pi - x", "pi");
    }

    void eachGuessIsAQuestionWithAnotherAnswer()
    {
        QFETCH(const QString, source);
        QFETCH(const QString, expected);
        QFETCH(const QString, said);
        const PrintedImport guessed = read(source);
        QCOMPARE(guessed.questions.size(), 1);
        const Question& question = guessed.questions[0];
        QCOMPARE(question.id, said);
        QVERIFY(guessed.text.contains(question.text));
        const PrintedImport answered = read(source, {{question.id, question.chosen == 0 ? 1 : 0}});
        QCOMPARE(linesOf(answered), expected);
        QVERIFY(answered.text.section('#', -1) != guessed.text.section('#', -1) &&
                !answered.text.contains(question.text));
    }

    void integralsAndDelayedDerivativesAreRead_data()
    {
        addColumns();
        addRow("$\\dot x = -\\int_0^1 x(t-s)ds$", "x' = -integral(x(t - s), s, 0, 1)");
        addRow("$\\dot x = -\\int_{t-\\tau}^{t} x(u)\\,\\mathrm{d}u - x$",
               "x' = -integral(x(u), u, t - tau, t) - x");
        addRow("$\\dot x = -x\\int\\limits^\\infty_0 e^{-ds} x(t-s) \\, ds$, $d = 2$",
               "x' = -x*integral(exp(-d*s)*x(t - s), s, 0, inf); d = 2");
        addRow("$\\dot x = -\\int_{-\\infty}^t k(t-\\theta) x(\\theta) d\\theta$ where $k(s) = "
               "e^{-s}$",
               "x' = -integral(k(t - theta)*x(theta), theta, -inf, t); let k(s) = exp(-s)");
        addRow("$\\dot x = -x - c x'(t-1)$", "x' = -x - c*x'(t - 1)");
        addRow("$\\dot x = -x - c \\dot x(t-1)$", "x' = -x - c*x'(t - 1)");
        addRow("$\\dot x = -x - c \\frac{dx(t-1)}{dt}$", "x' = -x - c*x'(t - 1)");
        addRow("$\\dot x(t) + c \\dot x(t-1) = -x(t)$", "x' = -x - c*x'(t - 1)");
    }

    void integralsAndDelayedDerivativesAreRead() { checkRow(); }

    void whatCannotBeReadIsRefusedWithItsLineAndCause_data()
    {
        addColumns();
        addRow("\n$\\dot x = -\\int_0^1 x(t-s)$", "line 2: an integral needs");
        addRow("$\\dot x = -\\int x(t-s)ds$", "both its limits");
        addRow("$x''' = -x$", "beyond the second");
        addRow("$\\dot x = -x'(t)$", "a derivative stands on the right");
        addRow("\\def\\a{\n1}\n$\\dot x = \\a + \\foo$", "line 3: the command \\foo");
        addRow("$\\dot x = \\begin{cases} 1 & x < 1 \\\\ 0 \\end{cases}$", "in pieces");
        addRow("$\\dot x_i = x_{i-1}(t-1)$", "an index");
        addRow("x' = x (1 - x", "never closed");
        addRow("x' = 1e999 x", "too large");
        addRow("x′ = \x10 1 − x\x11", "lost a character");
        addRow("βx(t − τ)\nx′ =\n− x\n1 + x", "line 1: the copy has lost the layout");
        addRow("$\\dot x = " + QString("(").repeated(500) + "x$", "nested");
        addRow("$\\dot x = " + QString("x+").repeated(3000) + "1$", "4,000");
        addRow("x′ = " + QString("√").repeated(900) + "x", "not expected");
    }

    void whatCannotBeReadIsRefusedWithItsLineAndCause() { checkRefusal(); }

    void sizesAreLimited()
    {
        QVERIFY(!importPrinted("There is no equation here, and 1 = 1."));
        QVERIFY(errorOf([] {
                    importPrinted("\\def\\a{\\a\\a}\n\\a");
                }).contains("line 2: the macros expand"));
        QVERIFY(errorOf([] {
                    importPrinted("$x" + QString("^{").repeated(200) + "=$");
                }).contains("100 deep"));
        QVERIFY(errorOf([] { importPrinted(QString(1'000'001, 'x')); }).contains("million"));
        QVERIFY(errorOf([] { importPrinted(QString(20'001, '=')); }).contains("20,000"));
    }

    void aWholePaperOffersItsSystemsAndGivesItsModel()
    {
        const PrintedImport paper = read(sample("paper.tex"));
        QCOMPARE(paper.questions.size(), 1);
        QCOMPARE(paper.questions[0].choices.size(), 3);
        const Setup setup = setUp(paper.text);
        const Setup byHand = setUp("x' = x*(1 - x) - x*y/(1 + x/10)\ny' = 10*exp(-tau)*x(t - "
                                   "tau)*y(t - tau)/(1 + x(t - tau)/10) - y/2\ntau = 1.5");
        CHECK_NEAR(deviation(switchesOf(setup, 4), switchesOf(byHand, 4)), 0, 1e-9);
        QCOMPARE(setup.values[setup.model->parameterIndex("tau")], 1.5);
        CHECK_DIGITS(setup.model->evaluate(setup.model->shown.at(0).value, setup.values),
                     20 * std::exp(-1.5) / 1.1, 1e-14);
        QCOMPARE(linesOf(read(sample("paper.tex"), {{"system", 0}})),
                 "x' = r*x; r = 1 \"growth rate\"; history x = 0.3");
    }

    void theFivePapersGiveTheLibrarysSwitches_data()
    {
        addColumns();
        addRow(
            R"($$\frac{dN}{dt} = be^{-d_1\tau}e^{-aN(t-\tau)}N(t-\tau) - dN(t). \tag{1}$$ $b=750$, $d_1=0.5$, $a=d=1$, $\tau=6.1$)",
            "ricker");
        addRow(
            R"($$\frac{dN}{dt} = bN(t - \tau)e^{-\delta N(t - \tau)} - dN(t). \quad (1.1)$$ b = 15, δ = 1, d = 1, τ = 2)",
            "nicholson");
        addRow(
            R"($f(N) = pNe^{-\alpha N}$ $$N'(t) = e^{-\delta\tau} f(N(t-\tau)) - \gamma N(t), \qquad (1.2)$$ $p=750,\delta=0.5,\alpha=\gamma=\tau=1$)",
            "ricker");
        addRow(
            R"($$x'(t) = -\gamma x(t) + \frac{\beta e^{-\delta\tau} x(t-\tau)}{1 + x^n(t-\tau)}; \quad t > 0, \quad (4-25)$$)"
            R"( $\beta = 5.0$ , $\gamma = 0.4$ , $\delta = 0.1$ and $n = 13$, $\tau = 0.39$)",
            "mackey-glass");
        addRow(
            R"($$\begin{cases} \dot{x_1}(t) = \alpha x_2(t) - d_1 x_1(t) - \alpha e^{-d_1 \tau} x_2(t - \tau), \\ )"
            R"(\dot{x}_2(t) = \alpha e^{-d_1 \tau} x_2(t - \tau) - d_2 x_2(t) - d_3 x_2^2(t) - \frac{p x_2(t) y(t)}{m y(t) + x_2(t)}, \\ )"
            R"(\dot{z}(t) = \frac{\delta x_2(t) y(t)}{m y(t) + x_2(t)} - \delta z(t), \\ \dot{y}(t) = -d_4 y(t) + h z(t). \end{cases}$$ )"
            R"($\alpha = 2$, $d_1 = 0.4, d_2 = 0.03, d_3 = 1, p = 2.2, m = 1, d_4 = 1, \delta = 0.3, h = 2, \tau = 0.8$)",
            "predator-prey");
    }

    void theFivePapersGiveTheLibrarysSwitches()
    {
        QFETCH(const QString, source);
        QFETCH(const QString, expected);
        const Setup library = setUp(expected);
        const double to = library.ranges[0].max;
        QVERIFY(read(source).notes.warnings().empty());
        CHECK_NEAR(deviation(switchesOf(setUp(read(source).text), to), switchesOf(library, to)), 0,
                   1e-7);
    }

    void whatTheReportPrintsIsReadBackAsTheSameModel_data() { addSeedRows(30); }

    void whatTheReportPrintsIsReadBackAsTheSameModel()
    {
        QFETCH(const int, seed);
        // Nobody prints a condition as a function.
        const QString forced = Generated(seed, Generated::Kind::Forced).text();
        const Setup setup = setUp(forced.contains("if(") ? Generated(seed).text() : forced);
        QString latex;
        for (const Formula& equation : setup.model->equations) {
            latex += "\\[" + latexMath(equation) + "\\]\n";
        }
        const PrintedImport imported = read(latex + "$p = 1$, $\\tau = 1$");
        QVERIFY2(!imported.problem, qPrintable(linesOf(imported) + latex));
        const AnnotatedModel back = compileModel(imported.text.toStdString());
        const auto ratesOf = [](const Model& model) {
            Evaluator values(model.graph);
            values[model.time] = 0.7;
            for (int i = 0; i < sizeOf(model.parameters); ++i) {
                values[model.parameterInputs[i]] = model.parameters[i].name == "p" ? 1.3 : 0.4;
            }
            for (const PastTerm& term : model.arguments()) {
                values[term.input] = (term.isPresent() ? 0.3 : 0.8) + (0.1 * term.variable);
            }
            values.run(record(model.graph, model.rates));
            return values.get(model.rates);
        };
        CHECK_NEAR(deviation(ratesOf(back), ratesOf(*setup.model)), 0,
                   1e-12 * norm(ratesOf(*setup.model)));
    }

    void aModelThatCompilesIsNeverReadAsPrint()
    {
        const QTemporaryDir folder;
        const QByteArray model = "x' = -bc*x(t - 1)\nb = 1\nc = 2\nbc = 7\n";
        writeFile(folder.filePath("a.txt"), model);
        QCOMPARE(openStudy(folder.filePath("a.txt")).modelText, model);
        writeFile(folder.filePath("b.dde"), "x' = -r x(t - 1)\nr = 1");
        QVERIFY(
            errorOf([&] { openStudy(folder.filePath("b.dde")); }).contains("operator is missing"));
        writeFile(folder.filePath("c.TEX"),
                  "\xFF\xFE" + QByteArray("$\0x\0'\0=\0\xC4\x03$\0\r\0\n\0", 16));
        QCOMPARE(openStudy(folder.filePath("c.TEX")).modelText, "x' = tau\n\ntau = ?\n");
    }

    void aParameterIsMarkedUntilItHasAValue()
    {
        const Study study{"test", "x' = a - d1*x\na = 1, d1 = ? \"why?\", x(0) = 0.5"};
        const Setup setup = setupOf(study);
        QCOMPARE(errorOf([&] { setup.model->requireValues(); }), "there is no value yet for d₁");
        QCOMPARE(setup.model->variables[0].historyText, "0.5");
        const Study filled =
            withBlanksFilled(study, *setup.model, {{setup.model->parameterIndex("d_1"), 2.5}});
        QCOMPARE(filled.modelText, "x' = a - d1*x\na = 1, d1 = 2.5 \"why?\", x(0) = 0.5");
        QCOMPARE(setUp("new' = -invaders*new\ninvaders = 2\nnew(0) = 3").values, Vector{2});
    }
};

LUCILIA_TEST(QCoreApplication, PrintedTest)
#include "printed_test.moc"
