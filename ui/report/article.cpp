#include "ui/report/article.h"

#include "core/study/disk/file_name.h"
#include "core/study/disk/safekeeping.h"
#include "core/study/format/study_file.h"
#include "core/text/latex.h"
#include "ui/export/markup.h"

#include <QRegularExpression>

namespace lucilia {
namespace {

using Kind = Article::Block::Kind;

QString tagOf(Article::Basis basis)
{
    constexpr std::array tags = {"", "Local", "Run", "Sample"};
    return tags.at(static_cast<std::size_t>(basis));
}

QString latexTable(const std::vector<std::vector<Formula>>& rows)
{
    // A long text needs a column that wraps.
    constexpr qsizetype longCell = 45;
    QString columns;
    for (std::size_t column = 0; column < rows[0].size(); ++column) {
        const bool wraps = std::ranges::any_of(rows, [&](const std::vector<Formula>& row) {
            return toQt(plainText(row[column])).size() > longCell;
        });
        columns += wraps ? "p{0.45\\linewidth}" : "l";
    }
    const auto lineOf = [](const std::vector<Formula>& row) {
        QStringList cells;
        std::ranges::transform(row, std::back_inserter(cells), latexSentence);
        // The empty group keeps a leading star from the line break before it.
        return "{}" + cells.join(" & ") + " \\\\\n";
    };
    // Split a long table, since one that runs over pages would need a second pass of LaTeX.
    constexpr std::size_t mostRows = 32;
    QString text;
    for (std::size_t first = 1; first < rows.size(); first += mostRows) {
        text += "\\fitted{\\begin{tabular}{@{}" + columns + "@{}}\n\\hline\n" + lineOf(rows[0]) +
                "\\hline\n";
        for (std::size_t i = first; i < std::min(first + mostRows, rows.size()); ++i) {
            text += lineOf(rows[i]);
        }
        text += "\\hline\n\\end{tabular}}\n";
    }
    return text;
}

QString htmlTable(const std::vector<std::vector<Formula>>& rows)
{
    QString text = "<table cellspacing=\"0\">\n";
    for (const std::vector<Formula>& row : rows) {
        text += "<tr>";
        for (const Formula& cell : row) {
            text += &row == rows.data() ? "<th align=\"left\">" + htmlOf(cell) + "</th>"
                                        : "<td>" + htmlOf(cell) + "</td>";
        }
        text += "</tr>\n";
    }
    return text + "</table>\n";
}

constexpr auto pageStyle = R"(
body { font-family: 'DejaVu Serif', Georgia, serif; font-size: 15px; max-width: 760px; margin: 24px auto;
       padding: 0 16px; color: #1d2330; background: white; }
p { line-height: 135%; }
h2 { margin-top: 28px; }
table { margin: 10px 0; }
th, td { padding: 2px 18px 2px 0; font-size: small; }
th { border-bottom: 1px solid #888; font-weight: normal; }
img { max-width: 100%; }
.equation { margin: 6px 0 6px 32px; }
.basis { color: #5b6473; font-family: sans-serif; font-size: small; }
.caption { font-size: small; }
)";

} // namespace

Article::Block& Article::heading(const QString& text)
{
    return blocks.emplace_back(Block{Kind::Heading, words(text)});
}

Article::Block& Article::paragraph(const Formula& text, Basis basis)
{
    return blocks.emplace_back(Block{Kind::Paragraph, text, basis});
}

void Article::equation(const Formula& formula)
{
    blocks.push_back({Kind::Equation, formula});
}

void Article::table(std::vector<std::vector<Formula>> rows)
{
    blocks.push_back({.kind = Kind::Table, .rows = std::move(rows)});
}

QString Article::summary() const
{
    QString text = title + '\n';
    for (const Block& block : blocks) {
        if (block.isInSummary) {
            text += (block.kind == Kind::Heading  ? "\n"
                     : block.basis == Basis::None ? ""
                                                  : "[" + tagOf(block.basis) + "] ") +
                    toQt(plainText(block.text)).trimmed() + '\n';
        }
    }
    return text;
}

QString Article::toLatex() const
{
    QString text = R"(\documentclass[a4paper]{article}
\usepackage[textwidth=)" +
                   QString::number(articleWidth) + R"(mm,vmargin=25mm]{geometry}
\usepackage{amsmath,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6ex}
\setlength{\emergencystretch}{3em}
\raggedbottom\interlinepenalty10000
\renewcommand{\arraystretch}{1.2}
\newcommand{\basis}[1]{{\footnotesize\sffamily[#1]}\ }
\newcommand{\formula}[1]{\smallskip{\raggedright\leftskip2em\hangindent2em\lineskip1ex
  $\displaystyle#1$\par}\smallskip}
\newcommand{\fitted}[1]{\par\nopagebreak\medskip
  \centerline{\small\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}\medskip}
\begin{document}
{\LARGE\raggedright )" +
                   latexText(title) + "\\par}\\medskip\n";
    for (const Block& block : blocks) {
        const QString basis =
            block.basis == Basis::None ? "" : "\\basis{" + tagOf(block.basis) + "}";
        text += '\n';
        switch (block.kind) {
        case Kind::Heading:
            text += "\\section{" + latexSentence(block.text) + "}\n";
            break;
        case Kind::Paragraph:
            text += basis + latexSentence(block.text) + '\n';
            break;
        case Kind::Equation:
            text += "\\formula{" + latexMath(block.text) + "}\n";
            break;
        case Kind::Table:
            text += latexTable(block.rows);
            break;
        case Kind::Figure:
            // A figure does not float, so that it stays with its section.
            text += "\\medskip\\begin{minipage}{\\linewidth}\n\\centerline{\\includegraphics{" +
                    block.file + ".pdf}}\n\\small " + basis + latexSentence(block.text) +
                    "\n\\end{minipage}\\medskip\n";
            break;
        }
    }
    if (text.contains("{[}U+")) {
        text += "\nA character that pdf\\LaTeX{} lacks is given by its Unicode number. The page "
                "has it.\n";
    }
    return text + "\n\\end{document}\n";
}

QString Article::toHtml() const
{
    QString text =
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<title>" +
        title.toHtmlEscaped() + "</title>\n<style>" + pageStyle + formulaStyle +
        "</style>\n</head>\n<body>\n<h1>" + title.toHtmlEscaped() + "</h1>\n";
    for (const Block& block : blocks) {
        const QString inner = (block.basis == Basis::None
                                   ? ""
                                   : "<span class=\"basis\">[" + tagOf(block.basis) + "]</span> ") +
                              htmlOf(block.text);
        switch (block.kind) {
        case Kind::Heading:
            text += "<h2>" + inner + "</h2>\n";
            break;
        case Kind::Paragraph:
            text += "<p>" + inner + "</p>\n";
            break;
        case Kind::Equation:
            text += "<p class=\"equation\">" + inner + "</p>\n";
            break;
        case Kind::Table:
            text += htmlTable(block.rows);
            break;
        case Kind::Figure:
            text +=
                QStringLiteral(
                    "<div align=\"center\"><img src=\"%1.svg\" alt=\"%1\" width=\"%2\"></div>\n")
                    .arg(block.file)
                    .arg(std::lround(pagePixelsPerMillimetre *
                                     block.sheet.size(block.options).width())) +
                "<p class=\"caption\">" + inner + "</p>\n";
            break;
        }
    }
    return text + "</body>\n</html>\n";
}

QStringList Article::writeInto(const QString& folder, const Writer& writer, Notes& notes) const
{
    const QStringList formats = {"pdf", "svg"};
    Files files = {{"report.tex", toLatex().toUtf8()},
                   {"report.html", withoutControls(toHtml().toUtf8())},
                   {"study.lucilia", toJson(study)}};
    for (const Block& block : blocks) {
        for (const QString& format : block.kind == Kind::Figure ? formats : QStringList()) {
            files.emplace_back(block.file + "." + format,
                               toBytes(block.sheet, block.options, format, &notes));
        }
    }
    static const QRegularExpression image(R"(<img src="(\w+)\.svg)");
    const QString earlierPage = presentContentsOf(pathIn(folder, "report.html"));
    QStringList earlier;
    for (const QRegularExpressionMatch& match : image.globalMatch(earlierPage)) {
        for (const QString& format : formats) {
            earlier << match.captured(1) + "." + format;
        }
    }
    writer.write(folder, files, earlier);
    QStringList paths;
    std::ranges::for_each(files, [&](const auto& file) { paths << pathIn(folder, file.first); });
    return paths;
}

} // namespace lucilia
