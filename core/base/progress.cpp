#include "core/base/progress.h"

#include <algorithm>

namespace lucilia {

bool Progress::attempt(const std::function<void()>& step, double share) const
{
    // The rest of the budget is withheld until the step ends, however it does.
    const double whole = budget->work;
    budget->work = std::min(budget->spent + (share * workLeft()), whole);
    bool isDone = true;
    try {
        step();
    } catch (const Spent&) {
        isDone = false;
    } catch (...) {
        budget->work = whole;
        throw;
    }
    budget->work = whole;
    return isDone;
}

Progress Progress::withBudget(double work) const
{
    return {stop, onAdvance, std::make_shared<Budget>(Budget{work, budget->memory})};
}

Progress Progress::part(double from, double to) const
{
    if (!onAdvance) {
        return silent();
    }
    return {stop, [=, report = onAdvance](double done) { report(from + (done * (to - from))); },
            budget};
}

} // namespace lucilia
