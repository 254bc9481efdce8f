#pragma once

#include "core/numerics/linear/matrix.h"

#include <array>

namespace lucilia {

/// One variable over one step, as a polynomial in the fraction of the step that has passed.
struct Quartic {
    std::array<double, 5> c = {};

    double operator()(double s) const
    {
        return c[0] + (s * (c[1] + (s * (c[2] + (s * (c[3] + (s * c[4])))))));
    }
    double derivative(double s) const
    {
        return c[1] + (s * (2 * c[2] + (s * (3 * c[3] + (s * 4 * c[4])))));
    }

    /// The quartic through five equally spaced values from 0 to 1.
    static Quartic through(const std::array<double, 5>& values);
    /// The same curve over the next step, which is `ratio` times as long.
    Quartic continued(double ratio) const;
};

/// Like `Trajectory::mix`, for a single number per variable. `mixing` is upper triangular.
template <typename Access>
void mixGroups(int first, int size, const Matrix& mixing, const Access& numberOf)
{
    for (int to = mixing.columns() - 1; to >= 0; --to) {
        for (int i = first; i < first + size; ++i) {
            double sum = 0;
            for (int from = 0; from <= to; ++from) {
                sum += mixing(from, to) * numberOf(i + (from * size));
            }
            numberOf(i + (to * size)) = sum;
        }
    }
}

/// The dense output of the steps so far. The last may be a trial, which a delay shorter than the
/// step reads while it is being computed.
class Trajectory {
public:
    struct Place {
        int step;
        double fraction;
    };

    explicit Trajectory(int dimension) : m_dimension(dimension) {}

    int size() const { return sizeOf(m_steps); }
    double start(int step) const { return m_steps[step].start; }
    double length(int step) const { return m_steps[step].length; }
    std::span<Quartic> pieces(int step) { return {&m_pieces[offset(step)], width()}; }
    std::span<const Quartic> pieces(int step) const { return {&m_pieces[offset(step)], width()}; }

    double bytes() const { return static_cast<double>(m_pieces.size() * sizeof(Quartic)); }

    void append(double start, double length);
    void setLastLength(double length) { m_steps.back().length = length; }

    /// Where `time` falls, searching from the step `near`. The first and last steps extrapolate.
    Place locate(double time, int near) const
    {
        int step = std::min(near, size() - 1);
        while (step > 0 && time < start(step)) {
            --step;
        }
        while (step + 1 < size() && time > start(step + 1)) {
            ++step;
        }
        return {step, (time - start(step)) / length(step)};
    }

    /// A copy from the step that contains `time` on, with `dimension` variables. Added ones are
    /// zero.
    Trajectory since(double time, int dimension) const;
    /// May drop the steps that end before `time`; returns how many it dropped.
    int forgetBefore(double time);
    /// The greatest size, at the starts of the steps since `time`, of the variables from `first`
    /// on.
    double greatestSince(double time, int first) const;
    /// Sets a variable to zero in the latest steps, as far back as it is smaller than `size`.
    void clearTrace(int variable, double size);
    /// Replaces each group of `size` variables from `first` on by the combination of the groups
    /// that its column of `mixing` gives, at all times.
    void mix(int first, int size, const Matrix& mixing);

private:
    struct Span {
        double start;
        double length;
    };

    std::size_t width() const { return static_cast<std::size_t>(m_dimension); }
    std::size_t offset(int step) const { return step * width(); }

    int m_dimension;
    std::vector<Span> m_steps;
    std::vector<Quartic> m_pieces;
};

} // namespace lucilia
