#pragma once

#include "ui/panels/panel_kind.h"

namespace lucilia {

/// All kinds of panel, in the order of the menu.
const std::vector<PanelKind>& panelKinds();
/// Throws InputError if there is no such kind.
const PanelKind& panelKind(const QString& id);

/// The panels that a model opens with.
std::vector<PanelState> usualPanels(const AnnotatedModel& model);
/// The study's own panels, or else the usual ones.
std::vector<PanelState> panelsOf(const Study& study, const AnnotatedModel& model);

/// The options that give a panel its own value of the parameter in focus.
QJsonObject optionsAt(const Setup& setup, double value);
/// An id that starts with `kind`, and that none of the panels has.
QString newPanelId(const QString& kind, const std::vector<PanelState>& panels);
/// A copy to compare with. It keeps the present value of the parameter in focus, if it depends on
/// that and has no values of its own yet.
PanelState duplicateOf(PanelState panel, const std::vector<PanelState>& panels, const Setup& setup);
/// A time series for each of these values of the parameter in focus, and under them the portraits.
std::vector<PanelState> runPanelsAt(const Setup& setup, const Vector& values);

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

/// The option for a stroboscopic view; empty if the model is not periodic.
std::vector<Option> stroboscopeOption(const PanelRequest& request);

} // namespace lucilia
