#include "core/analysis/choices.h"

namespace lucilia {

Range Zoom::of(const Range& usual) const
{
    // What a logarithmic axis shows of a range that reaches zero.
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
