#include "core/analysis/choices.h"

namespace lucilia {

Range Zoom::of(const Range& usual) const
{
    // A range that reaches zero is cut to three decades on a logarithmic axis.
    constexpr double threeDecades = 1e-3;
    Range chosen = range.value_or(usual);
    chosen.log = isLogarithmic.value_or(chosen.log);
    if (chosen.log && chosen.min <= 0) {
        chosen = chosen.max > 0 ? Range{threeDecades * chosen.max, chosen.max, true}
                                : Range{chosen.min, chosen.max};
    }
    return chosen;
}

} // namespace lucilia
