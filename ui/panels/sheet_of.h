#pragma once

#include "ui/export/animation.h"
#include "ui/panels/panel_kind.h"

#include <mutex>

namespace lucilia {

/// Figures of one model that have been computed for print. Any thread may use it.
class FigureStore {
public:
    /// Like `figureOf`, but each figure is computed only once.
    Figure figureFor(const PanelKind& kind, const PanelRequest& request);

    bool has(const PanelKind& kind, const PanelRequest& request);

private:
    /// Null if there is none yet.
    std::shared_ptr<const Figure> find(const QJsonObject& inputs);

    std::mutex m_mutex;
    std::vector<std::pair<QJsonObject, std::shared_ptr<const Figure>>> m_figures;
};

struct SheetOptions {
    /// The width of a panel in pixels, if it need only be as fine as a screen.
    std::optional<int> width = {};
    /// Whether panels that differ only in their values get the same axes.
    bool hasLikeAxes = true;
    std::shared_ptr<FigureStore> store = {};
};

/// `setup` with what is still to be inferred, if these panels need that.
Setup setupFor(const Study& study, const Setup& setup, const std::vector<PanelState>& panels,
               int threads, const Progress& progress);

/// The finished figures of some panels, ready to export.
Sheet sheetOf(const Study& study, const Setup& setup, const std::vector<PanelState>& panels,
              int threads, const Progress& progress, const SheetOptions& options = {});

/// Sheets for an animation in which a parameter moves through its range. Each panel keeps its axes
/// as far as that leaves it legible, and what the parameter does not change is computed once.
Animation animationOf(const Study& study, const Setup& setup, const std::vector<PanelState>& panels,
                      const Play& play, int threads, const Progress& progress,
                      bool hasLikeAxes = true);

} // namespace lucilia
