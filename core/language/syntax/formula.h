#pragma once

#include "core/language/syntax/syntax.h"

namespace lucilia {

/// Typeset text, as a tree that knows no fonts. Text in it is never read as markup.
struct Formula {
    enum class Kind : std::uint8_t {
        Words,    ///< ordinary text
        Upright,  ///< digits, signs and function names
        Italic,   ///< a symbol
        Row,      ///< parts side by side
        Scripts,  ///< base, subscript, superscript
        Fraction, ///< numerator, denominator
        Dotted,   ///< one part with a dot above
        Brackets, ///< one part in round brackets as tall as it is
        Break,    ///< a place in a row where a line may end
        Seam,     ///< a place where a line may end if no `Break` will do
    };

    Kind kind = Kind::Row;
    std::string text = {};
    std::vector<Formula> parts = {};

    bool isEmpty() const { return kind == Kind::Row && parts.empty(); }

    static Formula words(std::string text) { return {Kind::Words, std::move(text)}; }
    static Formula upright(std::string text) { return {Kind::Upright, std::move(text)}; }
    /// A name, with its Greek letter and its subscript.
    static Formula symbol(std::string_view name);
    /// `base` with a superscript.
    static Formula raised(Formula base, Formula exponent);
};

/// The two side by side, as one row.
Formula operator+(Formula left, Formula right);

/// An expression as a paper would print it. `inLine` keeps fractions on one line. `spellsExp`
/// writes exp(x) for eˣ, which suits a model that has an e of its own.
Formula typeset(const syntax::Expression& expression, bool inLine = false, bool spellsExp = false);

Formula typeset(const syntax::Event& event, bool spellsExp);

/// The formula as one line of plain text, for titles, tooltips and screen readers.
std::string plainText(const Formula& formula);

} // namespace lucilia
