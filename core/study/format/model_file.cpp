#include "core/study/format/model_file.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/language/syntax/expression_parser.h"
#include "core/language/syntax/lexer.h"
#include "core/language/syntax/parser.h"
#include "core/language/syntax/source_text.h"
#include "core/study/disk/text_file.h"
#include "core/study/histories.h"

namespace lucilia {
namespace {

using syntax::Definition;

/// Changes parts of a model's statements, and leaves its comments and its layout alone.
class Rewriter {
public:
    explicit Rewriter(const QString& text)
        : m_text(text.toStdU32String())
        , m_tokens(tokenize(text.toStdString()))
    {
        for (std::size_t i = 0; i < m_text.size(); ++i) {
            if (m_text[i] == '\n') {
                m_lineStarts.push_back(i + 1);
            }
        }
    }

    void setValue(const Definition& line, const std::string& value)
    {
        const std::size_t first = valueOf(line);
        replace(startOf(first), endBefore(afterExpression(first)), value);
    }

    void setRange(const Definition& line, const Range& range)
    {
        const std::size_t first = afterExpression(valueOf(line));
        std::size_t after = first;
        if (line.bounds) {
            // The tokens are: in [ min , max ] log
            after = afterExpression(afterExpression(first + 2) + 1) + (line.bounds->log ? 2 : 1);
        }
        replace(endBefore(first), endBefore(after),
                " in [" + exactText(range.min) + ", " + exactText(range.max) + "]" +
                    (range.log ? " log" : ""));
    }

    void setHistory(const Definition& line, const syntax::Expression& value)
    {
        const std::size_t name = tokenAt(line.name.position);
        if (value.kind == syntax::Expression::Kind::Number || !isSign(name + 1, "(") ||
            m_tokens[name + 2].text != "0") {
            setValue(line, sourceText(value));
            return;
        }
        // N(0) = … is for constants, and may share its line with parameters.
        const std::size_t after = afterExpression(valueOf(line));
        const bool follows = name > 0 && isSign(name - 1, ",");
        const bool goesOn = isSign(after, ",");
        replace(startOf(follows ? name - 1 : name), goesOn ? startOf(after + 1) : endBefore(after),
                std::string(follows ? "\n" : "") + "history " + line.name.text + " = " +
                    sourceText(value) + (goesOn ? "\n" : ""));
    }

    void addLine(const std::string& line) { m_added += line + '\n'; }

    QString text() const
    {
        std::u32string text;
        std::size_t copied = 0;
        for (const auto& [span, words] : m_changes) {
            // Two neighbours on a line may both have dropped the comma between them.
            text += m_text.substr(copied, std::max(span.first, copied) - copied) + words;
            copied = span.second;
        }
        text += m_text.substr(copied);
        return QString::fromStdU32String(text) +
               (m_added.empty() || text.ends_with('\n') ? "" : "\n") +
               QString::fromStdString(m_added);
    }

private:
    bool isSign(std::size_t token, std::string_view sign) const
    {
        return token < m_tokens.size() && m_tokens[token].kind == Token::Kind::Sign &&
               m_tokens[token].text == sign;
    }

    std::size_t offsetOf(Position place) const
    {
        return m_lineStarts[place.line - 1] + place.column - 1;
    }

    std::size_t startOf(std::size_t token) const { return offsetOf(m_tokens[token].position); }

    /// Where the token before this one ends. That token must not be a quoted string.
    std::size_t endBefore(std::size_t token) const
    {
        std::size_t end = startOf(token - 1);
        while (end < startOf(token) && m_text[end] != '#' && !QChar::isSpace(m_text[end])) {
            ++end;
        }
        return end;
    }

    std::size_t tokenAt(Position place) const
    {
        const auto offset = [this](const Token& token) { return offsetOf(token.position); };
        return std::ranges::lower_bound(m_tokens, offsetOf(place), {}, offset) - m_tokens.begin();
    }

    /// The first token after the equals sign.
    std::size_t valueOf(const Definition& line) const
    {
        std::size_t token = tokenAt(line.name.position);
        while (!isSign(token, "=")) {
            ++token;
        }
        return token + 1;
    }

    std::size_t afterExpression(std::size_t token) const
    {
        for (int depth = 0;; ++token) {
            const Token::Kind kind = m_tokens[token].kind;
            if (kind == Token::Kind::Text || kind == Token::Kind::EndOfLine ||
                kind == Token::Kind::EndOfText || isSign(token, "]") || isSign(token + 1, "[") ||
                (depth == 0 && isSign(token, ","))) {
                return token;
            }
            depth += (isSign(token, "(") ? 1 : 0) - (isSign(token, ")") ? 1 : 0);
        }
    }

    void replace(std::size_t from, std::size_t to, const std::string& words)
    {
        m_changes[{from, to}] = QString::fromStdString(words).toStdU32String();
    }

    std::u32string m_text; ///< UTF-32, since columns count whole characters
    std::vector<Token> m_tokens;
    std::vector<std::size_t> m_lineStarts = {0};
    std::map<std::pair<std::size_t, std::size_t>, std::u32string> m_changes;
    std::string m_added;
};

void writeParameters(const Study& study, const Model& written, const syntax::File& file,
                     Rewriter& text)
{
    for (const auto& [name, value] : study.values) {
        const int index = written.parameterIndex(name);
        if (value != written.parameters[index].value || written.parameters[index].blank) {
            text.setValue(file.parameters[index], exactText(value));
        }
    }
    for (const auto& [name, range] : study.ranges) {
        text.setRange(file.parameters[written.parameterIndex(name)], range);
    }
}

void writeHistories(const HistoryTexts& histories, const Model& written, const syntax::File& file,
                    Rewriter& text)
{
    for (const auto& [key, formula] : histories) {
        const bool isInitial = key.ends_with("(0)");
        const std::string bare = isInitial ? key.substr(0, key.size() - 3) : key;
        const std::string& name = written.variables[written.variableIndex(bare)].name;
        const std::vector<Definition>& lines = isInitial ? file.initials : file.histories;
        const auto line = std::ranges::find(lines, canonicalName(name), [](const Definition& each) {
            return canonicalName(each.name.text);
        });
        const syntax::Expression value = parseExpression(formula);
        if (line == lines.end()) {
            text.addLine((isInitial ? "initial " : "history ") + name + " = " + sourceText(value));
        } else if (isInitial) {
            text.setValue(*line, sourceText(value));
        } else {
            text.setHistory(*line, value);
        }
    }
}

std::vector<std::string> leftOutOf(const Study& study)
{
    std::vector<std::string> parts;
    for (const auto& [isThere, part] :
         {std::pair(study.data.has_value(), "the data"),
          {study.fit.has_value(), "the fit's intervals"},
          {historySetsOf(study).size() > 1, "the histories after the first"},
          {study.panels.has_value(), "the panels"},
          {study.longestStep.has_value(), "the longest step"},

          {study.draft.has_value(), "the unfinished text"}}) {
        if (isThere) {
            parts.emplace_back(part);
        }
    }
    return parts;
}

} // namespace

QString modelFileOf(const Study& study, Notes& notes)
{
    const QString source = withPlainLineEnds(study.modelText);
    const AnnotatedModel written = compileModel(source.toStdString());
    const syntax::File file = parseFile(source.toStdString());
    Rewriter text(source);
    writeParameters(study, written, file, text);
    writeHistories(historySetsOf(study)[0], written, file, text);
    for (const auto& [name, isPopulation] : study.populations) {
        if (written.variables[written.variableIndex(name)].isOpen()) {
            text.addLine((isPopulation ? "nonnegative " : "signed ") + name);
        }
    }
    if (const std::vector<std::string> parts = leftOutOf(study); !parts.empty()) {
        notes.add({Note::Kind::Limit, "a model's file cannot hold " + joined(parts, ", or ") +
                                          "; a study (.lucilia) holds everything"});
    }
    return text.text();
}

} // namespace lucilia
