#include "core/analysis/tracks.h"

#include "core/model/input_error.h"

namespace lucilia {

Switches trackOf(const Setup& setup, int parameter, const Progress& progress)
{
    // Brief searches, as they are repeated at every move of another slider. Only the table of the
    // parameter in focus lists the Hopf points of equilibria that are unstable already.
    const SwitchOptions options =
        parameter == setup.focus
            ? SwitchOptions{.mostUnstable = 40, .seeds = 6, .startsPerVariable = 4}
            : SwitchOptions{
                  .mostUnstable = 0, .seeds = 3, .startsPerVariable = 3, .withCoefficients = false};
    try {
        setup.model->requireValues();
        return findSwitches(*setup.model, setup.values, parameter, setup.ranges[parameter], options,
                            progress);
    } catch (const InputError& error) {
        return {.notes = {{Note::Kind::Limit, "no switches: " + error.cause()}}};
    }
}

} // namespace lucilia
