#include "core/import/printed/system/system_choice.h"

#include "core/import/printed/expressions/value.h"
#include "core/import/printed/glyphs/name.h"

namespace lucilia {
namespace {

/// Ranks a system. A paper's own model is usually nonlinear, has a delay, and is given values.
auto rankOf(const Attempt& attempt)
{
    const WrittenSystem& written = attempt.written;
    return std::tuple(
        !attempt.problem, written.undefined.empty(), written.isNonlinear, written.hasDelay,
        written.valued - (2 * std::min<qsizetype>(written.blanks.size(), written.valued)),
        written.valued > 0 ? -std::ssize(attempt.reading.questions) : 0);
}

class SystemChooser {
public:
    SystemChooser(const Glyphs& glyphs, const Statements& statements, const QSet<QString>& declared,
                  const Answers& answers)
        : m_glyphs(glyphs)
        , m_statements(statements)
        , m_declared(declared)
        , m_known{.answers = answers, .seenAlone = declared}
    {
        for (const Assignment& each : statements.assignments) {
            if (isNumeric(glyphs, each, {answers})) {
                m_known.constants << each.name;
            }
        }
        // A second pass knows that a name with a value is not a unit: c = 1/L is then a formula.
        const Reading valued{.answers = answers, .constants = std::exchange(m_known.constants, {})};
        for (const Assignment& each : statements.assignments) {
            if (valued.constants.contains(each.name) && isNumeric(glyphs, each, valued)) {
                m_known.constants << each.name;
            }
        }
        m_known.speaksOfConvolution = glyphs.text.contains("convol", Qt::CaseInsensitive);
    }

    Attempt run()
    {
        const std::vector<Attempt> attempts = differentAttempts();
        auto chosen = std::ranges::max_element(attempts, {}, rankOf);
        if (const auto unread = std::ranges::find_if(
                attempts, [&](const Attempt& each) { return isLikelierModel(each, *chosen); });
            unread != attempts.end()) {
            chosen = unread;
        }
        if (attempts.size() > 1) {
            QStringList titles;
            std::ranges::for_each(attempts, [&](const Attempt& each) { titles << titleOf(each); });
            chosen =
                attempts.begin() + m_known.ask("system", "Which of the text's systems is wanted?",
                                               titles, static_cast<int>(chosen - attempts.begin()),
                                               lineOf(chosen->system));
        }
        // The chosen system is read again, so that its questions come in the order that matters.
        Attempt attempt = attempts.size() > 1 ? attemptAt(chosen->system) : *chosen;
        // Each join costs another reading, and no paper scatters a system more widely.
        constexpr int mostJoined = 12;
        for (int joined = 0; joined < mostJoined; ++joined) {
            const std::optional<PrintedSystem> larger = withMissingEquation(attempt);
            if (!larger) {
                break;
            }
            attempt = attemptAt(*larger);
        }
        for (const Question& question : m_known.questions) {
            attempt.reading.adopt(question);
        }
        return attempt;
    }

private:
    int lineOf(const PrintedSystem& system) const { return m_glyphs.lines[system.span().from]; }

    Attempt attemptAt(const PrintedSystem& system) const
    {
        Attempt attempt{system, m_known};
        try {
            attempt.written =
                writeSystem(m_glyphs, system, m_statements, m_declared, attempt.reading);
        } catch (const InputError& error) {
            attempt.problem = error;
        }
        return attempt;
    }

    /// Reads each system, and keeps those that differ from the ones before.
    std::vector<Attempt> differentAttempts()
    {
        // A longer list would be no help, and each system costs a pass over the values.
        constexpr std::size_t mostSystems = 40;
        const std::vector<PrintedSystem>& systems = m_statements.systems;
        if (systems.size() > mostSystems) {
            m_known.note("only the first 40 systems of the text are offered",
                         lineOf(systems[mostSystems - 1]));
        }
        const auto equationsOf = [](const Attempt& any) {
            return any.written.lines.mid(0, std::ssize(any.system.equations));
        };
        std::vector<Attempt> attempts;
        for (std::size_t i = 0; i < std::min(systems.size(), mostSystems); ++i) {
            Attempt attempt = attemptAt(systems[i]);
            if (attempt.problem ||
                std::ranges::count(attempts, equationsOf(attempt), equationsOf) == 0) {
                attempts.push_back(std::move(attempt));
            }
        }
        return attempts;
    }

    /// Whether an unreadable system looks more like the text's model than the best readable one,
    /// which would then give results about a side remark.
    bool isLikelierModel(const Attempt& unread, const Attempt& best) const
    {
        static const QRegularExpression delay(R"(\( *(?:\p{L} *, *)?t *-)");
        const WrittenSystem& written = best.written;
        if (!unread.problem || best.problem || !m_glyphs[unread.system.span()].contains(delay)) {
            return false;
        }
        const bool isEarlier = unread.system.span().from < best.system.span().from;
        const bool isSetUp = written.valued > 0 && written.blanks.size() <= 1;
        return !written.hasDelay ? isEarlier || !isSetUp || !written.isNonlinear
                                 : !isSetUp && isEarlier &&
                                       (!written.isNonlinear || unread.system.equations.size() >
                                                                    best.system.equations.size());
    }

    /// A name without a value may be a variable whose equation stands elsewhere.
    std::optional<PrintedSystem> withMissingEquation(const Attempt& attempt)
    {
        const WrittenSystem& written = attempt.written;
        for (const QString& name : written.blanks + written.undefined) {
            const auto distanceOf = [&](const PrintedSystem& other) {
                return other.has(name) && !other.sharesVariableWith(attempt.system)
                           ? attempt.system.span().distanceTo(other.span().from)
                           : m_glyphs.text.size();
            };
            const PrintedSystem& other =
                *std::ranges::min_element(m_statements.systems, {}, distanceOf);
            const bool isOfTime =
                written.varying.contains(name) || written.undefined.contains(name);
            if (distanceOf(other) < m_glyphs.text.size() &&
                m_known.ask("join-" + name,
                            "Does the equation of " + symbolFor(name) + " belong to the system?",
                            {"yes", "no"}, isOfTime || distanceOf(other) < 2 * beside ? 0 : 1,
                            lineOf(other)) == 0) {
                PrintedSystem larger = attempt.system;
                larger.join(other);
                return larger;
            }
        }
        return std::nullopt;
    }

    QString titleOf(const Attempt& attempt) const
    {
        constexpr qsizetype longest = 70;
        const PrintedSystem& system = attempt.system;
        QStringList names;
        for (const PrintedEquation& equation : system.equations) {
            names << (equation.otherKind
                          ? equation.variable
                          : symbolFor(equation.variable) + (equation.order == 1 ? "′" : "″"));
        }
        const PrintedEquation& first = system.equations[0];
        const QString equations =
            names.size() > 1 ? names.join(", ")
                             : (names[0] + " " + readable(m_glyphs[first.rest])).trimmed() + " = " +
                                   readable(m_glyphs[first.right]);
        return (system.label.isEmpty() ? "" : "(" + readable(system.label) + "), ") + "line " +
               QString::number(lineOf(system)) + ": " +
               (equations.size() > longest ? equations.left(longest) + "…" : equations) +
               (attempt.problem ? " (cannot be read)" : "");
    }

    const Glyphs& m_glyphs;
    const Statements& m_statements;
    const QSet<QString>& m_declared;
    Reading m_known; ///< what holds for every system
};

} // namespace

Attempt chosenSystem(const Glyphs& glyphs, const Statements& statements,
                     const QSet<QString>& declared, const Answers& answers)
{
    return SystemChooser(glyphs, statements, declared, answers).run();
}

} // namespace lucilia
