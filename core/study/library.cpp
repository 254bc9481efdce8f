#include "core/study/library.h"

#include "core/base/names.h"
#include "core/import/printed/glyphs/markup.h"
#include "core/import/printed/printed_import.h"
#include "core/import/xppaut/ode_import.h"
#include "core/study/disk/file_name.h"
#include "core/study/disk/text_file.h"
#include "core/study/format/figure_file.h"
#include "core/study/format/study_file.h"

#include <QDirIterator>
#include <QFileInfo>

#include <set>

namespace lucilia {
namespace {

struct BuiltIn {
    QString path;
    QString text;
};

const std::map<QString, BuiltIn>& builtIn()
{
    static const auto all = [] {
        std::map<QString, BuiltIn> found;
        for (const char* folder : {":/models", ":/templates", ":/gallery"}) {
            for (QDirIterator files(folder); files.hasNext();) {
                const QFileInfo file = files.nextFileInfo();
                found[file.completeBaseName()] = {
                    file.filePath(), file.suffix() == "dde"
                                         ? decodeText(readFile(file.filePath(), mostModelBytes))
                                         : QString()};
            }
        }
        return found;
    }();
    return all;
}

/// The names in a folder, ordered by their `beginnings` and then alphabetically.
QStringList namesIn(const QString& folder, const QStringList& beginnings)
{
    QStringList names;
    for (const QString& beginning : beginnings + QStringList("")) {
        for (const auto& [name, entry] : builtIn()) {
            if (entry.path.startsWith(folder) && name.startsWith(beginning) &&
                !names.contains(name)) {
                names << name;
            }
        }
    }
    return names;
}

QString pathOf(const QString& nameOrPath)
{
    if (isBuiltIn(nameOrPath)) {
        return builtIn().at(nameOrPath).path;
    }
    if (fileExists(nameOrPath) || nameOrPath.contains('.') || nameOrPath.contains('/')) {
        return nameOrPath;
    }
    std::vector<std::string> names;
    for (const auto& [name, entry] : builtIn()) {
        names.push_back(name.toStdString());
    }
    const std::string fix = suggestion(nameOrPath.toStdString(), names);
    throw InputError(
        "there is no model or file " + inQuotes(nameOrPath.toStdString()), {},
        fix.empty() ? "The library has " + libraryNames().join(", ").toStdString() + "." : fix);
}

bool isPrinted(const QString& text, const QString& ending)
{
    try {
        if (ending != "tex" && ending != "dde" && ending != "ode") {
            compileModel(text.toStdString());
        }
        return ending == "tex";
    } catch (const InputError&) {
        return true;
    }
}

bool isStudyOrFigure(const QFileInfo& file)
{
    return QStringList{"lucilia", "png", "svg", "pdf"}.contains(file.suffix().toLower());
}

/// The limit on a file's size. A notebook may be large, since it holds its pictures.
qint64 mostBytesOf(const QFileInfo& file)
{
    return isStudyOrFigure(file) || file.suffix().toLower() == "ipynb" ? mostStudyBytes
                                                                       : mostModelBytes;
}

QString textIn(const QByteArray& bytes, const QFileInfo& file)
{
    const QString text = decodeText(bytes);
    QString cells = cellsOf(text);
    if (file.suffix().toLower() == "ipynb" && cells == text) {
        throw InputError("this is not a whole Jupyter notebook", {}, "Save it again from Jupyter.");
    }
    return cells;
}

Study studyIn(const QByteArray& bytes, const QFileInfo& file, Import& import)
{
    const QString ending = file.suffix().toLower();
    if (ending == "png" || ending == "svg") {
        return studyInFigure(bytes);
    }
    if (ending == "pdf") {
        throw InputError("a PDF carries no study", {},
                         "Open a figure that was exported as SVG or PNG.");
    }
    if (ending == "lucilia") {
        return studyFromJson(decodeText(bytes).toUtf8());
    }
    const QString text = textIn(bytes, file);
    if (ending == "ode") {
        const Imported imported = importOde(text.toStdString());
        import.notes = imported.notes;
        return {file.completeBaseName(), QString::fromStdString(imported.text)};
    }
    if (!isPrinted(text, ending)) {
        return {file.completeBaseName(), text};
    }
    const std::optional<PrintedImport> printed = importPrinted(text, import.answers);
    if (!printed) {
        throw InputError(noEquationFound);
    }
    import.questions = printed->questions;
    import.notes = printed->notes;
    if (printed->problem) {
        throw InputError(*printed->problem);
    }
    return {file.completeBaseName(), printed->text};
}

} // namespace

QStringList libraryNames()
{
    return namesIn(":/models", {startingModel, "nicholson", "mackey", "aiello", "shi"});
}

QStringList templateNames()
{
    return namesIn(":/templates", {"new-logistic", "new-stages", "new-species"});
}

QStringList galleryNames()
{
    return namesIn(":/gallery", {"zheng", "li", "thesis", "shu"});
}

QString libraryTitle(const QString& name)
{
    return builtIn().at(name).text.section('"', 1, 1);
}

bool isBuiltIn(const QString& name)
{
    return builtIn().contains(name);
}

bool isLibraryModel(const Study& study)
{
    const auto entry = builtIn().find(study.modelName);
    return entry != builtIn().end() && entry->second.path.startsWith(":/models") &&
           entry->second.text == study.modelText;
}

bool hasBorrowedTheory(const AnnotatedModel& model)
{
    const auto equationsOf = [](const AnnotatedModel& any) {
        std::set<std::string> texts;
        std::ranges::transform(any.equations, std::inserter(texts, texts.end()), plainText);
        return texts;
    };
    // For each theorem that is built in, the equations that it is stated for.
    static const auto stated = [&] {
        std::map<std::string, std::set<std::set<std::string>>> found;
        for (const auto& [name, entry] : builtIn()) {
            const QString text = entry.text.isEmpty()
                                     ? studyFromJson(readFile(entry.path, mostStudyBytes)).modelText
                                     : entry.text;
            const AnnotatedModel known =
                text.contains("\ntheorem") ? compileModel(text.toStdString()) : AnnotatedModel();
            std::ranges::for_each(known.theorems, [&](const Theorem& theorem) {
                found[theorem.name].insert(equationsOf(known));
            });
        }
        return found;
    }();
    return std::ranges::any_of(
        model.theorems, [&, own = equationsOf(model)](const Theorem& theorem) {
            return stated.contains(theorem.name) && !stated.at(theorem.name).contains(own);
        });
}

QStringList importNotesIn(const QString& modelText)
{
    QStringList notes;
    for (const QString& line : modelText.split('\n')) {
        if (line.startsWith("# Note from the import")) {
            notes << line.section(": ", 1);
        }
    }
    return notes;
}

std::optional<QString> printedTextIn(const QString& nameOrPath)
{
    const QString path = pathOf(nameOrPath);
    const QFileInfo file(readablePath(path));
    if (isStudyOrFigure(file)) {
        return std::nullopt;
    }
    const QByteArray bytes = readFile(path, mostBytesOf(file));
    try {
        const QString text = textIn(bytes, file);
        return isPrinted(text, file.suffix().toLower()) ? std::optional(text) : std::nullopt;
    } catch (const InputError& error) {
        throw error.within(readablePath(nameOrPath).toStdString());
    }
}

Study openStudy(const QString& nameOrPath, Import* import)
{
    const QString path = pathOf(nameOrPath);
    const QFileInfo file(readablePath(path));
    const QByteArray bytes = readFile(path, mostBytesOf(file));
    try {
        Import unheard;
        Study study = studyIn(bytes, file, import != nullptr ? *import : unheard);
        setupOf(study);
        return study;
    } catch (const InputError& error) {
        throw error.within(readablePath(nameOrPath).toStdString());
    }
}

} // namespace lucilia
