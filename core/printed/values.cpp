#include "core/printed/values.h"

#include "core/model/names.h"
#include "core/model/source_text.h"
#include "core/printed/printed_name.h"

namespace lucilia {
namespace {

/// In characters: the assignments of one sentence, caption or table are closer than this.
constexpr qsizetype sameParagraph = 400;
/// A page.
constexpr qsizetype nearby = 3000;
/// More are no help to choose from.
constexpr qsizetype mostChoices = 8;

struct Candidate {
    QString key;
    const Assignment* source;
    QString text;
    int passage = 0;
};

bool usesOnly(const syntax::Expression& expression, const QStringList& names)
{
    bool isSo = true;
    forEachName(expression, [&](const syntax::Expression& use) {
        isSo = isSo && use.operands.empty() &&
               (use.text == "pi" || names.contains(QString::fromStdString(use.text)));
    });
    return isSo;
}

/// In the model language, with t for the argument; empty if it needs other names than these.
QString textOf(const Glyphs& glyphs, const Assignment& assignment, const QStringList& names,
               Reading& reading)
{
    const QString argument = identifierOf(assignment.arguments.value(0));
    const std::optional<ParsedValue> value = parseValue(glyphs, assignment.right, reading);
    if (!value ||
        !usesOnly(value->value,
                  names.empty() || argument == "0" ? names : names + QStringList{argument})) {
        return {};
    }
    const QString text = QString::fromStdString(sourceText(
        assignment.isInverse ? binaryOf("/", {syntax::Expression::Kind::Number, "1"}, value->value)
                             : value->value));
    return argument.isEmpty() || argument == "0"
               ? text
               : QString(text).replace(QRegularExpression("\\b" + argument + "\\b"), "t");
}

QString shownKey(const QString& key)
{
    return QString::fromStdString(symbolText(key.section('(', 0, 0).toStdString())) +
           (key.contains('(') ? "(" + key.section('(', 1) : "");
}

class Chooser {
public:
    Chooser(const QStringList& parameters, const Glyphs& glyphs, Span system, Reading& reading)
        : m_parameters(parameters)
        , m_glyphs(glyphs)
        , m_system(system)
        , m_reading(reading)
    {
    }

    QHash<QString, PrintedValue> run(const std::vector<Assignment>& assignments)
    {
        findHistoryNames(assignments);
        QStringList keys;
        QSet<QString> inPassage;
        for (const Assignment& assignment : assignments) {
            const QString key = keyOf(assignment);
            Reading trial{{}, m_reading.variables, m_reading.constants};
            const QString text =
                key.isEmpty() ? QString() : textOf(m_glyphs, assignment, namesFor(key), trial);
            if (text.isEmpty() && key.contains('(')) {
                noteUnreadStart(assignment);
            }
            if (text.isEmpty() || (text == "0" && isAside(assignment))) {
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
        keys.removeDuplicates();
        choosePassage();
        QHash<QString, PrintedValue> values;
        for (const QString& key : keys) {
            if (const Candidate* chosen = choose(key)) {
                // Once more, for the notes on how it is read.
                values[key] = {textOf(m_glyphs, *chosen->source, namesFor(key), m_reading),
                               descriptionOf(key)};
                noteSurroundings(*chosen);
            }
        }
        if (m_units.size() > 1) {
            m_reading.note("the values are given in " + m_units.keys().join(" and ") +
                               ", and none is converted",
                           std::ranges::max(m_units));
        }
        return values;
    }

private:
    int lineOf(const Candidate& candidate) const { return m_glyphs.lines[candidate.source->at]; }

    /// As in "when τ = 0": a case that the text looks at, and no setting.
    bool isAside(const Assignment& assignment) const
    {
        static const QRegularExpression cue =
            patternOf(R"((?i)\b(when|if|setting|case|suppose|from|to|for)<G>*$)");
        constexpr qsizetype reach = 16;
        return m_glyphs[{std::max<qsizetype>(0, assignment.at - reach), assignment.at}].contains(
            cue);
    }

    void noteUnreadStart(const Assignment& assignment)
    {
        const QString right = m_glyphs[assignment.right];
        // A function that the text leaves open is no loss.
        if (std::abs(assignment.at - m_system.to) < sameParagraph && !right.contains('(')) {
            m_reading.note("the start " +
                               readable(m_glyphs[{assignment.at, assignment.right.to}]).left(60) +
                               " is left out",
                           m_glyphs.lines[assignment.at]);
        }
    }

    /// What stands around a value and may change its meaning.
    void noteSurroundings(const Candidate& chosen)
    {
        static const QRegularExpression further =
            patternOf(R"(^(?:<G>*(?:-|to|≠)<G>*|, *<E>?)\.?\d)");
        static const QRegularExpression unit(
            R"(^[^&,;=]{0,24}?(?<![\p{L}])(?|(ms)|(s)(?:ec(?:ond)?s?)?|(min)(?:ute)?s?|(h)(?:r|our)?s?|(d)(?:ays?)?|(week)s?|(month)s?|(y)(?:r|ears?))(?![\p{L}(_]| *[=<>]))");
        Reading trial = m_reading;
        const std::optional<ParsedValue> value = parseValue(m_glyphs, chosen.source->right, trial);
        const QString after = m_glyphs.text.mid(value ? value->end : chosen.source->right.to, 40)
                                  .section('\n', 0, 0)
                                  .section(glyph::row, 0, 0);
        const QString name = shownKey(chosen.key);
        const bool isListed =
            &chosen != &m_all.back() && (&chosen)[1].source->at < chosen.source->right.from;
        if (after.contains(further) && !isListed && m_glyphs[chosen.source->at] != '(') {
            m_reading.note("of the values for " + name + ", only the first is taken",
                           lineOf(chosen));
        }
        if (isAside(*chosen.source) &&
            std::ranges::count(m_all, chosen.passage, &Candidate::passage) == 1) {
            m_reading.note(name + " = " + chosen.text +
                               " may be only a case that the text looks at",
                           lineOf(chosen));
        }
        if (const QRegularExpressionMatch time =
                unit.match(after.section(". ", 0, 0).section(" and ", 0, 0));
            time.hasMatch()) {
            m_units[time.captured(1)] = lineOf(chosen);
        }
    }

    QStringList namesFor(const QString& key) const
    {
        return key.contains('(') ? m_parameters + QStringList{"t"} : QStringList();
    }

    QString descriptionOf(const QString& key) const
    {
        const auto described = std::ranges::find_if(m_all, [&](const Candidate& each) {
            return each.key == key && !each.source->description.isEmpty();
        });
        return described != m_all.end() ? described->source->description : QString();
    }

    /// The φ of each x(θ) = φ(θ).
    void findHistoryNames(const std::vector<Assignment>& assignments)
    {
        static const QRegularExpression call("^(" + namePattern() + R"() *\( *[tθs] *\)$)");
        for (const Assignment& each : assignments) {
            if (m_reading.variables.contains(each.name) && each.arguments.size() <= 1) {
                const QRegularExpressionMatch match = call.match(m_glyphs[each.right]);
                if (match.hasMatch() &&
                    !m_reading.variables.contains(identifierOf(match.captured(1)))) {
                    m_historyNames[identifierOf(match.captured(1))] = each.name;
                }
            }
        }
    }

    /// Empty if it says nothing about this system.
    QString keyOf(const Assignment& assignment) const
    {
        static const QRegularExpression inThePast(
            QStringLiteral(R"(^[^\n%1]{0,70}t *(<=? *0|∈ *[[(] *-))").arg(glyph::row));
        const QString& name = assignment.name;
        const QString variable = m_historyNames.value(name, name);
        const QString argument = identifierOf(assignment.arguments.join(""));
        if (assignment.arguments.empty() && m_reading.variables.contains(name)) {
            constexpr qsizetype reach = 60;
            const QString before =
                m_glyphs[{std::max<qsizetype>(0, assignment.at - reach), assignment.at}];
            return before.contains("initial", Qt::CaseInsensitive) ? name + "(0)" : QString();
        }
        if (assignment.arguments.empty()) {
            const QString start = name.chopped(name.endsWith("_0")  ? 2
                                               : name.endsWith('0') ? 1
                                                                    : 0);
            return m_parameters.contains(name)                            ? name
                   : start != name && m_reading.variables.contains(start) ? start + "(0)"
                                                                          : QString();
        }
        if (!m_reading.variables.contains(variable)) {
            return {};
        }
        const bool isPast =
            argument == "theta" || argument == "s" || argument == "xi" ||
            (argument == "t" &&
             (variable != name || m_glyphs.text.mid(assignment.right.to, 90).contains(inThePast)));
        return isPast ? variable + "(t)" : argument == "0" ? variable + "(0)" : QString();
    }

    /// The fullest, and of those the first after the equations.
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
                std::ranges::any_of(choices,
                                    [&](const QString& text) {
                                        return text == each->text ||
                                               (text.toDouble() != 0 &&
                                                text.toDouble() == each->text.toDouble());
                                    }) ||
                (isInBase && each->passage != m_base &&
                 (m_rivals.contains(each->passage) || distanceOf(each) > nearby));
            choices << (isLeftOut ? QStringList() : QStringList{each->text});
            return isLeftOut;
        });
        if (found.size() > 1) {
            return found[m_reading.ask(key, "Which value of " + shownKey(key) + " is wanted?",
                                       choices, 0, lineOf(*found[0]))];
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
    QHash<QString, QString> m_historyNames;
    std::vector<Candidate> m_all;
    QMap<QString, int> m_units; ///< of time, each with a line
    QSet<int> m_rivals;         ///< the passages that are whole sets of values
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

bool isNumeric(const Glyphs& glyphs, const Assignment& assignment, const Reading& reading)
{
    // In characters: a longer one is a formula.
    constexpr qsizetype longest = 120;
    Reading trial{{}, {}, reading.constants};
    return assignment.arguments.empty() &&
           !textOf(glyphs,
                   {{},
                    {},
                    0,
                    {assignment.right.from,
                     std::min(assignment.right.to, assignment.right.from + longest)}},
                   {}, trial)
                .isEmpty();
}

} // namespace lucilia
