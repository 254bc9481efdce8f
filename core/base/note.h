#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace lucilia {

/// What a user should know about a result. It is made where the cause is seen, and worded here
/// alone, so that the window, the commands and the figures say the same.
struct Note {
    enum class Kind : std::uint8_t {
        Assumption,   ///< a default or a convention that the result rests on
        Limit,        ///< something is left out on purpose
        Reading,      ///< how an ambiguous input was understood
        Intervention, ///< a run departs from the equations or the history as they were given
        Stopped,      ///< a run ended early
        Doubt,        ///< something may be missing or inexact
    };

    /// Any part may be empty.
    struct Place {
        std::set<int> lines = {};                ///< in the file that was read
        std::vector<std::string> variables = {}; ///< in the order in which they were met
        std::optional<double> time = {};         ///< the earliest
        std::map<std::string, std::set<double>> parameters = {};

        bool operator==(const Place&) const = default;
    };

    Kind kind;
    /// A sentence without its full stop. If the place has variables or a time, `{names}` and
    /// `{time}` stand for them, and `{is|are}` agrees with the names.
    std::string text;
    Place place = {};

    bool operator==(const Note&) const = default;

    /// Whether a reader who had the result without the note could be misled.
    bool isWarning() const { return kind != Kind::Assumption && kind != Kind::Limit; }
    /// Whether two notes are the same but for their places.
    bool isLike(const Note& other) const { return kind == other.kind && text == other.text; }
    /// The text, with its place filled in.
    std::string sentence() const;
};

/// The place at which a parameter has a value; none if the parameter has no name.
Note::Place placeAt(const std::string& parameter, double value);

/// Says that the budget ran out before `what` was done.
Note cutShort(const std::string& what, const Note::Place& place = {});

std::string nameOf(Note::Kind kind);

/// Notes in the order of their arrival. Notes that differ only in their places are merged.
class Notes {
public:
    Notes() = default;
    Notes(std::initializer_list<Note> notes);

    void add(const Note& note);
    /// Adds each of the notes, with `place` added to its own place.
    void add(const Notes& notes, const Note::Place& place = {});

    /// Removes a note, whatever its place.
    void remove(const Note& note);

    bool empty() const { return m_notes.empty(); }
    auto begin() const { return m_notes.begin(); }
    auto end() const { return m_notes.end(); }
    bool operator==(const Notes&) const = default;

    Notes warnings() const;
    /// One sentence to a line.
    std::string text() const;

private:
    void add(const Note& note, const Note::Place& place);

    std::vector<Note> m_notes;
};

} // namespace lucilia
