#include "core/analysis/verdict/theory.h"
#include "core/study/disk/text_file.h"
#include "core/study/format/study_file.h"
#include "core/study/library.h"
#include "core/study/revision.h"
#include "core/text/latex.h"
#include "tests/support/support.h"

#include <QStringEncoder>
#include <QTemporaryDir>

using namespace lucilia;

namespace {

const QString sample = LUCILIA_SOURCE "/tests/data/version-1.lucilia";

/// Each value by its name, with 1 for a theorem that applies.
std::map<std::string, double> theoryAt(const QString& model, const QJsonObject& values)
{
    std::map<std::string, double> found;
    for (const Statement& statement : theoryOf(setUp(model, values)).statements) {
        found.emplace(
            statement.name,
            std::visit([](auto value) { return static_cast<double>(value); }, statement.value));
    }
    return found;
}

} // namespace

class StudyTest : public QObject {
    Q_OBJECT

private slots:
    void aStudyOfTheFirstFormatOpensWhole()
    {
        const Study study = openStudy(sample);
        const Setup setup = setupOf(study);
        QCOMPARE(setup.values, (Parameters{2.5, 0.1 + 0.2}));
        QCOMPARE(setup.ranges[1], (Range{0.01, 10, true}));
        QCOMPARE(setup.focus, 1);
        QCOMPARE(setup.model->variables[0].historyText, "1 + cos(t)/10");
        QCOMPARE(
            study.panels.value().at(1),
            (PanelState{
                "second",
                "diagram",
                {{"lyapunov", true}, {"title", "a<b & \"c\""}, {"noKey", true}, {"variable", "N"}},
                1,
                2}));
        QCOMPARE(study.draft.value(), "N' = r*");
        QCOMPARE(studyFromJson(toJson(study)), study);
    }

    void aDamagedOrNewerStudyIsRefusedWithTheReason()
    {
        const QByteArray good = readFile(sample, 100'000);
        const std::vector<std::array<const char*, 3>> damages = {
            {"\"version\": 1", "\"version\": 4", "newer"},
            {"lucilia-study", "other", "not a Lucilia study"},
            {"\"tau\": 2.5", "\"tau\": \"2.5\"", "'tau' should be a number"},
            {"\"min\": 0.01", "\"min\": 11", "'r' should be a range"},
            {"\"second\"", "\"first\"", "'id'"},
            {"\"focus\":", "\"focus\"", "on line"}};
        for (const auto& [from, to, words] : damages) {
            const QString message =
                errorOf([&, a = from, b = to] { studyFromJson(QByteArray(good).replace(a, b)); });
            QVERIFY2(message.contains(words), qPrintable(message));
        }
    }

    void filesOpenHoweverTheyWereSaved()
    {
        const QString text = "title \"Café – blowflies\"\nN’ = –r*N(t - 1)\u00A0\nr = 2\n";
        const QTemporaryDir folder;
        const QString path = folder.filePath("mon modèle.dde");
        const auto encoded = [&](QStringConverter::Encoding encoding, QStringConverter::Flag flag) {
            return QByteArray(QStringEncoder(encoding, flag)(QString(text).replace("\n", "\r\n")));
        };
        const QByteArray windows =
            QString(text).replace(u'–', u'\x96').replace(u'’', u'\x92').toLatin1();
        for (const QByteArray& bytes :
             {text.toUtf8(), encoded(QStringConverter::Utf8, QStringConverter::Flag::WriteBom),
              encoded(QStringConverter::Utf16LE, QStringConverter::Flag::WriteBom),
              encoded(QStringConverter::Utf16BE, QStringConverter::Flag::WriteBom), windows}) {
            writeFile(path, bytes);
            QCOMPARE(openStudy(path).modelText, text);
        }
    }

    /// The bytes are those of the code chart of Windows-1252.
    void oneUnusualCharacterInAShortFileIsReadRight()
    {
        const std::map<QString, char> characters = {
            {"µ", '\xB5'}, {"é", '\xE9'}, {"×", '\xD7'}, {"°", '\xB0'}, {"³", '\xB3'},
            {"ñ", '\xF1'}, {"ß", '\xDF'}, {"’", '\x92'}, {"€", '\x80'}, {"–", '\x96'},
            {"τ", 0},      {"−", 0},      {"𝜏", 0}};
        for (const char* form : {"%1", "x' = -%1*x(t - 1)\n", "day,count (%1g)\n0,1\n1,2\n"}) {
            for (const auto& [character, byte] : characters) {
                const QString text = QString(form).arg(character);
                QCOMPARE(decodeText(text.toUtf8()), text);
                QVERIFY(byte == 0 ||
                        decodeText(QByteArray(form).replace("%1", QByteArray(1, byte))) == text);
                const Study study{character, text};
                QCOMPARE(studyFromJson(decodeText(toJson(study)).toUtf8()), study);
            }
        }
    }

    void wideTextWithoutItsMarkIsRefused()
    {
        for (const auto encoding : {QStringEncoder::Utf16LE, QStringEncoder::Utf16BE}) {
            const QByteArray bytes = QStringEncoder(encoding)(u"x' = -τ*x");
            QVERIFY(errorOf([&] { decodeText(bytes); }).contains("save it as UTF-8"));
        }
    }

    void valuesSurviveARevisionUnlessItChangesThem()
    {
        Study study{"test", "x' = -a*x + b\na = 1\nb = 2"};
        study.values = {{"a", 5}, {"b", 6}};
        std::map<std::string, double> former;
        QCOMPARE(revised(study, "x' = -a*").modelText, study.modelText);
        QCOMPARE(setupOf(revised(study, "x' = -a*x^2 + b\na = 1\nb = 3")).values,
                 (Parameters{5, 3}));
        const Study without = revised(study, "x' = b\nb = 2", &former);
        QCOMPARE(setupOf(revised(without, study.modelText, &former)).values, (Parameters{5, 6}));
    }

    void aTheoremDoesNotOutliveItsEquation()
    {
        QVERIFY(!libraryNames().empty() && !galleryNames().empty());
        for (const QString& name : libraryNames() + galleryNames()) {
            QVERIFY2(!hasBorrowedTheory(*setUp(name).model), qPrintable(name));
        }
        const Setup edited = setUp(openStudy("ricker").modelText.replace("N' = b*", "N' = 0.1*b*"));
        QCOMPARE(sizeOf(theoremsOf(edited)), 1);
        QVERIFY(std::ranges::none_of(theoremsOf(edited), [](const Statement& theorem) {
            return std::get<bool>(theorem.value);
        }));
    }

    void textStaysTextInTables()
    {
        const Table table{{"=1+1", "a<b & \"c\""}, {{-0.5, "τ_1 50%"}}};
        QCOMPARE(toQt(table.toCsv()), "'=1+1,\"a<b & \"\"c\"\"\"\n-0.5,τ_1 50%\n");
        QVERIFY(latexTable(table).contains("$-0.5$ & $\\tau$\\_1 50\\%") &&
                latexTable(table).contains("a\\textless{}b \\&"));
    }

    /// In 40-digit arithmetic.
    void theThresholdsOfThePapersAreMatched()
    {
        using Values = std::map<std::string, double>;
        const QJsonObject counterexample = {
            {"alpha", 2}, {"d1", 0.025},   {"d2", 0.2}, {"p", 2},
            {"d4", 3},    {"delta", 0.07}, {"h", 5},    {"tau", 13.639041053636}};
        const std::vector<std::tuple<QString, QJsonObject, Values>> cases = {
            {"ricker",
             {},
             {{"tau_hat", 9.24014641306071},
              {"omega1", 2.72189328155223},
              {"b2", 8.12573838733242},
              {"omega_bar", 2.84309626373865},
              {"omega_bar_star", 2.22437174874516},
              {"H_max", 3.12363411256285},
              {"tau1_star", 0.327197570392834},
              {"tau2_star", 9.14591142899184},
              {"Zheng et al., Theorem 7", 1},
              {"Zheng et al., Theorem 6", 0}}},
            {"ricker",
             {{"tau", 9.235}},
             {{"Zheng et al., Theorem 7(v)", 1},
              {"Zheng et al., Theorem 6", 1},
              {"Zheng et al., Theorem 8", 0},
              {"N_star", 2.00257320653036}}},
            {"ricker",
             {{"b", 15}, {"d1", 0.01}},
             {{"tau_bar", 170.805020110221},
              {"tau_max", 270.805020110221},
              {"c", 45.4999081453029},
              {"c_bar", 210.707622020029},
              {"c0", 45.2591920839457},
              {"S_c", 34.3558085792293},
              {"S_c0", 34.3545440006843},
              {"K", 6},
              {"K1", 6},
              {"sigma", 1.15741980381928},
              {"Shu et al., condition (4.6)", 0}}},
            {"ricker",
             {{"d", 2.5}, {"d1", 0.2}, {"tau", 1}},
             {{"b0", 33.0214773580843}, {"omega1", 2.3806444846734}}},
            {"ricker",
             {{"b", 5}, {"d", 0.2}, {"tau", 8}},
             {{"mu0", 0.0648576642459937}, {"mu_max", 0.402359478108525}}},
            {"ricker",
             {{"d1", 1}, {"tau", 1}},
             {{"beta_x", 0.758283071295382}, {"alpha_x", 4.75046294159712}}},
            {"nicholson", {}, {{"tau0", 1.58606451095959}, {"omega0", 1.3847149488199}}},
            {"mackey-glass",
             {{"tau", 23.5460104732819}},
             {{"a_tau", -0.417886998007037},
              {"a_slope", 0.438211300199296},
              {"tau_hat", 23.5867455964509},
              {"Q0", 0.417886998007037}}},
            {"predator-prey",
             {},
             {{"M", -0.777701925852618},
              {"tau_max", 1.42732386958924},
              {"P2", 2.52459614829476},
              {"P0", 0.266189422244215},
              {"Q1", -1.8879874963916},
              {"h2", 0.780466030246177},
              {"h1", -1.24131058242645},
              {"h0", 0.0234004903508344},
              {"Delta2", 0.78642},
              {"Routh-Hurwitz", 1},
              {"Zha et al., Theorem 2.5", 0}}},
            {"predator-prey", {{"alpha", 1.3}}, {{"Delta2", -0.34198}, {"Routh-Hurwitz", 0}}},
            {"predator-prey",
             {{"tau", 0.796390261991181}},
             {{"omega_b", 0.13904450157691}, {"D_b", -1.20470734959625}}},
            {"predator-prey",
             counterexample,
             {{"omega_a", 0.439258674976}, {"D_a", 1.77903147270453}}}};
        for (const auto& [model, values, expected] : cases) {
            const Values found = theoryAt(model, values);
            for (const auto& [name, value] : expected) {
                const QByteArray mismatch = mismatchOf(found.contains(name) ? found.at(name) : NAN,
                                                       value, 1e-9 * std::abs(value));
                QVERIFY2(mismatch.isEmpty(), (name.c_str() + mismatch).constData());
            }
        }
    }

    void berettaAndKuangsFunctionJumpsWithoutAHopfPoint()
    {
        CHECK_NEAR(theoryAt("predator-prey", {{"tau", 0.796390261991181}}).at("S_b"), 0, 1e-9);
        QVERIFY(theoryAt("predator-prey", {{"tau", 0.542869696046778 - 1e-9}}).at("S_b") *
                    theoryAt("predator-prey", {{"tau", 0.542869696046778 + 1e-9}}).at("S_b") <
                -1);
        QVERIFY(
            !theoryAt("predator-prey", {{"tau", 0.457469795245165 - 1e-9}}).contains("omega_a"));
        QVERIFY(theoryAt("predator-prey", {{"tau", 0.457469795245165 + 1e-9}}).contains("omega_b"));
    }
};

LUCILIA_TEST(QCoreApplication, StudyTest)
#include "study_test.moc"
