#pragma once

#include "ui/export/formats.h"
#include "ui/panels/panel_kind.h"

namespace lucilia {

/// A panel's figure, with the curves for other values that the options "compare" and "pinned" ask
/// for. What cannot be computed gives a figure that says why.
Figure figureOf(const PanelKind& kind, const PanelRequest& request);

/// `figure` with the options applied that need no computation: its labels and the ranges seen.
Figure viewed(Figure figure, const PanelKind& kind, const QJsonObject& options);

/// All that `figureOf` depends on, apart from the model. While it stays the same, so does the
/// figure.
QJsonObject inputsOf(const PanelKind& kind, const PanelRequest& request);

/// The options that every panel with a plot has.
std::vector<Option> commonOptions();

/// `setup` with what is still to be inferred, if these panels need that.
Setup setupFor(const Study& study, const Setup& setup, const std::vector<PanelState>& panels,
               int threads, const Progress& progress);

/// The finished figures of some panels, ready to export; with a `width`, only as fine as a screen.
Sheet sheetOf(const Study& study, const Setup& setup, const std::vector<PanelState>& panels,
              int threads, const Progress& progress, std::optional<int> width = {});

} // namespace lucilia
