#pragma once

#include "core/simulation/settling.h"

namespace lucilia {

struct GridOptions {
    LongRunOptions run;
    bool withLyapunov = false;
    int threads = 0; ///< 0: one for each core
    /// If not, each run keeps only its greatest maximum and its least minimum.
    bool keepsExtrema = true;
    /// The work to aim at for the whole grid. If the coarsest level shows that the grid would take
    /// more, the finest levels are left out.
    double work = INFINITY;
    /// The limit on the levels that are left out for that reason.
    int mostLevelsLeftOut = 2;
};

/// Independent runs on a grid of `columns` × `rows`, row by row.
struct RunGrid {
    int columns = 0;
    int rows = 1;
    std::vector<LongRun> runs = {};
    /// Only the runs whose column and row are multiples of this are done. A grid that has
    /// used up its work stays coarse.
    int stride = 1;
};

/// Gathers the notes of many runs. Only the first run that stopped early is reported.
class RunNotes {
public:
    RunNotes(const Model& model, const GridOptions& options);

    void add(const Outcome& outcome, const Note::Place& place);
    const Notes& all() const { return m_notes; }

private:
    Notes m_notes;
    std::map<Outcome::Status, std::string> m_firstEnds;
};

/// Makes the runs from coarse to fine, and gives `onPartial` each level. At the end they are
/// settled together.
RunGrid runGrid(const Model& model, int columns, int rows,
                const std::function<Parameters(int column, int row)>& parametersAt,
                const GridOptions& options, const Progress& progress,
                const std::function<void(const RunGrid&)>& onPartial);

} // namespace lucilia
