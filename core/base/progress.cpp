#include "core/base/progress.h"

#include <algorithm>

namespace lucilia {
namespace {

/// Holds back a part of a budget for as long as it lives.
class Withheld {
public:
    Withheld(Budget& budget, double limit) : m_budget(budget), m_whole(budget.work)
    {
        budget.work = std::min(limit, m_whole);
    }
    Withheld(const Withheld&) = delete;
    Withheld& operator=(const Withheld&) = delete;
    ~Withheld() { m_budget.work = m_whole; }

private:
    Budget& m_budget;
    double m_whole;
};

} // namespace

bool Progress::attempt(const std::function<void()>& step, double share) const
{
    const Withheld rest(*budget, budget->spent + (share * workLeft()));
    try {
        step();
        return true;
    } catch (const Spent&) {
        return false;
    }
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
