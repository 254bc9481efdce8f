#pragma once

#include <QString>

#include <algorithm>
#include <vector>

namespace lucilia {

/// The characters that stand for structure. Arguments and scripts are in braces, and no other
/// braces are left of LaTeX's.
namespace glyph {

constexpr QChar inlineEdge = u'\uE000';  ///< either end of mathematics within a sentence
constexpr QChar displayEdge = u'\uE001'; ///< and of mathematics on lines of its own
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
/// Around an upright word, or the name of a function.
constexpr QChar wordStart = u'\uE00C';
constexpr QChar wordEnd = u'\uE00D';
/// A token that stands for the ds of an integral.
constexpr QChar differential = u'\uE00E';
/// Before `cases`: it stands in brackets, and so is a matrix or a vector.
constexpr QChar matrix = u'\uE00F';
/// Before a word: it is a command that is not known. Alone: a character that was lost.
constexpr QChar unknown = u'\uFFFD';

} // namespace glyph

struct Span {
    qsizetype from = 0;
    qsizetype to = 0;

    bool isEmpty() const { return to <= from; }
    /// How many characters lie between it and a place.
    qsizetype distanceTo(qsizetype at) const
    {
        return std::max({from - at, at - to, qsizetype(0)});
    }
};

/// In characters: the paragraph after the equations, or a table.
constexpr qsizetype beside = 900;
/// The assignments of one sentence, caption or table are closer than this.
constexpr qsizetype sameParagraph = 400;

/// A text as it would be seen in print, with one spelling for each sign. LaTeX and what is copied
/// from a PDF both become this.
struct Glyphs {
    struct Label {
        qsizetype at = 0;
        QString text; ///< the number of an equation, or else its key
    };

    QString text;
    std::vector<int> lines;   ///< of the source, for each character and for the end
    std::vector<bool> isMath; ///< likewise; false where nothing says so
    std::vector<Label> labels;
    std::vector<int> headings; ///< the lines on which sections start
    QString boldLetters;       ///< those that are anywhere printed as vectors or matrices are
    QChar time = 't';          ///< the source's letter for the time, which is t in `text`
    bool isLatex = false;
    /// Whether it has a printer's minus or a lost character but no raised sign, as what is copied
    /// from a PDF.
    bool isCopied = false;

    QString operator[](Span span) const { return text.mid(span.from, span.to - span.from); }
    /// A null character beyond either end.
    QChar operator[](qsizetype at) const
    {
        return at >= 0 && at < text.size() ? text[at] : QChar();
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
