#include "core/analysis/setup.h"

namespace lucilia {

bool Setup::awaitsInference() const
{
    return !inference && model->blanks().empty() &&
           (std::ranges::count(isRangeGiven, false) > 0 ||
            (model->charts.empty() && model->parameters.size() > 2));
}

Range Setup::usualRange(int parameter) const
{
    return inference ? inference->ranges[parameter] : model->parameters[parameter].range;
}

int Setup::partnerOf(int parameter) const
{
    if (inference && inference->ranking.size() > 1) {
        return inference->ranking[inference->ranking[0] == parameter ? 1 : 0];
    }
    return parameter == 0 ? 1 : 0;
}

} // namespace lucilia
