#include "core/equilibria/quasi_polynomial.h"

#include "core/base/input_error.h"

#include <bit>

namespace lucilia {
namespace {

struct Sum {
    double value = 0;
    double size = 0;
};

/// The powers of each delay's exponential, and last that of λ.
using Exponents = std::vector<int>;
using Polynomial = std::map<Exponents, Sum>;

struct Monomial {
    int column;
    std::optional<int> raises; ///< the exponent that it raises by one
    double value;
    bool isNeutral = false; ///< it raises that of λ too
};

/// Expands a determinant row by row. The minor on the first rows and a set of columns follows from
/// those on its subsets.
Polynomial determinantOf(const std::vector<std::vector<Monomial>>& rows, int exponents)
{
    // So many steps take some tens of milliseconds.
    int stepsLeft = 200'000;
    std::map<unsigned, Polynomial> minors = {{0, {{Exponents(exponents), {1, 1}}}}};
    for (const std::vector<Monomial>& row : rows) {
        std::map<unsigned, Polynomial> larger;
        for (const auto& [columns, minor] : minors) {
            for (const auto& [column, raises, value, isNeutral] : row) {
                if ((columns & (1U << column)) != 0) {
                    continue;
                }
                const double sign = std::popcount(columns >> column) % 2 == 0 ? 1 : -1;
                for (auto [powers, sum] :
                     std::vector<std::pair<Exponents, Sum>>(minor.begin(), minor.end())) {
                    if (raises) {
                        ++powers[*raises];
                    }
                    powers.back() += isNeutral ? 1 : 0;
                    Sum& into = larger[columns | (1U << column)][powers];
                    into = {into.value + (sign * value * sum.value),
                            into.size + (std::abs(value) * sum.size)};
                }
                stepsLeft -= sizeOf(minor);
                if (stepsLeft < 0) {
                    throw InputError("it has too many terms to write down");
                }
            }
        }
        minors = std::move(larger);
    }
    return minors.begin()->second;
}

} // namespace

std::vector<QuasiPolynomial> characteristicFactors(SteadyProblem& problem, const Vector& state,
                                                   const Parameters& at)
{
    // A page would not hold the coefficients of a higher degree.
    constexpr int highestDegree = 12;
    // A coefficient that is zero in truth comes out below this share of its size, by the error of
    // the equilibrium.
    constexpr double zeroShare = 1e-11;
    if (!problem.equations.prepareLinearisation(state, at)) {
        throw InputError("the equations have no derivative there");
    }
    const Characteristic whole = problem.equations.characteristic();
    const int delays = sizeOf(problem.model.delays);
    std::vector<QuasiPolynomial> factors;
    for (const std::vector<int>& block : problem.faces.of(state).blocks) {
        if (sizeOf(block) > highestDegree) {
            throw InputError("its degree is above " + std::to_string(highestDegree));
        }
        std::vector<std::vector<Monomial>> rows;
        for (int i = 0; i < sizeOf(block); ++i) {
            rows.push_back({{i, delays, 1}});
        }
        const Characteristic part = whole.block(block);
        for (const Characteristic::Term& term : part.terms()) {
            // A rate per capita is zero at an equilibrium, but for rounding.
            if (std::abs(term.value * state[block[term.column]]) <
                    zeroShare * problem.equations.termSize(block[term.row]) &&
                term.row == term.column && state[block[term.row]] != 0) {
                continue;
            }
            const PastTerm& read = problem.equations.termOf(term.kernel);
            if (!read.isPresent() && problem.model.delays[read.delay].distribution) {
                throw InputError("it holds the transform of a distributed delay");
            }
            rows[term.row].push_back({term.column,
                                      read.isPresent() ? std::nullopt : std::optional(read.delay),
                                      -term.value, part.kernelOf(term).isNeutral()});
        }
        QuasiPolynomial& factor = factors.emplace_back(QuasiPolynomial{block});
        for (const auto& [powers, sum] : determinantOf(rows, delays + 1)) {
            if (std::abs(sum.value) <= zeroShare * sum.size) {
                continue;
            }
            const Exponents multiples(powers.begin(), powers.end() - 1);
            if (factor.terms.empty() || factor.terms.back().multiples != multiples) {
                factor.terms.push_back({multiples});
            }
            QuasiPolynomial::Term& term = factor.terms.back();
            term.coefficients.resize(powers.back());
            term.sizes.resize(powers.back());
            term.coefficients.push_back(sum.value);
            term.sizes.push_back(sum.size);
        }
    }
    return factors;
}

} // namespace lucilia
