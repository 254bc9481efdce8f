#pragma once

#include <QString>

#include <algorithm>
#include <set>
#include <vector>

namespace lucilia {

/// Private characters that stand for structure in `Glyphs::text`. Arguments and scripts are in
/// braces, and all other braces of LaTeX are gone.
namespace glyph {

constexpr QChar inlineEdge = u'\uE000';  ///< either end of mathematics within a sentence
constexpr QChar displayEdge = u'\uE001'; ///< either end of displayed mathematics
constexpr QChar row = u'\uE002';
constexpr QChar wide = u'\uE003';  ///< a quad, or a tab
constexpr QChar cases = u'\uE004'; ///< the start of cases, an array or a matrix
constexpr QChar fraction = u'\uE005';
constexpr QChar dot = u'\uE006';
constexpr QChar twoDots = u'\uE007';
constexpr QChar hat = u'\uE008';
constexpr QChar bar = u'\uE009';
constexpr QChar tilde = u'\uE00A';
constexpr QChar euler = u'\uE00B'; ///< an upright e
/// These enclose an upright word, or the name of a function.
constexpr QChar wordStart = u'\uE00C';
constexpr QChar wordEnd = u'\uE00D';
/// A token that stands for the ds of an integral.
constexpr QChar differential = u'\uE00E';
/// Stands before `cases` that are in brackets, and so are a matrix or a vector.
constexpr QChar matrix = u'\uE00F';
/// Before a word, it marks an unknown command. Alone, it is a character that was lost in copying.
constexpr QChar unknown = u'\uFFFD';

} // namespace glyph

struct Span {
    qsizetype from = 0;
    qsizetype to = 0;

    bool isEmpty() const { return to <= from; }
    bool holdsAnyOf(const std::set<qsizetype>& places) const
    {
        const auto next = places.lower_bound(from);
        return next != places.end() && *next < to;
    }
    /// How many characters lie between the span and a place.
    qsizetype distanceTo(qsizetype at) const
    {
        return std::max({from - at, at - to, qsizetype(0)});
    }
};

/// Text within this many characters is beside the equations: the next paragraph, or a table.
constexpr qsizetype beside = 900;
/// The assignments of one sentence, caption or table are fewer characters apart than this.
constexpr qsizetype sameParagraph = 400;
/// This many characters hold a short phrase: a unit, an equation's number, or the head of a call.
constexpr qsizetype shortPhrase = 40;
/// This many characters allow for a "where", a "with the delay" or a condition on the time.
constexpr qsizetype fewWords = 30;

/// A text as it would look in print, with one spelling for each sign. LaTeX, typed text and text
/// copied from a PDF (a "copy") are all converted to this form.
struct Glyphs {
    struct Label {
        qsizetype at = 0;
        QString text; ///< the number of an equation, or else its key
    };

    QString text;
    std::vector<int> lines;   ///< the source's line for each character, and for the end
    std::vector<bool> isMath; ///< for each character; false unless marked as mathematics
    std::vector<Label> labels;
    std::vector<int> headings; ///< the lines on which sections start
    QString boldLetters;       ///< the letters that are ever bold, as vectors and matrices are
    QChar time = 't';          ///< the source's letter for the time, which is t in `text`
    bool isLatex = false;
    /// Whether the text seems copied from a PDF: it has a printer's minus or a lost character, but
    /// no exponent that is marked as one.
    bool isCopied = false;

    QString operator[](Span span) const { return text.mid(span.from, span.to - span.from); }
    /// The character at a place, or a null character beyond either end.
    QChar operator[](qsizetype at) const
    {
        return at >= 0 && at < text.size() ? text[at] : QChar();
    }
    /// The `length` characters before a place, or fewer at the start of the text.
    QString before(qsizetype at, qsizetype length) const
    {
        return at > 0 ? (*this)[{std::max<qsizetype>(0, at - length), at}] : QString();
    }
    bool areInOneSection(qsizetype first, qsizetype second) const
    {
        return std::ranges::upper_bound(headings, lines[first]) ==
               std::ranges::upper_bound(headings, lines[second]);
    }
};

bool looksLikeLatex(const QString& source);

/// Throws InputError beyond the limits on nesting and on macros.
Glyphs glyphsOf(const QString& source);

} // namespace lucilia
