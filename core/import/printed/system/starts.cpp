#include "core/import/printed/system/starts.h"

#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"

namespace lucilia {
namespace {

class StartFinder {
public:
    StartFinder(const Glyphs& glyphs, const std::vector<Assignment>& assignments,
                const QStringList& variables, const QStringList& parameters, Reading& reading)
        : m_glyphs(glyphs)
        , m_assignments(assignments)
        , m_variables(variables)
        , m_parameters(parameters)
        , m_reading(reading)
    {
    }

    std::vector<Assignment> run()
    {
        for (const Assignment& each : m_assignments) {
            if (m_variables.contains(each.name)) {
                readOfVariable(each);
            }
        }
        for (const Assignment& each : m_assignments) {
            if (!readAsList(each) && !m_variables.contains(each.name)) {
                readOfOtherName(each);
            }
        }
        readProse();
        readRemainder();
        readCommonStart();
        dropSupposedZeros();
        m_found.insert(m_found.end(), m_assignments.begin(), m_assignments.end());
        std::ranges::stable_sort(m_found, {}, &Assignment::at);
        return std::move(m_found);
    }

private:
    enum class Topic : std::uint8_t { None, Start, Rest };

    QString sentenceBefore(qsizetype at) const
    {
        static const QRegularExpression stop(R"(\.\s)");
        return m_glyphs.before(at, longestHead).section(stop, -1);
    }

    /// Whether the sentence before a place last spoke of a start or of an equilibrium.
    Topic topicAt(qsizetype at) const
    {
        static const QRegularExpression cue(
            R"((?is)^.*\b(?:(initial|histor|start|at\W+t *= *0(?![.]?\d))|equilibri|steady|stationary|fixed point|reproduct|threshold|free state|(?<!initial )state is|converge|settle|tends|approach))");
        // A pronoun refers back: "The steady state is unique. It is given by …"
        static const QRegularExpression pronoun(
            R"(^\s*(?:It|They|This|These) (?:is|are|reads?)\b)");
        const QString sentence = sentenceBefore(at);
        const Match match = cue.match(sentence.contains(pronoun)
                                          ? sentenceBefore(at - sentence.size() - 2) + sentence
                                          : sentence);
        return !match.hasMatch() ? Topic::None : match.hasCaptured(1) ? Topic::Start : Topic::Rest;
    }

    /// The name of the time if the assignment gives a history, "0" for an initial value, or empty.
    QString timeOf(const Assignment& assignment, bool isOwnName) const
    {
        static const QRegularExpression inThePast = patternOf(
            R"(^[^\n<R>]{0,70}?(?:t *(?:<=? *0|∈ *[[(] *-)|\b(?:on|in|over) (?:the interval )?<E>?[[(] *-|initial interval))");
        static const QRegularExpression afterRange(R"(t *(?:<=? *0|∈ *[[(] *-)(?:(?!\. ).)*$)");
        const QString time = assignment.arguments.size() == 1 ? assignment.arguments[0] : QString();
        if (time == "t") {
            return !isOwnName || topicAt(assignment.at) == Topic::Start ||
                           m_glyphs.text.mid(assignment.right.to, 90).contains(inThePast) ||
                           m_glyphs.before(assignment.at, 100).contains(afterRange)
                       ? time
                       : QString();
        }
        static const QStringList ofPast = {"theta", "s", "xi", "vartheta", "eta", "zeta", "sigma"};
        return ofPast.contains(identifierOf(time))         ? time
               : time == "0" || identifierOf(time) == "t0" ? "0"
                                                           : QString();
    }

    void add(Assignment assignment, const QString& variable, const QString& time)
    {
        assignment.name = variable;
        assignment.arguments = {time};
        assignment.isStart = true;
        m_found.push_back(assignment);
    }

    bool isGiven(const QString& name) const
    {
        return std::ranges::count(m_assignments, name, &Assignment::name) > 0;
    }

    void readOfVariable(const Assignment& assignment)
    {
        static const QRegularExpression name = patternOf(R"(^(<N>) *(\( *[tθs0] *\))?$)");
        static const QRegularExpression atZero(
            R"(^\W*(?:(?:at\W+t *=|for\W+t *<=?) *0(?!\.?\d)|initially))");
        const bool isAtZero = topicAt(assignment.at) == Topic::Start ||
                              m_glyphs.text.mid(assignment.right.to, shortPhrase).contains(atZero);
        const QString time =
            assignment.arguments.empty() && isAtZero ? "0" : timeOf(assignment, true);
        const Match match = name.match(m_glyphs[assignment.right]);
        const QString other = identifierOf(match.captured(1));
        if (match.hasMatch() && other != "t" && other != "zero" && !m_variables.contains(other) &&
            !m_parameters.contains(other) && (!time.isEmpty() || match.hasCaptured(2))) {
            m_otherNames[other] << assignment.name;
            m_otherNames[other].removeDuplicates();
            if (isGiven(other)) {
                m_reading.accounted << assignment.right.from;
            }
        } else if (!time.isEmpty()) {
            add(assignment, assignment.name, time);
            m_explicit << assignment.name;
        }
    }

    /// The variable x for a name such as x₀ or x_init, if there is one.
    QString variableOfZero(const QString& name) const
    {
        static const QRegularExpression zero("(?:_?0|_(?:ini|init|initial|start))$");
        const QString stem = QString(name).remove(zero);
        return stem != name && m_variables.contains(stem) ? stem : QString();
    }

    /// The variable whose history a φ, ψ or h would be, by the name or number in its subscript.
    QString variableOfPhi(const QString& name) const
    {
        static const QRegularExpression phi("^(?:var)?(?:phi|psi|h)(?:_(.*)|(\\d*))$");
        const Match match = phi.match(name);
        if (!match.hasMatch() || m_parameters.contains(name)) {
            return {};
        }
        const QString index = match.captured(1) + match.captured(2);
        return m_variables.contains(index) ? index
               : index.isEmpty()           ? m_variables.value(m_variables.size() == 1 ? 0 : -1)
                                           : m_variables.value(index.toInt() - 1);
    }

    /// A φ is a start by its argument or by the words before it, but an h only by the words.
    bool isPhiAStart(const Assignment& assignment) const
    {
        const bool isGreek = !assignment.name.startsWith('h');
        return topicAt(assignment.at) == Topic::Start
                   ? !timeOf(assignment, false).isEmpty() ||
                         (isGreek && assignment.arguments.empty())
                   : isGreek && !timeOf(assignment, true).isEmpty();
    }

    void readOfOtherName(const Assignment& assignment)
    {
        const QString& name = assignment.name;
        const QString time = timeOf(assignment, false);
        // After R(0) = R₀, a paper may still use that name for the reproduction number.
        const bool isOther =
            name == "R0" ? !isStartAtZero(assignment)
                         : !variableOfZero(name).isEmpty() && topicAt(assignment.at) == Topic::Rest;
        if (m_otherNames.contains(name) && !isOther &&
            (!time.isEmpty() || assignment.arguments.empty())) {
            for (const QString& variable : m_otherNames.value(name)) {
                add(assignment, variable, time.isEmpty() ? "0" : time);
            }
        } else if (const QString variable = variableOfPhi(name);
                   !variable.isEmpty() && isPhiAStart(assignment)) {
            add(assignment, variable, time.isEmpty() ? "0" : time);
        } else if (!variableOfZero(name).isEmpty() && assignment.arguments.empty() &&
                   isStartAtZero(assignment)) {
            add(assignment, variableOfZero(name), "0");
        }
    }

    /// Whether an x₀ is a start, and not a parameter, an equilibrium or a reproduction number.
    bool isStartAtZero(const Assignment& assignment) const
    {
        static const QRegularExpression compared = patternOf("^<G>*[<>]");
        const auto isNumber = [&](const Assignment& any) {
            return m_glyphs[any.right.from].isDigit() || m_glyphs[any.right.from] == '.' ||
                   m_glyphs[any.right.from] == '-';
        };
        const Topic topic = topicAt(assignment.at);
        if (topic == Topic::Rest || m_explicit.contains(variableOfZero(assignment.name)) ||
            (m_parameters.contains(assignment.name) && topic != Topic::Start) ||
            m_glyphs.text.mid(assignment.right.to, 8).contains(compared)) {
            return false;
        }
        constexpr std::ptrdiff_t neighbours = 6;
        const std::ptrdiff_t index = &assignment - m_assignments.data();
        const bool hasSibling = std::any_of(
            m_assignments.begin() + std::max<std::ptrdiff_t>(0, index - neighbours),
            m_assignments.begin() + std::min(std::ssize(m_assignments), index + neighbours),
            [&](const Assignment& other) {
                return other.name != assignment.name && other.name != "R0" &&
                       !variableOfZero(other.name).isEmpty() && isNumber(other) &&
                       std::abs(other.at - assignment.at) < longestHead;
            });
        if (assignment.name == "R0" && m_variables.size() > 1) {
            static const QRegularExpression result = patternOf(
                R"(\b(?:get|obtain|gives?|giving|have|that|yields?|then|hence|thus|so|find|to)<G>*$)");
            if (!hasSibling || !isNumber(assignment) ||
                sentenceBefore(assignment.at).contains(result)) {
                return false;
            }
            // A start is a count, or a share of the population.
            const double value = m_glyphs[assignment.right].toDouble();
            return topic == Topic::Start || value <= 1 || value == std::floor(value) ||
                   m_reading.ask("R0", "What is R₀?", {"the reproduction number", "the start of R"},
                                 0, m_glyphs.lines[assignment.at]) == 1;
        }
        return hasSibling || topic == Topic::Start || isNumber(assignment);
    }

    /// "If I(0) = 0, then …" is the case of a proof, unless it stands beside other starts.
    void dropSupposedZeros()
    {
        static const QRegularExpression supposition(R"((?i)\b(?:if|when|suppose|assume|case)\b)");
        std::set<qsizetype> others;
        for (const Assignment& each : m_found) {
            if (m_glyphs[each.right] != "0") {
                others.insert(each.at);
            }
        }
        std::erase_if(m_found, [&](const Assignment& each) {
            return !Span{each.at - longestHead, each.at + longestHead + 1}.holdsAnyOf(others) &&
                   sentenceBefore(each.at).contains(supposition);
        });
    }

    /// Adds starts from a list in brackets, if that has a value for each variable.
    bool addList(const Assignment& whole, const QString& time)
    {
        const std::vector<Span> items = itemsOf(m_glyphs, whole.right);
        if (std::ssize(items) != m_variables.size()) {
            return false;
        }
        for (qsizetype i = 0; const Span& item : items) {
            add({.at = whole.at, .right = item, .isByOrder = items.size() > 1}, m_variables[i++],
                time);
        }
        m_reading.accounted << whole.right.from;
        return true;
    }

    bool readAsList(const Assignment& assignment)
    {
        static const QRegularExpression list(R"(^[(\[][-\d. ]+,)");
        const QString time = assignment.arguments.empty() && topicAt(assignment.at) == Topic::Start
                                 ? "0"
                                 : timeOf(assignment, true);
        return !time.isEmpty() && m_glyphs[assignment.right].contains(list) &&
               addList(assignment, time);
    }

    /// Reads phrases such as "the initial values (1, 2)" and "a constant history of 0.5".
    void readProse()
    {
        static const QString cue =
            R"((?:[Ii]nitial (?:value|condition|data|function|point|state|population|history)s?|[Hh]istory(?: function)?|[Ss]tart(?:s|ing)? (?:from|at|with)(?=<G>+(?:the point<G>+)?\()|\) *\( *[0θ] *\)<G>*=))";
        static const QString link =
            R"((?:<G>+(?:is|are|of|at|as|be|to|set|taken|chosen|equal|given|by|constant|and|the|point))*:?<G>*)";
        static const QRegularExpression phrase =
            patternOf(cue + link + R"((?=[(\[] *(?:-?[\d.]|\w+ *[-*/])|-?\.?\d))");
        // A single number in brackets is a reference, as in "the initial condition (1.2)".
        static const QRegularExpression reference(R"(^\([\d.]+\))");
        for (const Match& match : phrase.globalMatch(m_glyphs.text)) {
            const qsizetype from = match.capturedEnd();
            const qsizetype limit = std::min(m_glyphs.text.size(), from + longestHead);
            if (m_glyphs[from] != '(' && m_glyphs[from] != '[') {
                if (m_variables.size() == 1) {
                    add({.at = from,
                         .right = {from, endOfExpression(m_glyphs, from, limit, false)}},
                        m_variables[0], "0");
                }
            } else if (!m_glyphs[{from, limit}].contains(reference) ||
                       match.captured().contains("values")) {
                addList({.at = from, .right = {from, limit}}, "0");
            }
        }
    }

    /// Reads "all other compartments are empty", if it stands beside the starts of some.
    void readRemainder()
    {
        static const QRegularExpression phrase = patternOf(
            R"(\b(?:others|(?:other|remaining) (?:state |initial )?(?:compartments|classes|variables|states|populations|values|conditions))(?: (?:are|were|being|starts?|initially|set|equal|to|at))*<G>+(zero|empty|0(?!\.?\d)))");
        for (const Match& match : phrase.globalMatch(m_glyphs.text)) {
            const Span zero{match.capturedStart(1), match.capturedEnd(1)};
            QStringList others = m_variables;
            for (const Assignment& each : m_found) {
                others.removeAll(zero.distanceTo(each.at) < longestHead ? each.name : QString());
            }
            for (const QString& variable : others == m_variables ? QStringList() : others) {
                add({.at = zero.from, .right = zero}, variable, "0");
            }
        }
    }

    /// Reads phrases such as "both populations start at 0.1" and "y is initially 0".
    void readCommonStart()
    {
        static const QString all = "(?:[Aa]ll|[Bb]oth)(?: the)? "
                                   "(?:variables|populations|species|concentrations|compartments)";
        static const QRegularExpression phrase = patternOf(
            "(?:(?:\\b" + all +
            R"(|<E>(<N>)<E>) (?:(?:is|are|was|were) initiali?(?:ly(?: (?:equal|set) to)?|[sz]ed (?:at|to))|)"
            R"(start(?:s|ed)? (?:at|from))|\b[Aa]ll initial (?:conditions|values) (?:are|were)(?: (?:equal|set) to)?))"
            R"(<G>+(?=zero\b|\.?\d))");
        for (const Match& match : phrase.globalMatch(m_glyphs.text)) {
            for (const QString& variable : m_variables) {
                if (!m_explicit.contains(variable) &&
                    (!match.hasCaptured(1) || identifierOf(match.captured(1)) == variable)) {
                    add({.at = match.capturedStart(),
                         .right = valueFrom(m_glyphs, match.capturedEnd())},
                        variable, "0");
                }
            }
        }
    }

    const Glyphs& m_glyphs;
    const std::vector<Assignment>& m_assignments;
    const QStringList& m_variables;
    const QStringList& m_parameters;
    Reading& m_reading;
    /// Maps the φ of x(θ) = φ(θ), or the c of x(0) = c, to the variables that it starts.
    QHash<QString, QStringList> m_otherNames;
    QSet<QString> m_explicit; ///< the variables with a start under their own name
    std::vector<Assignment> m_found;
};

} // namespace

std::vector<Assignment> withStarts(const Glyphs& glyphs, const std::vector<Assignment>& assignments,
                                   const QStringList& variables, const QStringList& parameters,
                                   Reading& reading)
{
    return StartFinder(glyphs, assignments, variables, parameters, reading).run();
}

} // namespace lucilia
