#include "core/asymptotics/lyapunov.h"
#include "app/flags/run_flags.h"
#include "app/report.h"
#include "core/analysis/runs/long_runs.h"
#include "core/asymptotics/run_length.h"
#include "core/base/number_text.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const Parameters& at = request.setup().values;
    // For some thousands of cycles, which give an exponent two digits.
    constexpr double durations = 200;
    const double usual =
        request.has("until")
            ? 0
            : durations * std::max(usualDuration(request.model(), at),
                                   shownDuration(request.model(), at, request.progress()));
    const LongRunOptions options = runChoiceOf(request).applyTo(
        {.until = std::max(usual, 1e-300), .discard = std::max(usual, 1e-300) / 10});
    const int count = request.whole("count", key::exponents.least, key::exponents.most)
                          .value_or(ExponentOptions::from(request.panel().saved()).count);
    const LyapunovSpectrum found =
        lyapunovSpectrum(request.model(), at, count, options, request.progress());
    if (found.outcome.status == Outcome::Status::BadStart) {
        throw InputError(found.outcome.message);
    }
    Report report{{{"exponent", "standard error"}}, {}, found.outcome.notes, found.outcome.message};
    QJsonArray exponents;
    for (const Estimate& exponent : found.exponents) {
        exponents.append(QJsonObject{{"value", exponent.value}, {"error", exponent.error}});
        report.table.rows.push_back({exponent.value, exponent.error});
    }
    report.json = {{"exponents", exponents}, {"kaplan_yorke", toJson(found.dimension)}};
    report.text =
        report.table.toText() + "Kaplan–Yorke dimension: " +
        (found.dimension ? toQt(numberText(*found.dimension, 3)) : "needs more exponents") + '\n';
    return report;
}

} // namespace

Command lyapunovCommand()
{
    std::vector<Flag> flags = runFlags();
    std::erase_if(flags, [](const Flag& flag) { return flag.name == "of"; });
    flags.push_back({"count", Flag::Kind::Value, "N", "How many exponents (default 6)"});
    return {.name = "lyapunov",
            .help = "Measure the leading Lyapunov exponents and the Kaplan–Yorke dimension",
            .flags = flags,
            .run = run,
            .panel = "lyapunov"};
}

} // namespace lucilia
