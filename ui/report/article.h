#pragma once

#include "ui/export/formats.h"

namespace lucilia {

struct Writer;

/// A report as plain data that knows no markup.
struct Article {
    /// What a statement rests on.
    enum class Basis : std::uint8_t { None, Local, Run, Sample };

    struct Block {
        enum class Kind : std::uint8_t { Heading, Paragraph, Equation, Table, Figure };

        Kind kind = Kind::Paragraph;
        Formula text = {}; ///< for a figure, its caption
        Basis basis = Basis::None;
        std::vector<std::vector<Formula>> rows = {}; ///< the headings first
        QString file = {};                           ///< without its ending
        Sheet sheet = {};
        ExportOptions options = {};
        bool isInSummary = false;
    };

    QString title;
    Study study;
    std::vector<Block> blocks = {};

    Block& heading(const QString& text);
    Block& paragraph(const Formula& text, Basis basis = Basis::None);
    void equation(const Formula& formula);
    void table(std::vector<std::vector<Formula>> rows);

    /// The blocks that make the summary, as plain text.
    QString summary() const;
    /// The report as LaTeX, which reads each figure from a PDF file.
    QString toLatex() const;
    /// The report as HTML, which reads each figure from an SVG file. Qt's rich text can show it
    /// too.
    QString toHtml() const;
    /// Writes both forms with their figures and the study, all or none, and returns the paths. The
    /// figures of an earlier report are removed. Throws as `toBytes` and `Writer::write` do.
    QStringList writeInto(const QString& folder, const Writer& writer, Notes& notes) const;
};

/// The width of the text in both forms, in millimetres.
constexpr double articleWidth = 160;
/// The figures on the page have 120 dots per inch.
constexpr double pagePixelsPerMillimetre = 120 / millimetresPerInch;

} // namespace lucilia
