#include "ui/plot/theme.h"

#include "core/bifurcation/equilibrium_name.h"

#include <QApplication>
#include <QPalette>

namespace lucilia {
namespace {

/// For each ink in its order: light, dark, greyscale.
constexpr std::array<std::array<QRgb, 3>, 27> colours = {{
    {0xffffff, 0x22272e, 0xffffff}, // paper
    {0x1c2530, 0xe3e8ee, 0x000000}, // text
    {0x5b6673, 0x9da9b6, 0x404040}, // muted
    {0xc9cfd6, 0x5d6875, 0xb0b0b0}, // faint
    {0x0072b2, 0x56b4e9, 0x000000}, // stable
    {0xd55e00, 0xf58a3c, 0x505050}, // unstable
    {0x009e73, 0x2fc79b, 0x000000}, // stable orbits
    {0xb8538c, 0xe095bf, 0x707070}, // unstable orbits
    {0xd5d8de, 0x464c56, 0xa8a8a8}, // extinct
    {0xa6dcc9, 0x1f5f4e, 0xbcbcbc}, // partial
    {0xa9d2ee, 0x27587a, 0xfafafa}, // steady
    {0xe6c0d6, 0x6f4560, 0xeaeaea}, // multistable
    {0xf6c98f, 0x80561f, 0xd6d6d6}, // oscillating
    {0xcc79a7, 0xcc79a7, 0x808080}, // quasi-periodic
    {0xb84a00, 0xf07f2e, 0x383838}, // chaotic
    {0xf3eea8, 0x66612a, 0x909090}, // unbounded
    {0xf1f2f4, 0x30363e, 0xe0e0e0}, // undecided
    {0xfdf0de, 0x3a3127, 0xececec}, // warm
    {0xcfe6a3, 0x4a5f26, 0xb0b0b0}, // other partial
    {0x63b6a4, 0x17776f, 0xc8c8c8}, // third partial
    {0xe9964a, 0xb06c26, 0x9c9c9c}, // doubled
    {0x0072b2, 0x56b4e9, 0x000000}, // the series
    {0x009e73, 0x2fc79b, 0x000000}, {0xcc79a7, 0xe095bf, 0x000000}, {0xe69f00, 0xf0b429, 0x777777},
    {0x56b4e9, 0x8f9dff, 0x777777}, {0x1c2530, 0xe3e8ee, 0x777777},
}};

} // namespace

QColor blend(const QColor& from, const QColor& to, double share)
{
    const auto mix = [&](int a, int b) {
        return static_cast<int>(std::lround(std::lerp(a, b, share)));
    };
    return {mix(from.red(), to.red()), mix(from.green(), to.green()), mix(from.blue(), to.blue())};
}

Theme Theme::current()
{
    return Theme(QGuiApplication::palette().color(QPalette::Base).lightness() < 128 ? Kind::Dark
                                                                                    : Kind::Light);
}

void Theme::apply() const
{
    const Theme& theme = *this;
    const QColor ground = m_kind == Kind::Dark ? QColor(0x171b20) : QColor(0xeceff3);
    QPalette palette(blend(theme[Ink::Paper], theme[Ink::Faint], 0.15), ground);
    for (const auto role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, theme[Ink::Text]);
        palette.setColor(QPalette::Disabled, role,
                         blend(theme[Ink::Muted], theme[Ink::Paper], 0.4));
    }
    palette.setColor(QPalette::Base, theme[Ink::Paper]);
    palette.setColor(QPalette::ToolTipBase, theme[Ink::Paper]);
    palette.setColor(QPalette::AlternateBase, ground);
    palette.setColor(QPalette::PlaceholderText, theme[Ink::Muted]);
    palette.setColor(QPalette::Highlight, theme[Ink::Stable]);
    palette.setColor(QPalette::HighlightedText, theme[Ink::Paper]);
    palette.setColor(QPalette::Link, theme[Ink::Stable]);
    palette.setColor(QPalette::BrightText, theme[Ink::Unstable]);
    QApplication::setPalette(palette);
}

QColor Theme::operator[](Ink ink) const
{
    return colours.at(static_cast<std::size_t>(ink)).at(static_cast<std::size_t>(m_kind));
}

QColor Theme::shade(double value) const
{
    const Theme& theme = *this;
    if (m_kind == Kind::Greyscale) {
        return blend(Qt::white, Qt::black,
                     std::clamp(value < 0 ? 0.25 * (1 + value) : 0.25 + (0.65 * value), 0.0, 1.0));
    }
    return blend(theme[Ink::Paper], theme[value < 0 ? Ink::Stable : Ink::Chaotic],
                 std::min(std::abs(value), 1.0));
}

QColor Theme::operator[](const Raster::Cell& cell) const
{
    return std::holds_alternative<Ink>(cell) ? (*this)[std::get<Ink>(cell)]
                                             : shade(std::get<float>(cell));
}

QPen Theme::pen(const Stroke& stroke) const
{
    // Pale lines fade less on a dark background, where they would vanish sooner.
    const double fading = !stroke.isPale ? 0 : m_kind == Kind::Dark ? 0.35 : 0.48;
    const QColor own = stroke.colour.value_or(0);
    const int grey = qGray(own.rgb());
    const QColor colour = !stroke.colour              ? (*this)[stroke.ink]
                          : m_kind == Kind::Greyscale ? QColor(grey, grey, grey)
                                                      : own;
    QPen pen(blend(colour, (*this)[Ink::Paper], fading), m_weight * stroke.weight * stroke.width,
             Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin);
    const int series = static_cast<int>(stroke.ink) - static_cast<int>(Ink::FirstSeries);
    if (stroke.dash == Stroke::Dash::Dashed) {
        pen.setDashPattern({4, 2.5});
    } else if (stroke.dash == Stroke::Dash::Dotted) {
        pen.setDashPattern({1, 2});
    } else if (m_kind == Kind::Greyscale && series > 0 && series % 3 != 0) {
        pen.setDashPattern(series % 3 == 1 ? QList<qreal>{8, 2} : QList<qreal>{6, 1.5, 1, 1.5});
    }
    return pen;
}

Ink inkOf(LinearRegime linearRegime, const Composition& survivors)
{
    if (survivors.face) {
        constexpr std::array greens = {Ink::OtherPartial, Ink::Partial, Ink::ThirdPartial};
        return greens.at(*survivors.face % greens.size());
    }
    // An unstable forced cycle is not orange: that means a locked cycle, which need not follow.
    if (linearRegime == LinearRegime::Oscillating && survivors.isCycle) {
        return Ink::Unbounded;
    }
    constexpr std::array inks = {Ink::Extinct,     Ink::Partial,   Ink::Steady,   Ink::Multistable,
                                 Ink::Oscillating, Ink::Unbounded, Ink::Undecided};
    return inks.at(static_cast<std::size_t>(linearRegime));
}

Ink inkOf(Regime regime)
{
    constexpr std::array inks = {Ink::Extinct,       Ink::Steady,  Ink::Oscillating,
                                 Ink::QuasiPeriodic, Ink::Chaotic, Ink::Undecided,
                                 Ink::Unbounded,     Ink::Warm,    Ink::Paper};
    return inks.at(static_cast<std::size_t>(regime));
}

Formula meaningOf(const LocalStability& local)
{
    return words(local.stability == Stability::Chain ? "not counted: a chain of roots"
                 : !local.isDecided()                ? "stability unknown"
                 : local.isUnstable()                ? "unstable"
                                                     : "stable");
}

Stroke strokeOf(const LocalStability& local, double width)
{
    if (!local.isDecided()) {
        return {Ink::Muted, width, Stroke::Dash::Dotted};
    }
    return local.isUnstable() ? Stroke{Ink::Unstable, width, Stroke::Dash::Dashed}
                              : Stroke{Ink::Stable, width};
}

} // namespace lucilia
