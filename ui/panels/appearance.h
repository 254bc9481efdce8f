#pragma once

#include "ui/panels/panel_kind.h"

// The options of a panel that need no computation: its labels and notes, the ranges seen, its
// detail, and the colours and widths of its curves.

namespace lucilia {

/// `figure` with those options applied. The axes that fit the data are still to be fitted.
Figure styled(Figure figure, const PanelKind& kind, const QJsonObject& options);
/// The same, ready to be drawn.
Figure viewed(Figure figure, const PanelKind& kind, const QJsonObject& options);

/// The options without those that affect neither the computation nor the ranges.
QJsonObject withoutAppearance(QJsonObject options);

constexpr Range widthFactors{0.1, 10};

/// What the options call each curve of a figure.
QStringList curveNamesOf(const Figure& figure);

/// Sets the entry for a curve, or with an undefined value removes it.
void setForCurve(QJsonObject& options, CurvesKey key, const QString& curve,
                 const QJsonValue& value);

/// The text of a remark as it was typed; empty if there is none at this index.
QString remarkText(const QJsonObject& options, int index);
/// Sets a remark, or adds one if `index` is past the last. An empty text removes it. Without a
/// `place`, it stays where it is.
void setRemark(QJsonObject& options, int index, const QString& text,
               const std::optional<Remark>& place = {});

} // namespace lucilia
