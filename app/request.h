#pragma once

#include "app/command.h"
#include "core/base/progress.h"
#include "core/study/study.h"
#include "ui/panels/panel_kind.h"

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
    /// For an analysis, whose notes are added to `notes`.
    Context context(Notes& notes) const;
    /// On how the model and the flags were read.
    const Notes& notes() const { return m_notes; }
    int threads() const { return whole("threads", 1, 4096).value_or(0); }

    bool has(const std::string& flag) const { return m_invocation.flags.contains(flag); }
    std::optional<std::string> text(const std::string& flag) const;
    std::vector<std::string> texts(const std::string& flag) const;
    std::optional<double> number(const std::string& flag, double least, double most) const;
    std::optional<int> whole(const std::string& flag, int least, int most) const;
    /// Separated by commas.
    Vector numbers(const std::string& flag) const;
    /// NAME, NAME=FROM:TO or NAME=FROM:TO:log.
    std::optional<Interval> interval(const std::string& flag) const;
    /// Several of those, separated by commas.
    std::vector<Interval> intervals(const std::string& flag) const;
    /// The parameter that a flag names, with its range; by default `otherwise`, with its slider's.
    std::pair<int, Range> varied(const std::string& flag, int otherwise) const;
    /// The same for --vary, with the panel's parameter and its axis for defaults.
    std::pair<int, Range> varied() const;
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
    Notes m_notes;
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
