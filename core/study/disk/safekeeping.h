#pragma once

// The rule that protects the user's work: nothing is dropped without asking unless it can be
// recreated. `Writer` applies it to a file that is to be replaced, and `hasWorkToLose` to a study.

#include "core/study/disk/text_file.h"
#include "core/study/study.h"

namespace lucilia {

/// Thrown instead of replacing files that may hold work. Its message is meant for the command line.
class WorkAtStake : public InputError {
public:
    WorkAtStake(const InputError& error, QStringList paths)
        : InputError(error)
        , m_paths(std::move(paths))
    {
    }

    const QStringList& paths() const { return m_paths; }

private:
    QStringList m_paths;
};

/// Writes files for the user without destroying work. It replaces a file only if that is empty,
/// would stay the same, or is exactly as this writer left it and is not an input. A command may
/// also replace a mere placeholder, if the user named that very file. Otherwise the writer throws
/// WorkAtStake, and writes nothing.
struct Writer {
    /// The command whose seal the files get. It is empty for what the window saves, which counts as
    /// the user's work.
    QString command = {};
    QStringList inputs = {};
    /// The digest of a file as the window last read or wrote it. Such a file may be replaced.
    QByteArray known = {};
    /// Whether the user has said to replace whatever is there.
    bool isForced = false;

    /// Throws if writing is certain to be refused, so that no long computation is wasted.
    void check(const QString& path) const;
    void check(const QString& folder, const QStringList& names) const;

    /// Both overloads also throw as `writeFile` does.
    void write(const QString& path, const QByteArray& contents) const;
    /// Writes all the files or none. `obsolete` files are removed if this writer left them.
    void write(const QString& folder, Files files, const QStringList& obsolete = {}) const;
};

/// The contents of a regular file; empty if there is none that can be read. A pipe is never read.
QByteArray presentContentsOf(const QString& path);

/// Whether `study` has work that is not in `kept`, the study that reopening its source would give.
/// If the source is a study's own file (`keepsAll`), any change counts. Otherwise sliders,
/// histories and zooming do not count, nor do a model's panels, which the window remembers.
bool hasWorkToLose(const Study& study, const Study& kept, bool keepsAll);

/// The panels without their zoom and pinned curves, which only suit the values of the moment.
std::optional<std::vector<PanelState>> lastingPanelsOf(const Study& study);

} // namespace lucilia
