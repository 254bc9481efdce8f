#include "core/import/printed/system/values.h"

#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"
#include "core/import/printed/statements/prose.h"

namespace lucilia {
namespace {

/// Values within this many characters, about a page, count as near.
constexpr qsizetype nearby = 3000;
/// More choices than this would be no help to the user.
constexpr qsizetype mostChoices = 8;

// A value that the text gives. Candidates that stand together share a `passage`.
struct Candidate {
    QString key;
    const Assignment* source;
    QString text;
    int passage = 0;
};

QString shownKey(const QString& key)
{
    return symbolFor(key.section('(', 0, 0)) + (key.contains('(') ? "(" + key.section('(', 1) : "");
}

class Chooser {
public:
    Chooser(const QStringList& parameters, const Glyphs& glyphs, Span system, Reading& reading)
        : m_parameters(parameters)
        , m_glyphs(glyphs)
        , m_system(system)
        , m_reading(reading)
        , m_allowed(reading.constants + QSet(parameters.begin(), parameters.end()))
    {
        m_reading.seenAlone += m_allowed;
    }

    QHash<QString, PrintedValue> run(const std::vector<Assignment>& assignments)
    {
        QStringList keys;
        QSet<QString> inPassage;
        std::vector<Candidate> findings;
        for (const Assignment& assignment : assignments) {
            const QString key = keyOf(assignment);
            Reading trial = m_reading;
            const QString text =
                key.isEmpty() ? QString()
                              : valueOf(m_glyphs, assignment, m_allowed, trial, assignments).text;
            if (text.isEmpty() ||
                (text == "0" && !assignment.isStart && isAside(m_glyphs, assignment))) {
                continue;
            }
            if (isFinding(m_glyphs, assignment)) {
                findings.push_back({key, &assignment, text});
                continue;
            }
            const bool goesOn = !m_all.empty() &&
                                (!inPassage.contains(key) || assignment.isAlternative) &&
                                assignment.at - m_all.back().source->at < sameParagraph;
            inPassage = goesOn ? inPassage << key : QSet{key};
            m_all.push_back({key, &assignment, text,
                             m_all.empty() ? 0 : m_all.back().passage + (goesOn ? 0 : 1)});
            keys << key;
        }
        offerFindings(findings, keys);
        keys.removeDuplicates();
        choosePassage();
        QHash<QString, PrintedValue> values;
        for (const QString& key : keys) {
            if (const Candidate* chosen = choose(key)) {
                // The chosen value is read again, to record the notes on how it is read.
                values[key] = valueOf(m_glyphs, *chosen->source, m_allowed, m_reading, assignments);
                values[key].description = descriptionOf(key);
                accountFor(*chosen);
                noteSurroundings(*chosen);
            }
        }
        if (const QString unit = unitOfTime(m_glyphs); !unit.isEmpty()) {
            m_units.insert(unit, m_units.value(unit));
        }
        if (m_units.size() > 1) {
            m_reading.note("the values are given in " + m_units.keys().join(" and ") +
                               ", and none is converted",
                           std::ranges::max(m_units));
        }
        if (!m_quoted.empty()) {
            m_quoted.removeDuplicates();
            m_reading.assume("taken from words: " + m_quoted.join("; "), m_quotedLines);
        }
        return values;
    }

private:
    int lineOf(const Candidate& candidate) const { return m_glyphs.lines[candidate.source->at]; }

    /// For each parameter with no other value, asks whether the first result about it is its value.
    void offerFindings(const std::vector<Candidate>& findings, QStringList& keys)
    {
        for (Candidate each : findings) {
            if (keys.contains(each.key)) {
                continue;
            }
            keys << each.key;
            m_reading.accounted << each.source->right.from;
            const QString name = shownKey(each.key);
            if (m_reading.ask("finding-" + each.key,
                              "Is " + each.text + " the value of " + name + "?",
                              {"no, it is a finding about " + name, "yes"}, 0, lineOf(each)) == 1) {
                each.passage = m_all.empty() ? 0 : m_all.back().passage + 1;
                m_all.push_back(each);
            }
        }
    }

    /// Marks a candidate as accounted for, with all others that give the same value.
    void accountFor(const Candidate& candidate)
    {
        for (const Candidate& each : m_all) {
            if (each.key == candidate.key && isSame(each.text, candidate.text)) {
                m_reading.accounted << each.source->right.from;
            }
        }
    }

    static bool isSame(const QString& first, const QString& second)
    {
        return first == second || (first.toDouble() != 0 && first.toDouble() == second.toDouble());
    }

    /// Notes anything around a value that may change its meaning.
    void noteSurroundings(const Candidate& chosen)
    {
        static const QRegularExpression further =
            patternOf(R"(^(?:<G>*(?:-|to|or|≠)<G>*|<E>?, *<E>?)\.?\d)");
        Reading trial = m_reading;
        const std::optional<ParsedValue> value = parseValue(m_glyphs, chosen.source->right, trial);
        const QString after =
            m_glyphs.text.mid(value ? value->end : chosen.source->right.to, shortPhrase)
                .section('\n', 0, 0)
                .section(glyph::row, 0, 0);
        const QString name = shownKey(chosen.key);
        if (chosen.source->isByOrder) {
            m_reading.assume("the initial values are taken in the order of the equations",
                             {lineOf(chosen)});
        }
        const bool isListed =
            &chosen != &m_all.back() && (&chosen)[1].source->at <= chosen.source->right.from;
        if (after.contains(further) && !isListed && m_glyphs[chosen.source->at] != '(') {
            m_reading.note("of the values for " + name + ", only the first is taken",
                           lineOf(chosen));
        }
        if (!chosen.source->isStart && isForATime(m_glyphs, *chosen.source, after)) {
            m_reading.note(name + " = " + chosen.text +
                               " is given for a time, and taken for all times",
                           lineOf(chosen));
        }
        if (!chosen.source->isStart && isAside(m_glyphs, *chosen.source) &&
            std::ranges::count(m_all, chosen.passage, &Candidate::passage) == 1) {
            m_reading.note(name + " = " + chosen.text +
                               " may be only a case that the text looks at",
                           lineOf(chosen));
        }
        if (const QString unit = unitOfTime(m_glyphs, *chosen.source, after); !unit.isEmpty()) {
            m_units[unit] = lineOf(chosen);
        }
        quoteIfInWords(chosen, value ? value->end : chosen.source->right.to);
    }

    /// Quotes the words that a value was taken from, since no list of cues tells every result from
    /// a setting, or every unit from a factor. A plain value is exempt: one in a table, in a list
    /// or beside the equations, with no other number around it. The value ends at `end`.
    void quoteIfInWords(const Candidate& chosen, qsizetype end)
    {
        static const QRegularExpression raised =
            patternOf(R"(^<G>*\^\{?-?\d|\b(?:thousand|[mb]illion)s\b)");
        const Assignment& source = *chosen.source;
        const Span clause =
            source.isInTable ? source.right : clauseAround(m_glyphs, {source.at, source.right.to});
        const QString words = readable(m_glyphs[clause]);
        const QString rest = m_glyphs[{end, std::max(end, clause.to)}];
        const QString before = m_glyphs[{clause.from, std::max(clause.from, source.at)}];
        const bool isInList = std::ranges::count(m_all, chosen.passage, &Candidate::passage) > 1 ||
                              m_system.distanceTo(source.at) < fewWords;
        const bool hasSign = m_glyphs[{source.at, source.right.from}].contains('=');
        // An x₀ may be anything, unless the text calls it a start.
        const bool isOfZero = source.isStart && !source.isInTable &&
                              !m_glyphs[{source.at, source.right.from}].contains('(') &&
                              !m_glyphs.before(source.at, longestHead).contains("nitial");
        const bool isPlain = source.isInTable || (hasSign && !isOfZero &&
                                                  (isInList || source.isStart || !isProse(words)));
        const bool hasMore = rest.contains(raised) ||
                             !quantitiesIn(rest.section('=', 0, 0)).empty() ||
                             !quantitiesIn(before.contains('=') ? QString() : before).empty();
        // A list in brackets has its own note.
        if ((!isPlain || hasMore) && m_glyphs[source.at] != '(') {
            m_quoted << shownKey(chosen.key) + " = " + chosen.text + " from “" + words + "”";
            m_quotedLines.insert(lineOf(chosen));
        }
    }

    QString descriptionOf(const QString& key) const
    {
        const auto described = std::ranges::find_if(m_all, [&](const Candidate& each) {
            return each.key == key && !each.source->description.isEmpty();
        });
        return described != m_all.end() ? described->source->description : QString();
    }

    /// The key under which an assignment's value is kept, or empty if it is not about this system.
    QString keyOf(const Assignment& assignment) const
    {
        if (assignment.isStart) {
            return assignment.name + (assignment.arguments[0] == "0" ? "(0)" : "(t)");
        }
        if (!assignment.arguments.empty() || m_parameters.contains(assignment.name)) {
            return assignment.arguments.empty() ? assignment.name : QString();
        }
        // A program or a copy writes τd for τ_d.
        const QString bare = QString(assignment.name).remove('_');
        const auto found =
            std::ranges::find(m_parameters, bare, [](QString name) { return name.remove('_'); });
        return found != m_parameters.end() ? *found : QString();
    }

    /// Chooses the passage with the most values, and among equals the first after the equations.
    void choosePassage()
    {
        std::map<int, std::vector<const Candidate*>> passages;
        for (const Candidate& each : m_all) {
            if (!each.source->isAlternative || !passages.contains(each.passage)) {
                passages[each.passage].push_back(&each);
            }
        }
        const auto rank = [&](const auto& entry) {
            const qsizetype ahead = entry.second.back()->source->at - m_system.from;
            return std::tuple(entry.second.size(), ahead > 0, -std::abs(ahead));
        };
        if (passages.empty()) {
            return;
        }
        const auto best = std::ranges::max_element(passages, {}, rank);
        QStringList choices;
        std::vector<int> offered;
        for (const auto& [passage, members] : passages) {
            QStringList items;
            std::ranges::for_each(members, [&](const Candidate* each) {
                items << shownKey(each->key) + " = " + each->text;
            });
            const bool isRepeated = std::ranges::any_of(choices, [&](const QString& choice) {
                return std::ranges::all_of(
                    items, [&](const QString& item) { return choice.split(", ").contains(item); });
            });
            const bool competes =
                std::ranges::any_of(members, [&, &chosen = best->second](const Candidate* each) {
                    return std::ranges::count(chosen, each->key, &Candidate::key) > 0;
                });
            if (members.size() > 1 && 2 * members.size() > best->second.size() && competes) {
                m_rivals << passage;
                if (passage == best->first || (choices.size() < mostChoices && !isRepeated)) {
                    choices << items.join(", ");
                    offered.push_back(passage);
                }
            }
        }
        m_base = best->first;
        if (offered.size() > 1) {
            for (const int passage : offered) {
                std::ranges::for_each(passages[passage],
                                      [&](const Candidate* each) { accountFor(*each); });
            }
            const auto guess =
                static_cast<int>(std::ranges::find(offered, m_base) - offered.begin());
            m_base =
                offered[m_reading.ask("values", "Which of the text's sets of values is wanted?",
                                      choices, guess, lineOf(*best->second[0]))];
        }
        m_baseAt = passages[m_base][0]->source->at;
        if (offered.size() < 2 && passages[m_base].size() > 1 &&
            std::abs(m_baseAt - m_system.to) > nearby) {
            m_reading.note("values are taken from here", lineOf(*passages[m_base][0]));
        }
        m_baseSize = passages[m_base].size();
    }

    const Candidate* choose(const QString& key)
    {
        const auto distanceOf = [&](const Candidate* each) {
            const qsizetype at = each->source->at;
            return each->passage == m_base && m_baseSize > 1
                       ? 0
                       : std::min(
                             {std::abs(at - m_system.from), std::abs(at - m_system.to),
                              m_baseSize > 1 ? std::abs(at - m_baseAt) : m_glyphs.text.size()});
        };
        std::vector<const Candidate*> found;
        for (const Candidate& each : m_all) {
            // Far off, a zero is the case of a proof, and a start is some other system's.
            if (each.key == key &&
                (distanceOf(&each) < nearby || (each.text != "0" && !key.contains('(')))) {
                found.push_back(&each);
            }
        }
        std::ranges::stable_sort(found, {}, [&](const Candidate* each) {
            return std::tuple(each->passage != m_base || m_baseSize == 1, each->text == "0",
                              distanceOf(each));
        });
        QStringList choices;
        const bool isInBase = !found.empty() && found[0]->passage == m_base;
        std::erase_if(found, [&](const Candidate* each) {
            const bool isLeftOut =
                choices.size() >= mostChoices ||
                std::ranges::any_of(
                    choices, [&](const QString& text) { return isSame(text, each->text); }) ||
                (isInBase && each->passage != m_base &&
                 (m_rivals.contains(each->passage) || distanceOf(each) > nearby));
            choices << (isLeftOut ? QStringList() : QStringList{each->text});
            return isLeftOut;
        });
        if (found.size() > 1) {
            std::ranges::for_each(found, [&](const Candidate* each) { accountFor(*each); });
            const QString text = "Which value of " + shownKey(key) + " is wanted?";
            // Whether its letters are one name may have been asked under the same key.
            const bool isTaken =
                std::ranges::any_of(m_reading.questions, [&](const Question& asked) {
                    return asked.id == key && asked.text != text;
                });
            return found[m_reading.ask(isTaken ? key + "-value" : key, text, choices, 0,
                                       lineOf(*found[0]))];
        }
        if (!found.empty() && distanceOf(found[0]) > nearby) {
            m_reading.note(shownKey(key) + " = " + found[0]->text +
                               " is taken from far off in the text",
                           lineOf(*found[0]));
        }
        return found.empty() ? nullptr : found[0];
    }

    const QStringList& m_parameters;
    const Glyphs& m_glyphs;
    Span m_system;
    Reading& m_reading;
    QSet<QString> m_allowed; ///< the names that a history may use
    std::vector<Candidate> m_all;
    QMap<QString, int> m_units; ///< the units of time that were seen, each with a line
    QSet<int> m_rivals;         ///< the passages that are whole sets of values
    QStringList m_quoted;       ///< the clauses from which values were taken
    std::set<int> m_quotedLines;
    int m_base = 0;
    qsizetype m_baseAt = 0;
    std::size_t m_baseSize = 0;
};

} // namespace

QHash<QString, PrintedValue> valuesFor(const QStringList& parameters, const Glyphs& glyphs,
                                       const std::vector<Assignment>& assignments, Span system,
                                       Reading& reading)
{
    return Chooser(parameters, glyphs, system, reading).run(assignments);
}

} // namespace lucilia
