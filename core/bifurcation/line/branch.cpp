#include "core/bifurcation/line/branch.h"

#include "core/base/number_text.h"
#include "core/continuation/tolerances.h"

namespace lucilia {

FollowedBranch::FollowedBranch(SteadyProblem& problem, const ParameterSlice& line,
                               const Range& range, const SteadyState& seed)
    : m_problem(problem)
    , m_name(line.name())
    , m_range(range)
    , m_seed(seed)
    , m_states(problem, *seed.face, line, seed.state)
    , m_options{.firstParameter = m_states.stateUnknowns()}
{
}

bool FollowedBranch::follow(double fraction, const Progress& progress)
{
    const std::optional<Vector> y = m_states.unknownsOf(m_seed.state, {fraction});
    const auto start =
        y ? m_states.correct(*y, unitVector(sizeOf(*y), sizeOf(*y) - 1)) : std::nullopt;
    if (start) {
        m_path = followPath(
            m_states, *start, m_options, [&](const Vector& at) { return m_states.margin(at); },
            progress);
    }
    return sizeOf(m_path.points) > 1;
}

bool FollowedBranch::holds(const SteadyState& equilibrium, double fraction) const
{
    const std::optional<Vector> y = equilibrium.face == m_seed.face
                                        ? m_states.unknownsOf(equilibrium.state, {fraction})
                                        : std::nullopt;
    return y && m_path.passesThrough(*y);
}

/// With s the length along the branch and p the parameter, a real root crosses at a fold if dp/ds
/// vanishes there, and otherwise at a branch point. The crossing speed is Re(dλ/ds) / (dp/ds).
Bifurcation FollowedBranch::switchAt(const PathStability& stability,
                                     const PathStability::Event& event)
{
    Crossing crossing = event.crossing;
    // In smooth equations only a real root changes the count by one, even where it is degenerate.
    // At the very end of a range it may be the equations that change, as at a rate of zero.
    const bool isAtEnd =
        std::min(crossing.position, m_path.positions.back() - crossing.position) < roundingError;
    if (!crossing.root && !isAtEnd && std::min(crossing.before, crossing.after) >= 0 &&
        (crossing.after - crossing.before) % 2 != 0 && !m_problem.equations.hasKinks()) {
        crossing.root = 0;
    }
    const auto after = std::clamp<std::ptrdiff_t>(
        std::ranges::upper_bound(m_path.positions, crossing.position) - m_path.positions.begin(), 1,
        std::ssize(m_path.points) - 1);
    const CurvePoint& a = m_path.points[after - 1];
    const CurvePoint& b = m_path.points[after];
    const CurvePoint point = m_path.at(m_states, crossing.position).value_or(a);
    Bifurcation found{vertexAt(point.at, {.composition = m_seed.face->composition})};
    found.origin = {static_cast<int>(m_seed.face - m_problem.faces.all.data()),
                    event.block,
                    found.state,
                    {},
                    crossing.root && !crossing.isFading};
    found.otherUnstable = std::max(0, stability.localStabilityAt(crossing.position).unstableRoots -
                                          std::max(0, crossing.after - crossing.before));
    if (!found.origin.isRoot) {
        found.origin.isUnexplained =
            !crossing.isFading && !isAtEnd && std::min(crossing.before, crossing.after) >= 0;
        return found;
    }
    found.omega = crossing.root->imag();
    found.multiplicity = crossing.multiplicity;
    // Where two branches cross, the tangent is lost in rounding, but its neighbours' are not.
    const double speedA = a.tangent.back();
    const double speedB = b.tangent.back();
    // At a fold, dp/ds is zero but for the error of its place, and so is a small share of the
    // greater speed beside it. If dp/ds keeps its sign, it must also be below a smaller share of
    // the lesser speed.
    constexpr double foldShare = 1e-3;
    constexpr double foldShareWithoutTurn = 1e-5;
    const bool turns = speedA * speedB < 0 ||
                       std::abs(point.tangent.back()) <
                           foldShareWithoutTurn * std::min(std::abs(speedA), std::abs(speedB));
    const bool isInside = m_seed.face->isFreeBlock(event.block);
    if (found.omega == 0 && isInside && turns &&
        std::abs(point.tangent.back()) < foldShare * std::max(std::abs(speedA), std::abs(speedB))) {
        found.type = Bifurcation::Type::Fold;
        return found;
    }
    const double speed =
        found.omega == 0 && isInside ? (speedA + speedB) / 2 : point.tangent.back();
    found.direction = (crossing.after > crossing.before) == (speed > 0) ? 1 : -1;
    found.velocity =
        crossing.velocity / (point.tangent.back() * m_range.derivativeAt(point.at.back()));
    if (found.omega == 0) {
        found.type = Bifurcation::Type::BranchPoint;
        for (const int unknown : m_states.edgeMet(a.at, b.at)) {
            found.state[m_seed.face->free[unknown]] = 0;
        }
    } else if (!m_problem.isAbsent(*m_seed.face, event.block)) {
        found.type = Bifurcation::Type::Hopf;
    }
    return found;
}

std::optional<Bifurcation> FollowedBranch::switchAtEnd(int end)
{
    const CurveEnd kind = m_path.ends[end];
    if (kind == CurveEnd::Edge || kind == CurveEnd::Closed) {
        return std::nullopt;
    }
    const CurvePoint& point = m_path.tip(end);
    const Vector outward = scaled(point.tangent, end == 0 ? -1 : 1);
    const Face& face = *m_seed.face;
    Bifurcation found{vertexAt(point.at, {.composition = m_seed.face->composition})};
    found.origin = {static_cast<int>(&face - m_problem.faces.all.data()), 0, found.state};
    // A variable that ended the path by turning negative is zero there.
    int leading = -1;
    for (int i = 0; i < m_states.stateUnknowns(); ++i) {
        const bool isLeading =
            kind == CurveEnd::Refused
                ? face.roles[face.free[i]] == Face::Role::Plain &&
                      std::abs(point.at[i]) < solutionError
                : leading < 0 || std::abs(outward[i]) > std::abs(outward[leading]);
        leading = isLeading ? i : leading;
    }
    if (leading < 0 || isAbandoned(kind)) {
        return found;
    }
    found.origin.limitingVariable = face.free[leading];
    if (kind != CurveEnd::Stall || outward[leading] > 0 ||
        face.roles[face.free[leading]] != Face::Role::Logarithmic) {
        return found;
    }
    // The branch meets a smaller face. At 1e-30 of its size it has met it to all digits.
    constexpr double depth = -69 * EquilibriumCurve::perEFold;
    // Those that vanish with the leading variable do so as powers of it. The ratio of the tangents
    // gives the exponent, which is rounded to twelfths: they hold halves, thirds and quarters.
    constexpr double exponentDenominator = 12;
    // A variable with a smaller exponent tends to a limit that is not zero.
    constexpr double leastExponent = 1e-3;
    // One that keeps less than this share of its size on the way down vanishes there too.
    constexpr double vanishedShare = 1e-3;
    Vector guess = point.at;
    for (int i = 0; i < m_states.stateUnknowns(); ++i) {
        if (face.roles[face.free[i]] == Face::Role::Logarithmic &&
            outward[i] < leastExponent * outward[leading]) {
            guess[i] += depth * std::round(exponentDenominator * outward[i] / outward[leading]) /
                        exponentDenominator;
        }
    }
    const Vector limit =
        m_states.correct(guess, unitVector(sizeOf(guess), leading)).value_or(point).at;
    found.type = Bifurcation::Type::BranchPoint;
    found.value = valueOf(limit);
    found.origin.state = m_states.stateOf(limit);
    for (const int variable : face.free) {
        const double size = found.origin.state[variable];
        found.state[variable] =
            std::abs(size) < vanishedShare * std::abs(found.state[variable]) ? 0 : size;
    }
    found.state[face.free[leading]] = 0;
    return found;
}

Branch FollowedBranch::outline(const PathStability& stability)
{
    // The path is straight in logarithms, but a plot of it is not. A piece of this length changes a
    // variable by 8%.
    constexpr double longestPiece = 0.008;
    // Trades the smoothness of the longest steps against the number of vertices.
    constexpr int mostPieces = 8;
    Vector positions = m_path.positions;
    for (const PathStability::Event& event : stability.events()) {
        positions.push_back(event.crossing.position);
    }
    std::ranges::sort(positions);
    Branch branch;
    std::optional<CurvePoint> last;
    double lastPosition = 0;
    for (const double position : positions) {
        const std::optional<CurvePoint> point = m_path.at(m_states, position);
        if (!point || (last && position == lastPosition)) {
            continue;
        }
        if (last) {
            const LocalStability local = branch.back().local =
                stability.localStabilityAt((lastPosition + position) / 2);
            const int pieces = std::clamp(
                static_cast<int>((position - lastPosition) / longestPiece), 1, mostPieces);
            for (int piece = 1; piece < pieces; ++piece) {
                Vector y = interpolate(*last, *point, static_cast<double>(piece) / pieces);
                y.back() = std::clamp(y.back(), std::min(last->at.back(), point->at.back()),
                                      std::max(last->at.back(), point->at.back()));
                branch.push_back(vertexAt(y, local));
            }
        }
        branch.push_back(
            vertexAt(point->at, branch.empty() ? LocalStability() : branch.back().local));
        last = point;
        lastPosition = position;
    }
    return branch;
}

bool FollowedBranch::escapes(int end) const
{
    // A state so many times its natural size has stalled at infinity, and not at a smaller face.
    constexpr double farBeyond = 1e6;
    const Vector state = m_states.stateOf(m_path.tip(end).at);
    return m_path.ends[end] == CurveEnd::Stall &&
           maxNorm(quotients(state, m_problem.equations.sizes())) > farBeyond;
}

void FollowedBranch::analyse(int mostUnstable, Switches& result, const Progress& progress)
{
    // Next to a branch point one root is nearly zero, like the parameter's speed, and rounding
    // would give it either sign. This share of the usual speed is far above a count's margin.
    constexpr double besideBranchPoint = 1e-7;
    // With a conserved total, or on the way to infinity, that begins sooner.
    const double share = m_problem.conservation.count() > 0 || escapes(0) || escapes(1)
                             ? nearlyStalledShare
                             : besideBranchPoint;
    const Vector stations = regularPositions(m_path, Continuation(m_states, m_options), share);
    const PathStability stability(m_problem, m_states, m_states, m_path, stations, mostUnstable, {},
                                  progress);
    const auto add = [&](const Bifurcation& found) {
        (found.type == Bifurcation::Type::Other ? result.others : result.points).push_back(found);
    };
    for (const PathStability::Event& event : stability.events()) {
        add(switchAt(stability, event));
    }
    for (const auto& [position, gap] : stability.nearMisses()) {
        if (const std::optional<CurvePoint> point = m_path.at(m_states, position)) {
            result.nearMisses.emplace_back(valueOf(point->at), gap);
        }
    }
    Branch& branch = result.branches.emplace_back(outline(stability));
    for (int end = 0; end < 2; ++end) {
        if (const std::optional<Bifurcation> found = switchAtEnd(end)) {
            add(*found);
            BranchVertex& tip = end == 0 ? branch.front() : branch.back();
            tip = {{found->state, tip.local}, found->value};
            if (isAbandoned(m_path.ends[end]) &&
                distanceFromEdge(m_range.fractionOf(found->value)) > edgeZone) {
                result.notes.add({Note::Kind::Doubt, "an equilibrium could not be followed further",
                                  placeAt(m_name, found->value)});
            }
        }
    }
}

} // namespace lucilia
