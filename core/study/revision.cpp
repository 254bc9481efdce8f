#include "core/study/revision.h"

#include "core/base/number_text.h"
#include "core/study/histories.h"
#include "core/study/library.h"

#include <ranges>

namespace lucilia {
namespace {

template <typename Item> const Item* find(const std::vector<Item>& items, const std::string& name)
{
    const auto item = std::ranges::find(items, name, &Item::name);
    return item == items.end() ? nullptr : &*item;
}

/// Whether both models have the item, and agree on this member of it.
template <typename Item, typename Member>
bool isUnchanged(const std::vector<Item>& before, const std::vector<Item>& after,
                 const std::string& name, Member member)
{
    const Item* was = find(before, name);
    const Item* is = find(after, name);
    return was != nullptr && is != nullptr && was->*member == is->*member;
}

} // namespace

QString shownTextOf(const Study& study)
{
    return study.draft.value_or(study.modelText);
}

Study revised(Study study, const QString& text, std::map<std::string, double>* former)
{
    AnnotatedModel after;
    try {
        after = compileModel(text.toStdString());
    } catch (const InputError&) {
        study.draft = text;
        return study;
    }
    const AnnotatedModel before = compileModel(study.modelText.toStdString());
    if (isBuiltIn(study.modelName) && after.title != before.title) {
        study.modelName = "untitled";
    }
    study.modelText = text;
    study.draft.reset();
    for (const auto& [name, value] :
         former != nullptr ? study.values : std::map<std::string, double>()) {
        if (find(after.parameters, name) == nullptr) {
            (*former)[name] = value;
        }
    }
    std::erase_if(study.values, [&](const auto& entry) {
        return !isUnchanged(before.parameters, after.parameters, entry.first, &Parameter::value);
    });
    std::erase_if(study.ranges, [&](const auto& entry) {
        return !isUnchanged(before.parameters, after.parameters, entry.first, &Parameter::range);
    });
    std::erase_if(study.histories, [&](const auto& entry) {
        return !isUnchanged(before.variables, after.variables,
                            entry.first.substr(0, entry.first.find('(')), &Variable::historyText);
    });
    std::erase_if(study.populations, [&](const auto& entry) {
        const Variable* variable = find(after.variables, entry.first);
        return variable == nullptr || !variable->isOpen();
    });
    for (const Parameter& parameter : after.parameters) {
        if (former != nullptr && former->contains(parameter.name)) {
            study.values[parameter.name] = former->extract(parameter.name).mapped();
        }
    }
    study.focus = find(after.parameters, study.focus) != nullptr ? study.focus : std::string();
    std::erase_if(study.free, [&](const std::string& name) {
        return find(after.parameters, name) == nullptr && find(after.variables, name) == nullptr;
    });
    try {
        for (const HistoryTexts& histories : splitHistories(study.histories)) {
            compileModel(text.toStdString(), histories);
        }
    } catch (const InputError&) {
        // The histories use a parameter that has gone.
        study.histories.clear();
    }
    return study;
}

Study withBlanksFilled(const Study& study, const Model& model, const std::map<int, double>& values)
{
    QStringList lines = study.modelText.split('\n');
    // Work from the end, so that the positions of the other blanks stay valid.
    for (const auto& [index, value] : values | std::views::reverse) {
        const Position place = model.parameters[index].blank.value();
        if (place.line > lines.size()) {
            return study;
        }
        // Columns count characters, some of which take two QChars.
        std::u32string line = lines[place.line - 1].toStdU32String();
        line.replace(std::min(line.find('?', place.column - 1), line.size()), 1,
                     QString::fromStdString(exactText(value)).toStdU32String());
        lines[place.line - 1] = QString::fromStdU32String(line);
    }
    Study filled = revised(study, lines.join('\n'));
    for (const auto& [index, value] : values) {
        const std::string& name = model.parameters[index].name;
        filled.values.erase(name);
        if (study.ranges.contains(name)) {
            filled.ranges[name] = study.ranges.at(name).including(value);
        }
    }
    filled.draft = study.draft;
    return filled;
}

} // namespace lucilia
