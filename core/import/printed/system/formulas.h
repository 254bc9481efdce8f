#pragma once

// The formulas that a text gives for the names in a system.

#include "core/import/printed/reading.h"
#include "core/import/printed/statements/statements.h"
#include "core/language/syntax/syntax.h"

namespace lucilia {

/// The degree of an expression in the variables. 2 stands for anything nonlinear.
int degreeOf(const syntax::Expression& expression, const Reading& reading);

class Formulas {
public:
    struct Chosen {
        QStringList arguments;
        syntax::Expression body;
        QString description;
    };

    /// Collects the formulas, and adds their names to `reading`, which must know the variables.
    Formulas(const Glyphs& glyphs, const PrintedSystem& system,
             const std::vector<Assignment>& assignments, Reading& reading);

    /// The formula for a name that is used with so many operands, inside the formulas of the `open`
    /// names. None if the text has no readable one. Throws InputError if it is of an `OtherKind`.
    std::optional<Chosen> choose(const QString& name, std::size_t operands,
                                 const QStringList& open);

    /// The formula for a name that follows from a total, as S + I + R = 1 gives for R.
    std::optional<Chosen> remainder(const QString& name, const std::vector<OtherStatement>& others);

    /// The variables of a function that is written without them, as f for f(N).
    QStringList impliedArguments(const QString& name) const;

    /// The text's R₀, if it is a formula in these `names` alone.
    std::optional<syntax::Expression> threshold(const QSet<QString>& names);

private:
    qsizetype distanceOf(const Assignment& assignment) const;
    bool isDefinition(const Assignment& assignment, const Reading& names) const;
    bool isAmongValues(const Assignment& assignment, const Reading& names) const;
    Assignment withArgumentsOfItsUse(Assignment assignment) const;
    syntax::Expression bodyOf(const Assignment& assignment, Reading& reading) const;
    QStringList keepReadable(std::vector<Assignment>& found, const QStringList& open);
    std::optional<bool> isParameterLikelier(const Assignment& formula, bool isOfState) const;
    bool expand(syntax::Expression& expression, const QSet<QString>& names, qsizetype at,
                Reading& reading, int depth) const;

    const Glyphs& m_glyphs;
    Span m_span;
    QString m_equations; ///< the text of the system's equations
    const std::vector<Assignment>& m_assignments;
    Reading& m_reading;
    QHash<QString, std::vector<Assignment>> m_formulas;
};

} // namespace lucilia
