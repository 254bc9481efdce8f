#pragma once

#include "core/base/input_error.h"
#include "core/import/printed/question.h"

namespace lucilia {

/// Equations as a paper prints them, made into a model.
struct PrintedImport {
    /// The model's text, with the notes and guesses as comments. It compiles unless there is a
    /// `problem`, and is empty if the system could not be read at all.
    QString text = {};
    std::vector<Question> questions = {};
    Notes notes = {}; ///< includes one for each question that was not answered
    std::optional<InputError> problem = {};
    int line = 0; ///< the line of the source on which the system starts
};

constexpr auto noEquationFound =
    "no differential equation was found. One starts with dx/dt =, x'(t) = or a dotted x =.";

/// Imports one equation or a whole paper from LaTeX, Markdown, a notebook, typed text, or text
/// copied from a PDF. None if it has no equation of any kind. Throws InputError if it is too large.
std::optional<PrintedImport> importPrinted(const QString& source, const Answers& answers = {});

} // namespace lucilia
