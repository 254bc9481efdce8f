#include "core/expression/kernel_peaks.h"

namespace lucilia {

std::vector<KernelPeak> peaksOf(Evaluator& values, const Tape& tape, NodeId kernel, double from,
                                double to)
{
    // A peak ends where it falls below this share of its height, for a Gaussian at three standard
    // deviations. The search may undershoot by `ratio`, so the reach is at least twelve.
    constexpr double flank = 0.01;
    constexpr double ratio = 4;
    const auto valueOf = [&](NodeId node, double fraction) {
        values.runInside(tape, fraction);
        return values[node];
    };
    std::vector<KernelPeak> peaks;
    for (const Instruction& step : tape) {
        if (step.op != Op::Add && step.op != Op::Subtract) {
            continue;
        }
        // The arctangent keeps this finite, as a logarithm of the age is infinite at zero.
        const auto difference = [&](double fraction) {
            return std::atan(valueOf(step.result, fraction));
        };
        const double first = difference(from);
        const double last = difference(to);
        if (!(first * last < 0)) {
            continue;
        }
        const double place = bracketedRoot(difference, from, to, first, last);
        const double height = std::abs(valueOf(kernel, place));
        if (!std::isnormal(height)) {
            continue;
        }
        const auto isOnPeak = [&](double fraction) {
            return fraction > from && fraction < to &&
                   std::abs(valueOf(kernel, fraction)) >= flank * height;
        };
        double width = to - from;
        while (width > 0 && !isOnPeak(place - width) && !isOnPeak(place + width)) {
            width /= ratio;
        }
        peaks.push_back({place, ratio * ratio * width});
    }
    return peaks;
}

Vector withPeaks(Vector cuts, Evaluator& values, const Tape& tape, NodeId kernel)
{
    // Gauss's nodes over the whole interval resolve any peak whose reach is greater than this.
    constexpr double widest = 0.1;
    for (const auto [place, reach] : peaksOf(values, tape, kernel, 0, 1)) {
        if (reach < widest) {
            cuts.insert(cuts.end(),
                        {std::max(place - reach, 0.0), place, std::min(place + reach, 1.0)});
        }
    }
    std::ranges::sort(cuts);
    cuts.erase(std::ranges::unique(cuts).begin(), cuts.end());
    return cuts;
}

std::vector<SeriesPanel> kernelPanels(Evaluator& values, const Tape& tape, NodeId kernel,
                                      const GaussRule& rule, double tolerance)
{
    if (kernel == Graph::one) {
        return {SeriesPanel{0, 1, {1}}};
    }
    const auto valueAt = [&](double fraction) {
        values.runInside(tape, fraction);
        return values[kernel];
    };
    return panelsOf(valueAt,
                    tape.empty() ? Vector{0, 1} : withPeaks(kernelCuts(), values, tape, kernel),
                    rule, tolerance);
}

} // namespace lucilia
