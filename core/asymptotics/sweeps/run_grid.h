#pragma once

#include "core/asymptotics/long_run.h"

namespace lucilia {

struct GridOptions {
    LongRunOptions run;
    bool withLyapunov = false;
    int threads = 0; ///< 0: one for each core
    /// If not, each run keeps only its greatest maximum and its least minimum.
    bool keepsExtrema = true;
};

/// Independent runs on a grid of `columns` × `rows`, row by row.
struct RunGrid {
    int columns = 0;
    int rows = 1;
    std::vector<LongRun> runs = {};
    /// Only the runs whose column and row are multiples of this are surely done. A map that has
    /// used up its budget stays coarse.
    int stride = 1;
};

/// Gathers what many runs have to say. Of those that stopped, the first speaks for all.
class RunNotes {
public:
    RunNotes(const Model& model, const GridOptions& options);

    void add(const Outcome& outcome, const Note::Place& place);
    const Notes& all() const { return m_notes; }

private:
    Notes m_notes;
    std::map<Outcome::Status, std::string> m_firstEnds;
};

/// `usualDuration` in the middle of a line of parameters, given by its fractions; or beside it, if
/// the rates happen to vanish just there.
double usualDurationAlong(const Model& model,
                          const std::function<Parameters(double)>& parametersAt);

/// Works from coarse to fine, and gives `onPartial` each level. The regimes are reviewed at the
/// end, and a run's work includes that.
RunGrid runGrid(const Model& model, int columns, int rows,
                const std::function<Parameters(int column, int row)>& parametersAt,
                const GridOptions& options, const Progress& progress,
                const std::function<void(const RunGrid&)>& onPartial);

} // namespace lucilia
