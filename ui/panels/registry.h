#pragma once

#include "ui/panels/panel_kind.h"

namespace lucilia {

/// In the order of the menu.
const std::vector<PanelKind>& panelKinds();
/// Throws InputError.
const PanelKind& panelKind(const QString& id);

/// The panels that a model opens with.
std::vector<PanelState> usualPanels(const Model& model);
/// The study's own, or else the usual ones.
std::vector<PanelState> panelsOf(const Study& study, const Model& model);

PanelKind seriesPanel();
PanelKind phasePanel();
PanelKind chartPanel();
PanelKind diagramPanel();
PanelKind mapPanel();
PanelKind branchesPanel();
PanelKind coexistingPanel();
PanelKind orbitPanel();
PanelKind returnMapPanel();
PanelKind spectrumPanel();
PanelKind exponentsPanel();
PanelKind rootsPanel();
PanelKind realPartsPanel();
PanelKind criterionPanel();
PanelKind reproductionPanel();
PanelKind sensitivityPanel();
PanelKind theoryPanel();
PanelKind formulaPanel();
PanelKind residualsPanel();

/// None for a model that is not periodic.
std::vector<Option> stroboscopeOption(const PanelRequest& request);

} // namespace lucilia
