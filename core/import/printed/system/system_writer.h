#pragma once

#include "core/import/printed/reading.h"
#include "core/import/printed/statements/statements.h"

namespace lucilia {

/// The message for names that the text uses as functions, but does not define.
std::string lackOfFormula(const QString& names);

/// One system of a text, in the model language.
struct WrittenSystem {
    QStringList lines;
    int valued = 0; ///< the number of parameters that have a value
    QStringList parameters;
    QStringList blanks;    ///< the parameters without a value
    QStringList undefined; ///< the functions without a formula
    QStringList varying;   ///< the parameters that are printed as functions of the time
    QStringList unstarted; ///< the variables without a history
    bool hasDelay = false;
    bool isNonlinear = false;
};

/// Writes a system in the model language. `reading` must hold the text's constants. Names that are
/// already `declared` get no line. Throws InputError, with the line of the source.
WrittenSystem writeSystem(const Glyphs& glyphs, const PrintedSystem& system,
                          const Statements& statements, const QSet<QString>& declared,
                          Reading& reading);

} // namespace lucilia
