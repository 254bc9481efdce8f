#include "ui/export/caption.h"

#include "core/base/names.h"
#include "core/text/latex.h"

#include <QRegularExpression>

namespace lucilia {
namespace {

/// A list such as "a, b and c". After `most` items, it only says how many more there are.
Formula listOf(const std::vector<Formula>& items, std::size_t most)
{
    Formula list;
    for (std::size_t i = 0; i < std::min(items.size(), most); ++i) {
        list =
            list + (i == 0 ? Formula() : words(i + 1 == items.size() ? " and " : ", ")) + items[i];
    }
    return items.size() > most
               ? list + words(QStringLiteral(" and %1 more").arg(items.size() - most))
               : list;
}

Formula asMathematics(Formula formula)
{
    formula.kind = formula.kind == Formula::Kind::Words ? Formula::Kind::Upright : formula.kind;
    std::ranges::transform(formula.parts, formula.parts.begin(), asMathematics);
    return formula;
}

/// Typesets the model's names in a title, which has them as plain words.
Formula withSymbols(const Formula& title, const Model& model)
{
    static const QRegularExpression word(R"((\p{L}[\p{L}\p{N}\p{M}_]*)(\**))");
    Formula row;
    if (title.kind == Formula::Kind::Row) {
        std::ranges::for_each(title.parts,
                              [&](const Formula& part) { row = row + withSymbols(part, model); });
        return row;
    }
    if (title.kind != Formula::Kind::Words) {
        return title;
    }
    const QString text = toQt(title.text);
    qsizetype from = 0;
    for (const QRegularExpressionMatch& match : word.globalMatch(text)) {
        // A word of one letter is a symbol, and so is one with a subscript or a star.
        const std::string name = canonicalName(match.captured(1).toStdString());
        if (match.capturedLength() == 1 || !match.captured().back().isLetter() ||
            std::ranges::count(model.parameters, name, &Parameter::name) > 0) {
            const Formula stars = Formula::upright(match.captured(2).toStdString());
            row = row + words(text.sliced(from, match.capturedStart() - from)) +
                  (stars.text.empty() ? Formula::symbol(name)
                                      : Formula::raised(Formula::symbol(name), stars));
            from = match.capturedEnd();
        }
    }
    return row + words(text.sliced(from));
}

std::vector<Formula> sharedValuesOf(const Sheet& sheet, const Model& model)
{
    // As many digits as anyone would type.
    constexpr int digits = 10;
    std::vector<Formula> values;
    for (int i = 0; i < sizeOf(model.parameters); ++i) {
        if (std::ranges::any_of(sheet.items, [&](const Sheet::Item& item) {
                return !item.ownParameters.contains(i);
            })) {
            values.push_back(parameterSymbol(model, i) + Formula::upright(" = ") +
                             asMathematics(numberFormula(sheet.values[i], digits)));
        }
    }
    return values;
}

std::vector<Formula> historiesOf(const Model& model)
{
    // In characters. A longer history comes from an orbit or data, and helps no reader.
    constexpr std::size_t longest = 80;
    std::vector<Formula> histories;
    for (const Variable& variable : model.variables) {
        if (variable.historyText.size() > longest) {
            return {};
        }
        if (!variable.historyText.empty()) {
            histories.push_back(Formula::symbol(variable.name) + Formula::upright(" = ") +
                                inlineFormula(variable.historyText));
        }
    }
    return histories;
}

} // namespace

Formula captionOf(const Sheet& sheet, const AnnotatedModel& model)
{
    constexpr std::size_t mostEquations = 8;
    constexpr std::size_t mostValues = 40;
    Formula caption = words(model.title.empty() ? "The model " : toQt(model.title) + ": ") +
                      listOf(model.equations, mostEquations);
    if (const std::vector<Formula> values = sharedValuesOf(sheet, model); !values.empty()) {
        caption = caption + words(", with ") + listOf(values, mostValues);
    }
    const std::vector<Formula> histories = historiesOf(model);
    if (!histories.empty() && std::ranges::any_of(sheet.items, &Sheet::Item::showsRuns)) {
        caption = caption +
                  words(model.otherStarts.empty() ? ". Runs start from the history "
                                                  : ". History 1 is ") +
                  listOf(histories, mostValues);
    }
    for (const Sheet::Item& item : sheet.items) {
        const QString letter = sheet.letterOf(item);
        caption = caption + words(letter.isEmpty() ? ". " : ". " + letter + ' ') +
                  withSymbols(item.subject, model);
    }
    return caption + words(".");
}

QString latexCaption(const Formula& caption)
{
    return "\\caption{" + latexSentence(caption) + "}";
}

} // namespace lucilia
