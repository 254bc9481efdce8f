#include "core/integration/history/trajectory.h"

#include <numeric>

namespace lucilia {

Quartic Quartic::through(const std::array<double, 5>& values)
{
    // Newton's forward differences, p(s) = Σ C(4s, k) Δᵏ, multiplied out.
    std::array<double, 5> d = values;
    for (int order = 1; order < sizeOf(d); ++order) {
        std::adjacent_difference(d.begin() + order - 1, d.end(), d.begin() + order - 1);
    }
    return {{d[0], (4 * d[1]) - (2 * d[2]) + (4 * d[3] / 3) - d[4],
             (8 * d[2]) - (8 * d[3]) + (22 * d[4] / 3), (32 * d[3] / 3) - (16 * d[4]),
             32 * d[4] / 3}};
}

Quartic Quartic::continued(double ratio) const
{
    // q(s) = p(1 + ratio·s), by Taylor's formula at 1.
    const double square = ratio * ratio;
    return {{(*this)(1), derivative(1) * ratio, (c[2] + 3 * c[3] + 6 * c[4]) * square,
             (c[3] + 4 * c[4]) * square * ratio, c[4] * square * square}};
}

void Trajectory::append(double start, double length)
{
    m_steps.push_back({start, length});
    m_pieces.resize(m_pieces.size() + width());
}

Trajectory Trajectory::since(double time, int dimension) const
{
    Trajectory copy(dimension);
    for (int step = locate(time, size() - 1).step; step < size(); ++step) {
        copy.append(start(step), length(step));
        std::ranges::copy(pieces(step).first(std::min(dimension, m_dimension)),
                          copy.pieces(copy.size() - 1).begin());
    }
    return copy;
}

int Trajectory::forgetBefore(double time)
{
    // Dropping half at a time keeps the cost of a step constant. A few steps take too little
    // memory to be worth it.
    constexpr int fewestWorthMoving = 64;
    const int half = size() / 2;
    if (half < fewestWorthMoving || start(half) >= time) {
        return 0;
    }
    m_steps.erase(m_steps.begin(), m_steps.begin() + half);
    m_pieces.erase(m_pieces.begin(), m_pieces.begin() + static_cast<std::ptrdiff_t>(offset(half)));
    return half;
}

double Trajectory::greatestSince(double time, int first) const
{
    double greatest = 0;
    for (int step = size() - 1; step >= 0 && start(step) + length(step) > time; --step) {
        for (const Quartic& piece : pieces(step).subspan(first)) {
            greatest = std::max(greatest, std::abs(piece.c[0]));
        }
    }
    return greatest;
}

void Trajectory::clearTrace(int variable, double size)
{
    for (int step = this->size() - 1; step >= 0; --step) {
        Quartic& piece = pieces(step)[variable];
        if (const double extent = maxNorm(piece.c); extent >= size || extent == 0) {
            return;
        }
        piece = {};
    }
}

void Trajectory::mix(int first, int size, const Matrix& mixing)
{
    for (int step = 0; step < this->size(); ++step) {
        for (std::size_t power = 0; power < Quartic().c.size(); ++power) {
            mixGroups(first, size, mixing,
                      [&](int variable) -> double& { return pieces(step)[variable].c[power]; });
        }
    }
}

} // namespace lucilia
