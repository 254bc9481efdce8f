#include "core/integration/outcome.h"

#include "core/base/number_text.h"
#include "core/integration/steppers/step_scheme.h"

namespace lucilia {

Note underflowNote()
{
    return {Note::Kind::Intervention, "{names} {falls|fall} below " + numberText(smallestValue) +
                                          " at t = {time} and {is|are} taken for zero"};
}

Note negativePopulation(const std::string& name)
{
    return {Note::Kind::Doubt,
            "{names} {is|are} taken for {a population|populations}, but {turns|turn} negative",
            {.variables = {name}}};
}

Note undefinedOutput(const std::string& name)
{
    return {Note::Kind::Doubt,
            "the {output|outputs} {names} {is|are} undefined at some times",
            {.variables = {name}}};
}

} // namespace lucilia
