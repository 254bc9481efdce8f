#pragma once

#include "core/asymptotics/long_run.h"
#include "ui/plot/theme.h"

namespace lucilia {

/// A simulated regime has the colour of the linear regime that predicts it.
inline Ink inkOf(Regime regime)
{
    constexpr std::array inks = {Ink::Extinct,       Ink::Steady,  Ink::Oscillating,
                                 Ink::QuasiPeriodic, Ink::Chaotic, Ink::Undecided,
                                 Ink::Unbounded,     Ink::Warm,    Ink::Paper};
    return inks.at(static_cast<std::size_t>(regime));
}

} // namespace lucilia
