#include "app/flags/plane_flags.h"
#include "app/flags/run_flags.h"
#include "app/report.h"

#include "core/analysis/runs/regime_map.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{

    const auto [definition, ranges] = planeOf(request);
    const int count = request.whole("count", 2, 2000)
                          .value_or(MapOptions::from(request.panel().saved()).columns.value_or(50));
    Notes notes;
    const RunGrid found = regimeMapOf(request.context(notes), {definition, ranges},
                                      {MapView::Lyapunov, runChoiceOf(request), count, count});

    Report report{{{toQt(definition.axes[0].name), toQt(definition.axes[1].name), "regime",
                    "lyapunov", "period", "amplitude"}}};
    std::array<Vector, 2> axes;
    for (int i = 0; i < 2 * count; ++i) {
        axes[i / count].push_back(ranges[i / count].at((i % count) / (count - 1.0)));
    }
    std::map<QString, QJsonArray> grids;
    for (int row = 0; row < count; ++row) {
        std::map<QString, QJsonArray> lines;
        for (int column = 0; column < count; ++column) {
            const LongRun& cell = found.runs[(row * count) + column];
            const std::optional<double> exponent = quantityOf(cell, MapView::Lyapunov);
            lines["regime"].append(toQt(nameOf(cell.regime)));
            lines["lyapunov"].append(toJson(exponent));
            lines["period"].append(toJson(cell.period));
            lines["amplitude"].append(toJson(amplitudeOf(cell)));
            report.table.rows.push_back({axes[0][column], axes[1][row], toQt(nameOf(cell.regime)),
                                         cellOf(exponent), cellOf(cell.period),
                                         cellOf(amplitudeOf(cell))});
        }
        for (const auto& [key, line] : lines) {
            grids[key].append(line);
        }
    }
    report.json = {{"x", toJson(axes[0])}, {"y", toJson(axes[1])}};
    for (const auto& [key, grid] : grids) {
        report.json[key] = grid;
    }
    report.notes = notes;
    if (std::ranges::all_of(found.runs,
                            [](const LongRun& cell) { return cell.regime == Regime::Failed; })) {
        report.failure = "every run failed: " + found.runs[0].outcome.message;
    }
    return report;
}

} // namespace

Command mapCommand()
{
    std::vector<Flag> flags = planeFlags();
    flags.push_back({"count", Flag::Kind::Value, "N",
                     "How many values each way, both ends included (default 50)"});
    std::ranges::copy(runFlags(), std::back_inserter(flags));
    return {.name = "map",
            .help = "Simulate over two parameters: regime, Lyapunov exponent, period and amplitude",
            .flags = flags,
            .run = run,
            .panel = "map"};
}

} // namespace lucilia
