#pragma once

#include "core/import/printed/question.h"
#include "core/study/study.h"

#include <QStringList>

namespace lucilia {

/// The built-in models.
QStringList libraryNames();
QString libraryTitle(const QString& name);
/// Small models to start one's own from; they have titles too.
QStringList templateNames();
/// The papers' figures, in the order of the papers.
QStringList galleryNames();
/// Whether this is the name of something built in, rather than a path.
bool isBuiltIn(const QString& name);
/// Whether the study's model is one of the library's, unedited.
bool isLibraryModel(const Study& study);

/// Whether the model cites a theorem of the library for other equations, as it may after an edit.
bool hasBorrowedTheory(const AnnotatedModel& model);

/// The user's answers to an import, and what the import reports back.
struct Import {
    Answers answers = {};
    std::vector<Question> questions = {};
    Notes notes = {};
};

/// The study that a built-in name or the path of a file stands for. Its model is known to
/// compile. Throws InputError, naming the file.
Study openStudy(const QString& nameOrPath, Import* import = nullptr);

/// The text of a file that holds equations as they are printed: a `.tex` file, a notebook, or one
/// of no known ending that is no model as it stands. Throws as `openStudy` does.
std::optional<QString> printedTextIn(const QString& nameOrPath);

constexpr qint64 mostModelBytes = 1'000'000;
constexpr qint64 mostStudyBytes = 50'000'000;

/// The sentences of the comments that an import leaves at the top of a model: what it guessed, and
/// what it left out.
QStringList importNotesIn(const QString& modelText);

/// The model that the program starts with.
inline const QString startingModel = QStringLiteral("ricker");

} // namespace lucilia
