#include "core/base/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace lucilia {
namespace {

/// Borrows threads, for its lifetime, from the allowance that all calls share.
class Loan {
public:
    Loan(int wanted, int mostInAll)
    {
        int before = lent();
        do {
            m_count = std::max(0, std::min(wanted, mostInAll - before));
        } while (!lent().compare_exchange_weak(before, before + m_count));
    }
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan() { lent() -= m_count; }

    int count() const { return m_count; }

private:
    static std::atomic<int>& lent()
    {
        static std::atomic<int> count = 0;
        return count;
    }

    int m_count = 0;
};

} // namespace

int threadCount(int wanted)
{
    return wanted > 0 ? wanted : std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

void parallelFor(int count, int threads, const std::function<void(int)>& work)
{
    std::atomic<int> next = 0;
    std::exception_ptr failure;
    std::once_flag failed;
    const auto drain = [&] {
        try {
            for (int i = next++; i < count; i = next++) {
                work(i);
            }
        } catch (...) {
            next = count;
            std::call_once(failed, [&] { failure = std::current_exception(); });
        }
    };
    {
        // The limit exceeds the number of cores, so that a long job leaves threads for a short one.
        const Loan loan(std::min(threadCount(threads), count) - 1, (2 * threadCount(threads)) - 1);
        std::vector<std::jthread> others;
        for (int i = 0; i < loan.count(); ++i) {
            others.emplace_back(drain);
        }
        drain();
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

void parallelFor(int count, int threads, const Progress& progress,
                 const std::function<void(int, const Progress&)>& work)
{
    std::vector<Progress> parts;
    for (int i = 0; i < count; ++i) {
        parts.push_back(progress.withBudget(std::min(1.0, 2.0 / count) * progress.workLeft()));
    }
    const auto settle = [&] {
        for (const Progress& part : parts) {
            progress.budget->spent += part.budget->spent;
        }
    };
    try {
        parallelFor(count, threads, [&](int i) { work(i, parts[i]); });
    } catch (const Spent&) {
        settle();
        throw;
    }
    settle();
}

} // namespace lucilia
