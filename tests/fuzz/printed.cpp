#include "core/import/printed/printed_import.h"
#include "core/language/compiler.h"

/// Any text is refused, or read as a model that compiles, whichever way its questions are answered.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    const QString source = QString::fromUtf8(data, static_cast<qsizetype>(size));
    lucilia::Answers answers;
    for (int round = 0; round < 2; ++round) {
        std::optional<lucilia::PrintedImport> imported;
        try {
            imported = lucilia::importPrinted(source, answers);
        } catch (const lucilia::InputError&) {
            return 0;
        }
        if (!imported) {
            return 0;
        }
        if (!imported->problem) {
            lucilia::compileModel(imported->text.toStdString());
        }
        for (const lucilia::Question& question : imported->questions) {
            answers[question.id] =
                static_cast<int>((question.chosen + 1) % question.choices.size());
        }
    }
    return 0;
}
