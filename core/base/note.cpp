#include "core/base/note.h"

#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/base/transformed.h"

#include <algorithm>
#include <array>

namespace lucilia {
namespace {

/// More items than this make a list that nobody reads.
constexpr std::size_t mostListed = 4;

std::string listOf(std::vector<std::string> items)
{
    std::string last = items.back();
    if (items.size() > mostListed) {
        last = std::to_string(items.size() + 1 - mostListed) + " others";
    }
    items.resize(std::min(items.size(), mostListed) - 1);
    return items.empty() ? last : joined(items) + " and " + last;
}

std::string valuesText(const std::string& name, const std::set<double>& values)
{
    if (values.size() > mostListed) {
        return std::to_string(values.size()) + " values of " + name + " from " +
               numberText(*values.begin()) + " to " + numberText(*values.rbegin());
    }
    const std::vector<std::string> numbers =
        transformed(values, [](double value) { return numberText(value); });
    return name + " = " + listOf(numbers);
}

std::string filledIn(std::string text, const Note::Place& place)
{
    const bool isPlural = place.variables.size() > 1;
    for (std::size_t open = text.find('{'); open < text.size(); open = text.find('{', open + 1)) {
        const std::string field = text.substr(open + 1, text.find('}', open) - open - 1);
        const std::size_t bar = field.find('|');
        if (field == "time" && place.time) {
            text.replace(open, field.size() + 2, numberText(*place.time));
        } else if (field == "names" && !place.variables.empty()) {
            text.replace(open, field.size() + 2, listOf(place.variables));
        } else if (bar != std::string::npos && !place.variables.empty()) {
            text.replace(open, field.size() + 2,
                         isPlural ? field.substr(bar + 1) : field.substr(0, bar));
        }
    }
    return text;
}

void widen(Note::Place& place, const Note::Place& other)
{
    place.lines.insert(other.lines.begin(), other.lines.end());
    if (place.variables != other.variables) {
        for (const std::string& name : other.variables) {
            if (std::ranges::find(place.variables, name) == place.variables.end()) {
                place.variables.push_back(name);
            }
        }
    }
    if (other.time) {
        place.time = std::min(*other.time, place.time.value_or(*other.time));
    }
    for (const auto& [name, values] : other.parameters) {
        place.parameters[name].insert(values.begin(), values.end());
    }
}

} // namespace

std::string Note::sentence() const
{
    std::string start;
    if (!place.lines.empty()) {
        const std::vector<std::string> numbers =
            transformed(place.lines, [](int line) { return std::to_string(line); });
        start = (numbers.size() > 1 ? "lines " : "line ") + listOf(numbers) + ": ";
    }
    const std::vector<std::string> values = transformed(
        place.parameters, [](const auto& each) { return valuesText(each.first, each.second); });
    start += values.empty() ? "" : "At " + joined(values, ", with ") + ": ";
    std::string whole =
        start + filledIn(text, place) + (text.ends_with('.') || text.ends_with('?') ? "" : ".");
    // A name keeps its case.
    if (start.empty() && text[0] >= 'a' && text[0] <= 'z') {
        whole[0] += 'A' - 'a';
    }
    return whole;
}

Note::Place placeAt(const std::string& parameter, double value)
{
    return parameter.empty() ? Note::Place() : Note::Place{.parameters = {{parameter, {value}}}};
}

Note cutShort(const std::string& what, const Note::Place& place)
{
    return {Note::Kind::Doubt,
            what + " was cut short, as it needs more work or memory than its budget allows", place};
}

std::string nameOf(Note::Kind kind)
{
    constexpr std::array names = {"assumption",   "limit",   "reading",
                                  "intervention", "stopped", "doubt"};
    return names.at(static_cast<std::size_t>(kind));
}

Notes::Notes(std::initializer_list<Note> notes)
{
    std::ranges::for_each(notes, [&](const Note& note) { add(note); });
}

void Notes::add(const Note& note)
{
    add(note, {});
}

void Notes::add(const Notes& notes, const Note::Place& place)
{
    std::ranges::for_each(notes, [&](const Note& note) { add(note, place); });
}

void Notes::add(const Note& note, const Note::Place& place)
{
    auto same =
        std::ranges::find_if(m_notes, [&](const Note& known) { return known.isLike(note); });
    if (same == m_notes.end()) {
        same = m_notes.insert(same, note);
    } else {
        widen(same->place, note.place);
    }
    widen(same->place, place);
}

void Notes::remove(const Note& note)
{
    std::erase_if(m_notes, [&](const Note& known) { return known.isLike(note); });
}

Notes Notes::warnings() const
{
    Notes kept;
    std::ranges::copy_if(m_notes, std::back_inserter(kept.m_notes), &Note::isWarning);
    return kept;
}

std::string Notes::text() const
{
    return joined(transformed(m_notes, &Note::sentence), "\n");
}

} // namespace lucilia
