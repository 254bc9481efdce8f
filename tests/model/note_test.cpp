#include "core/language/misreadings.h"
#include "tests/support/support.h"

using namespace lucilia;

class NoteTest : public QObject {
    Q_OBJECT

private slots:
    void notesThatDifferOnlyInPlaceAreOne()
    {
        const auto lost = [](const std::string& name, double time) {
            return Notes{{Note::Kind::Intervention,
                          "{names} {is|are} lost at t = {time}",
                          {.variables = {name}, .time = time}}};
        };
        Notes notes = lost("y", 5);
        QCOMPARE(notes.text(), "y is lost at t = 5.");
        notes.add(lost("x", 3), placeAt("tau", 2));
        notes.add(lost("y", 4), placeAt("tau", 1));
        QCOMPARE(notes.text(), "At tau = 1 and 2: y and x are lost at t = 3.");
        for (int i = 3; i < 10; ++i) {
            notes.add(lost("z" + std::to_string(i), 9), placeAt("tau", i));
        }
        QCOMPARE(notes.text(),
                 "At 9 values of tau from 1 to 9: y, x, z3 and 6 others are lost at t = 3.");
    }

    void aUsersBracesStayText()
    {
        QCOMPARE((Note{Note::Kind::Reading, "'{names} {a|b} {' was skipped", {.lines = {2, 7}}})
                     .sentence(),
                 "lines 2 and 7: '{names} {a|b} {' was skipped.");
    }

    void aFlattenedPowerOfTenKeepsItsValueButIsNoted()
    {
        const Setup setup = setUp("x' = -k*x\nk = 2.4×10−8");
        QCOMPARE(setup.values[0], 16);
        QCOMPARE(setup.model->notes.text(),
                 "line 2: 2.4×10−8 is read as 16, but 2.4e-8 was probably meant.");
        for (const auto& [text, meant] : {std::pair("k = 2.4*10-8", "2.4e-8"),
                                          {"k = 2.4 × 10 – 8", "2.4e-8"},
                                          {"k = 10−12", "1e-12"},
                                          {"k = 7.8×108", "7.8e8"},
                                          {"x' = 3·10-4*x", "3e-4"}}) {
            QVERIFY2(likelyMisreadings(text).text().find(meant) != std::string::npos, text);
        }
        for (const char* text : {"k = 2.4×10^−8", "k = 2*10 - 8", "k = 2×100", "k = 2*105",
                                 "x' = x^10-1", "x' = 10-x", "# 2×10−8"}) {
            QVERIFY2(likelyMisreadings(text).empty(), text);
        }
    }
};

LUCILIA_TEST(QCoreApplication, NoteTest)
#include "note_test.moc"
