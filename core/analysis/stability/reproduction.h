#pragma once

#include "core/analysis/context.h"
#include "core/reproduction/next_generation.h"

namespace lucilia {

/// A model's reproduction numbers, with all that is needed to check them.
struct Reproduction {
    struct Number {
        Invasion invasion;
        std::optional<std::string> formula; ///< in the model language, as are the gains
        std::vector<std::string> gains; ///< one for each gain of the invasion; empty if too long

        /// Whether the formula needs a variable's value at the equilibrium.
        bool hasHats(const Model& model) const;
    };

    Solutions equilibria;
    std::vector<Number> numbers; ///< the numbers that belong to R₀ come first
    /// The text's own R₀, and how it compares; empty if it has none.
    std::string comparison;
    Notes notes;
    std::string refusal = {}; ///< why some absent populations have no number

    /// Null if there is no R₀.
    const Number* basic() const;
};

/// Throws InputError if there is no number, with the reason.
Reproduction reproductionOf(const Context& context);

/// The name of the number that is 1 at these parameters, if one is.
std::optional<std::string> numberAtThreshold(const Model& model, const Parameters& at,
                                             double tolerance, const Progress& progress);

/// Whether it is printed as R₀.
bool isR0(const std::string& name);
/// Whether two reproduction numbers are the same, but for rounding.
bool isSameNumber(double a, double b);
/// A note of doubt if the text's own R₀ lies on the other side of 1 from all the computed numbers.
Notes notesOnOwnNumber(double own, const std::vector<Invasion>& invasions);

/// The model's text, with one gain of a number counted the other way.
std::string withGainTurned(const AnnotatedModel& model, const Reproduction::Number& number,
                           int gain);
/// The model's text, with this number for R₀.
std::string withBasicNumber(const AnnotatedModel& model, const Reproduction::Number& number);

} // namespace lucilia
