#pragma once

// The one rule by which no work is lost: nothing is dropped unasked unless it can be had again.
// `Writer` applies it to a file that is to be replaced, and `hasWorkToLose` to a study.

#include "core/study/disk/text_file.h"
#include "core/study/study.h"

namespace lucilia {

/// The refusal to replace files that may hold work. Its message is for the command line.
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

/// Whoever writes files for the user. It replaces one only if that is empty, stays the same, or is
/// no input and just as this writer left it. A file that a command is given by name may also be a
/// mere placeholder. Otherwise it throws WorkAtStake, and writes nothing.
struct Writer {
    /// The command, whose seal the files get. None in the window, as what is saved there is work.
    QString command = {};
    QStringList inputs = {};
    /// The digest of a file that the window has read or written, and so knows all of.
    QByteArray known = {};
    /// Whether the user has said to replace whatever is there.
    bool isForced = false;

    /// Throws now, before long work, where writing is sure to be refused.
    void check(const QString& path) const;
    void check(const QString& folder, const QStringList& names) const;

    /// These also throw as `writeFile` does.
    void write(const QString& path, const QByteArray& contents) const;
    /// All of the files or none. Those of the `obsolete` that could be replaced are removed.
    void write(const QString& folder, Files files, const QStringList& obsolete = {}) const;
};

/// What a regular file holds; nothing if there is none that can be read. A pipe is not waited for.
QByteArray presentContentsOf(const QString& path);

/// Whether `study` has work that is not in `kept`, which is what its source would give back. In a
/// study's own file, which `keepsAll`, that is any change. With any other source, to move sliders,
/// to try histories and to zoom is play, and the window remembers the panels of a model.
bool hasWorkToLose(const Study& study, const Study& kept, bool keepsAll);

/// The panels without the zoom and the pins, which belong to the values of the moment.
std::optional<std::vector<PanelState>> lastingPanelsOf(const Study& study);

} // namespace lucilia
