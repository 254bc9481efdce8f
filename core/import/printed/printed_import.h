#pragma once

#include "core/base/input_error.h"
#include "core/import/printed/question.h"

namespace lucilia {

/// Equations as a paper prints them, made into a model.
struct PrintedImport {
    /// In the model language, with the notes and the guesses as comments. It compiles unless there
    /// is a `problem`, and is empty if the system could not be read at all.
    QString text = {};
    std::vector<Question> questions = {};
    Notes notes = {}; ///< with one for each question that was not answered
    std::optional<InputError> problem = {};
    int line = 0; ///< of the source, on which the system starts
};

constexpr auto noEquationFound =
    "no differential equation was found. One starts with dx/dt =, x'(t) = or a dotted x =.";

/// Reads LaTeX, Markdown, a notebook, or text as it is copied from a PDF or typed, be it one
/// equation or a whole paper. None if it has no equation of any kind. Throws InputError beyond the
/// limits of size.
std::optional<PrintedImport> importPrinted(const QString& source, const Answers& answers = {});

} // namespace lucilia
