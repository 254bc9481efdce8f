#pragma once

#include "core/equilibria/linear_regime.h"
#include "core/output/regime_labels.h"
#include "core/simulation/long_run.h"
#include "ui/plot/figure.h"

#include <QColor>
#include <QPen>

namespace lucilia {

/// The colour of each meaning. The hues are Okabe and Ito's, which colour-blind readers tell apart.
class Theme {
public:
    enum class Kind : std::uint8_t { Light, Dark, Greyscale };

    /// `weight` multiplies the width of every curve.
    explicit Theme(Kind kind = Kind::Light, double weight = 1) : m_kind(kind), m_weight(weight) {}
    /// The theme that matches the application's palette.
    static Theme current();
    /// Sets the application's palette from this theme.
    void apply() const;

    Kind kind() const { return m_kind; }
    QColor operator[](Ink ink) const;
    /// From blue at -1 through the paper's colour to vermilion at 1.
    QColor shade(double value) const;
    QColor operator[](const Raster::Cell& cell) const;
    /// In greyscale, dashes take the place of the series' colours.
    QPen pen(const Stroke& stroke) const;

private:
    Kind m_kind;
    double m_weight;
};

QColor blend(const QColor& from, const QColor& to, double share);

Ink inkOf(LinearRegime linearRegime, const Composition& survivors);
/// A simulated regime has the colour of the linear regime that predicts it.
Ink inkOf(Regime regime);

/// The words for an equilibrium's stability, which explain the style of its line or mark.
Formula meaningOf(const LocalStability& local);
/// Solid if stable, dashed if not, dotted if unknown.
Stroke strokeOf(const LocalStability& local, double width = 1.5);

} // namespace lucilia
