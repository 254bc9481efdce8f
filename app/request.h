#pragma once

#include "app/command.h"
#include "core/base/progress.h"
#include "core/study/disk/safekeeping.h"
#include "ui/panels/panel_kind.h"

#include <mutex>

namespace lucilia {

/// A command's model and flags, checked as they are read. All of this throws InputError, naming
/// the flag.
class Request {
public:
    struct Interval {
        std::string name;
        std::optional<Range> range;
    };

    Request(Invocation invocation, Progress progress);

    const Study& study() const { return m_study; }
    const Setup& setup() const { return m_setup; }
    const AnnotatedModel& model() const { return *m_setup.model; }
    const Progress& progress() const { return m_progress; }
    /// The context for an analysis, which adds its notes to those of the request.
    Context context() const;
    /// The notes on how the model and the flags were read, and those of the analyses so far.
    const Notes& notes() const { return m_notes; }
    /// The setup with the ranges and the ranking that the window would infer.
    Setup inferredSetup() const { return withInference(m_study, m_setup, threads(), m_progress); }
    int threads() const { return whole("threads", 1, 4096).value_or(0); }
    /// The writer of the command's files. It knows the inputs, and whether --force is given.
    Writer writer() const;

    bool has(const std::string& flag) const { return m_invocation.flags.contains(flag); }
    std::optional<std::string> text(const std::string& flag) const;
    std::vector<std::string> texts(const std::string& flag) const;
    /// Empty if the flag is not given.
    QString path(const std::string& flag) const;
    /// The flag's value, which must be one of `words`.
    std::optional<QString> choice(const std::string& flag, const QStringList& words) const;
    std::optional<double> number(const std::string& flag, double least, double most) const;
    std::optional<int> whole(const std::string& flag, int least, int most) const;
    /// A list of numbers, separated by commas.
    Vector numbers(const std::string& flag) const;
    /// NAME, NAME=FROM:TO or NAME=FROM:TO:log.
    std::optional<Interval> interval(const std::string& flag) const;
    /// The range of that interval, if it has one.
    std::optional<Range> range(const std::string& flag) const
    {
        return interval(flag).value_or(Interval()).range;
    }
    /// Several intervals, separated by commas.
    std::vector<Interval> intervals(const std::string& flag) const;
    /// The parameter that a flag names, if it is given.
    std::optional<int> parameter(const std::string& flag) const;
    /// The parameter and the range of --vary. What that leaves out is as in the study's panel, or
    /// else in the window.
    ParameterRange varied() const;
    /// The study's first panel of the command's kind, read as the window reads it.
    PanelRequest panel() const;
    /// A panel's own options, with what --plain adds to them.
    QJsonObject optionsOf(const QString& kind, const QJsonObject& own) const;
    bool hasPanel() const { return m_panel.has_value(); }

    /// Runs `read`, adding the flag to any error.
    template <typename Read> static auto reading(const std::string& flag, const Read& read)
    {
        try {
            return read();
        } catch (const InputError& error) {
            throw InputError("--" + flag + ": " + error.problem());
        }
    }

private:
    Study open();
    void fillBlank(int parameter, double value);
    void requireValues();
    void readPanel();

    Invocation m_invocation;
    Progress m_progress;
    mutable std::mutex m_noting;
    mutable Notes m_notes;
    Study m_study;
    Setup m_setup;
    std::optional<QJsonObject> m_panel;
};

/// The two sides of NAME=VALUE.
std::pair<std::string, std::string> splitAssignment(const std::string& text);
Vector parseNumbers(const std::string& list);
/// FROM:TO or FROM:TO:log.
Range parseRange(const std::string& text);

} // namespace lucilia
