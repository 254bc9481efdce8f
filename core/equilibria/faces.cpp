#include "core/equilibria/faces.h"

#include "core/continuation/tolerances.h"
#include "core/numerics/geometry/digraph.h"

#include <ranges>
#include <set>

namespace lucilia {
namespace {

/// For each variable, whether it is not zero.
using Support = std::vector<bool>;

/// This is enough for all subsets of eight independent species.
constexpr int mostFaces = 256;
/// A term that vanishes at this many unrelated states is taken to vanish everywhere.
constexpr int samplesPerTest = 4;

Vector sampleOn(const Support& support, const Vector& scales, int index)
{
    // Later samples spread over more e-folds, to reach terms that act only far from the scales.
    constexpr double spreadPerSample = 2;
    // Even in the first sample, variables of equal scale must differ. The amount is arbitrary.
    constexpr double asymmetry = 0.3;
    Vector state = genericState(scales, index, spreadPerSample * index);
    for (std::size_t i = 0; i < state.size(); ++i) {
        state[i] =
            support[i] ? state[i] * (1 + asymmetry * std::sin(1.0 + static_cast<double>(i))) : 0;
    }
    return state;
}

/// `support` with all that it makes grow from zero. Each of the `founders` is known to make all
/// others grow, which spares a chain of patches being walked from each of them.
Support closure(SteadyEquations& equations, const Parameters& at, Support support,
                const Support& founders)
{
    for (int sample = 0; sample < samplesPerTest; ++sample) {
        equations.evaluate(sampleOn(support, equations.sizes(), sample), at);
        for (int i = 0; i < sizeOf(support); ++i) {
            // What is undefined everywhere is left for the search to reject.
            if (!support[i] && equations.rate(i) != 0 &&
                (sample == 0 || !std::isnan(equations.rate(i)))) {
                if (founders[i]) {
                    return Support(support.size(), true);
                }
                support[i] = true;
                sample = -1;
            }
        }
    }
    return support;
}

bool isInside(const Support& inner, const Support& outer)
{
    return inner != outer && std::ranges::equal(inner, outer, std::less_equal());
}

/// The strongly connected parts of the graph of who affects whom on a face. They make Δ(λ) block
/// triangular, so that its determinant factors.
std::vector<std::vector<int>> blocksOn(SteadyEquations& equations, const Parameters& at,
                                       const Support& support)
{
    const int n = sizeOf(support);
    Digraph feels(n);
    for (int sample = 0; sample < samplesPerTest; ++sample) {
        equations.prepareLinearisation(sampleOn(support, equations.sizes(), sample), at);
        const Characteristic linear = equations.characteristic();
        for (const Characteristic::Term& term : linear.terms()) {
            // A limit taken just beside the face leaves a trace of what vanishes on it.
            if (!(std::abs(term.value) < traceShare) || support[term.row]) {
                feels[term.row].push_back(term.column);
            }
        }
    }
    // Beyond a kink a term may act that did not at the samples.
    const auto first = static_cast<int>(std::ranges::find(support, true) - support.begin());
    for (int i = first; i < n && equations.hasKinks(); ++i) {
        if (support[i]) {
            feels[i].push_back(first);
            feels[first].push_back(i);
        }
    }
    return stronglyConnectedParts(feels);
}

/// Builds a face, apart from its blocks.
Face faceOn(const Model& model, const Support& support, const std::vector<Support>& all)
{
    Face face;
    for (int i = 0; i < sizeOf(support); ++i) {
        face.roles.push_back(support[i] ? Face::Role::Plain : Face::Role::Zero);
        if (support[i]) {
            face.free.push_back(i);
        } else if (model.variables[i].isNonnegative) {
            face.composition.absent.push_back(i);
        }
    }
    std::vector<const Support*> largestInside;
    for (auto inner = all.rbegin(); inner != all.rend(); ++inner) {
        const auto holdsIt = [&](const Support* larger) { return isInside(*inner, *larger); };
        if (!isInside(*inner, support) || std::ranges::any_of(largestInside, holdsIt)) {
            continue;
        }
        largestInside.push_back(&*inner);
        // If several variables vanish together, one that may be negative may also pass zero alone.
        const auto vanishing = sizeOf(face.free) - std::ranges::count(*inner, true);
        std::vector<int> plain;
        for (int place = 0; place < sizeOf(face.free); ++place) {
            const int i = face.free[place];
            if (!(*inner)[i] && (vanishing == 1 || model.variables[i].isNonnegative)) {
                face.roles[i] = Face::Role::Logarithmic;
            } else if (!(*inner)[i]) {
                plain.push_back(place);
            }
        }
        if (sizeOf(plain) == vanishing) {
            face.openEdges.push_back(std::move(plain));
        }
    }
    return face;
}

/// Whether a variable's rate, with the variable at zero, has terms of one sign only, all over the
/// slice.
bool isPushedFromZero(GainLossBalance& balance, const ParameterSlice& slice, const Vector& scales,
                      const Support& support, int variable)
{
    const std::vector<Parameters> corners = slice.corners();
    int first = 0;
    for (int sample = 0; sample < samplesPerTest; ++sample) {
        Vector state = sampleOn(support, scales, sample);
        state[variable] = 0;
        const int sign = balance.signOfAllTerms(variable, state, corners[sample % corners.size()]);
        first = sample == 0 ? sign : first;
        if (sign == 0 || sign != first) {
            return false;
        }
    }
    return true;
}

void markPushedVariables(const Model& model, GainLossBalance& balance, const ParameterSlice& slice,
                         const Vector& scales, const Support& support,
                         const std::vector<Support>& all, Face& face)
{
    face.isProduced.resize(support.size());
    for (const int i : face.free) {
        if (face.roles[i] != Face::Role::Plain ||
            !isPushedFromZero(balance, slice, scales, support, i)) {
            continue;
        }
        const auto lacksIt = [&](const Support& inner) {
            return !inner[i] && isInside(inner, support);
        };
        face.isProduced[i] = std::ranges::none_of(all, lacksIt);
        // It can vanish only together with others, as the hosts of a disease do with the infected.
        if (!face.isProduced[i] && model.variables[i].isNonnegative) {
            face.roles[i] = Face::Role::Logarithmic;
        }
    }
}

/// Whether some rate has terms of one sign only, as that of a predator without prey has.
bool isBarren(const Model& model, GainLossBalance& balance, const Parameters& at,
              const Vector& scales, const Face& face)
{
    Support support(scales.size());
    std::ranges::for_each(face.free, [&](int i) { support[i] = true; });
    const auto isOneSigned = [&](int variable) {
        return model.variables[variable].isNonnegative &&
               std::ranges::all_of(std::views::iota(0, samplesPerTest), [&](int sample) {
                   return balance.signOfAllTerms(variable, sampleOn(support, scales, sample), at) <
                          0;
               });
    };
    return std::ranges::any_of(face.free, isOneSigned);
}

/// Numbers the faces. The barren ones come last, so that they leave no gaps among the others.
void numberFaces(const Model& model, GainLossBalance& balance, const Parameters& at,
                 const Vector& scales, std::vector<Face>& faces)
{
    std::vector<Face*> order;
    for (Face& face : faces) {
        if (face.free.size() < scales.size()) {
            face.isBarren = isBarren(model, balance, at, scales, face);
            order.push_back(&face);
        }
    }
    std::ranges::sort(order, {}, [](const Face* face) {
        return std::tuple(face->isBarren, face->free.size(), face->free);
    });
    for (int number = 0; Face * face : order) {
        face->composition.face = number++;
    }
}

} // namespace

bool Face::holds(const Vector& state) const
{
    return std::ranges::equal(roles, state,
                              [](Role role, double x) { return role != Role::Zero || x == 0; });
}

const Face& Faces::of(const Vector& state) const
{
    return *std::find_if(all.begin(), all.end() - 1,
                         [&](const Face& face) { return face.holds(state); });
}

Vector genericState(const Vector& scales, int index, double spread)
{
    // A Kronecker sequence: multiples of unrelated irrational numbers fill a cube evenly.
    // The exponent is arbitrary; it only has to make the strides such numbers.
    constexpr double exponent = 0.6180339887;
    Vector state = scales;
    for (int i = 0; i < sizeOf(state); ++i) {
        const double stride = std::pow(2.0 + i, exponent);
        state[i] *= std::exp(spread * ((2 * std::fmod(0.5 + (index * stride), 1.0)) - 1));
    }
    return state;
}

Faces findFaces(SteadyEquations& equations, GainLossBalance& balance, const ParameterSlice& slice)
{
    const Vector& scales = equations.sizes();
    const int n = sizeOf(scales);
    const Parameters at = slice.generic();
    Support founders(n);
    const auto closed = [&](const Support& support) {
        return closure(equations, at, support, founders);
    };
    std::vector<Support> supports;
    std::set<Support> seen;
    const auto add = [&](const Support& support) {
        if (seen.insert(support).second) {
            supports.push_back(support);
        }
    };
    add(closed(Support(n)));
    // If there are too many faces, those with one variable absent still matter most.
    add(Support(n, true));
    for (int i = 0; i < n; ++i) {
        Support without(n, true);
        without[i] = false;
        add(closed(without));
    }
    Faces faces;
    for (std::size_t next = 0; next < supports.size() && faces.isComplete; ++next) {
        for (int i = 0; i < n; ++i) {
            if (Support larger = supports[next]; !larger[i]) {
                larger[i] = true;
                larger = closed(larger);
                founders[i] = founders[i] || (next == 0 && larger == Support(n, true));
                add(larger);
            }
        }
        faces.isComplete = sizeOf(supports) <= mostFaces;
    }
    std::ranges::stable_sort(supports, {},
                             [](const Support& s) { return std::ranges::count(s, true); });
    for (const Support& support : supports) {
        Face face = faceOn(equations.model(), support, supports);
        markPushedVariables(equations.model(), balance, slice, scales, support, supports, face);
        face.blocks = blocksOn(equations, at, support);

        faces.all.push_back(std::move(face));
    }
    numberFaces(equations.model(), balance, at, scales, faces.all);
    return faces;
}

} // namespace lucilia
