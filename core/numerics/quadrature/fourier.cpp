#include "core/numerics/quadrature/fourier.h"

#include <unsupported/Eigen/FFT>

#include <numbers>

namespace lucilia {

ComplexVector fourierTransform(const Vector& samples)
{
    ComplexVector result;
    Eigen::FFT<double>().fwd(result, samples);
    return result;
}

Vector powerSpectrum(const Vector& samples, double spacing, int length)
{
    const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / sizeOf(samples);
    Vector power(length / 2);
    double windowEnergy = 0;
    for (int first = 0; first + length <= sizeOf(samples); first += length / 2) {
        Vector segment(length);
        for (int i = 0; i < length; ++i) {
            const double window = std::pow(std::sin(std::numbers::pi * i / length), 2);
            segment[i] = window * (samples[first + i] - mean);
            windowEnergy += window * window;
        }
        std::ranges::transform(power, fourierTransform(segment), power.begin(),
                               [](double sum, Complex z) { return sum + std::norm(z); });
    }
    return scaled(power, 2 * spacing / windowEnergy);
}

} // namespace lucilia
