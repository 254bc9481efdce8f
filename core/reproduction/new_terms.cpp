#include "core/reproduction/new_terms.h"

#include "core/numerics/geometry/digraph.h"

namespace lucilia {
namespace {

using Entry = LinearisedTerms::Entry;

/// Whether a gain depends on a resident. With `amongInvaders`, whether the rate that it belongs to
/// has a product of two invaders instead, as y(1 − x) has where the susceptibles are left out.
bool needsOthers(LinearisedTerms& linear, const Entry& gain, const std::vector<int>& invaders,
                 const Vector& state, Kept kept, bool amongInvaders)
{
    const int source = invaders[gain.column];
    std::vector<NodeId> nodes = {gain.node};
    for (const Entry& entry : linear.entriesOf(source, kept)) {
        if (amongInvaders && entry.row == invaders[gain.row]) {
            nodes.push_back(entry.node);
        }
    }
    const std::vector<NodeId> read = linear.graph().ancestry(nodes);
    for (int i = 0; i < sizeOf(state); ++i) {
        if ((amongInvaders ? i == invaders[gain.row] : state[i] != 0) &&
            std::ranges::binary_search(read, linear.model().stateInputs[i])) {
            return true;
        }
    }
    return false;
}

} // namespace

void chooseNewTerms(LinearisedTerms& linear, std::vector<Entry>& entries,
                    const std::vector<int>& invaders, const Vector& state, Kept kept)
{
    const std::vector<LinearisedTerms::Term>& terms = linear.terms(kept);
    const auto markNew = [&](int term) {
        for (Entry& entry : entries) {
            entry.isNew = entry.isNew || (entry.term == term && entry.value > 0);
        }
    };
    std::map<int, std::vector<NodeId>> factors;
    for (const Entry& entry : entries) {
        factors[entry.term] =
            substitute(linear.graph(), terms[entry.term].summand.factors, linear.atRest());
        std::ranges::sort(factors[entry.term]);
    }
    const auto isMemory = [&](int place) {
        return linear.model().variables[invaders[place]].isMemory;
    };
    const auto isTransfer = [&](const Entry& gain) {
        return isMemory(gain.row) || std::ranges::any_of(entries, [&](const Entry& loss) {
                   std::vector<NodeId> lost = factors[loss.term];
                   // What comes out of a memory repeats the loss that went into it.
                   const bool isRemembered =
                       isMemory(gain.column) && loss.column == gain.row &&
                       std::erase(lost, linear.model().stateInputs[invaders[gain.row]]) > 0 &&
                       !lost.empty();
                   return loss.value < 0 && loss.row == loss.column &&
                          (loss.column == gain.column || isRemembered) &&
                          (gain.row != gain.column || (gain.isDelayed && lost.size() > 1)) &&
                          std::ranges::includes(factors[gain.term], lost);
               });
    };
    std::vector<const Entry*> gains;
    for (const Entry& entry : entries) {
        if (entry.value > 0 &&
            (needsOthers(linear, entry, invaders, state, kept, false) ||
             (!isTransfer(entry) && (entry.row == entry.column ||
                                     needsOthers(linear, entry, invaders, state, kept, true))))) {
            markNew(entry.term);
        } else if (entry.value > 0) {
            gains.push_back(&entry);
        }
    }
    // Births are likelier to be crowded, or to come late, than moves between stages are.
    std::ranges::stable_sort(gains, {}, [&](const Entry* gain) {
        return std::tuple(isTransfer(*gain), isMemory(gain->row),
                          !linear.graph().dependsOn(gain->node, OnState), !gain->isDelayed);
    });
    for (const Entry* gain : gains) {
        if (isTransfer(*gain) && std::ranges::any_of(entries, &Entry::isNew)) {
            break;
        }
        Digraph feeds(invaders.size());
        for (const Entry* other : gains) {
            if (!other->isNew) {
                feeds[other->column].push_back(other->row);
            }
        }
        if (reachedFrom(feeds, {gain->row})[gain->column]) {
            markNew(gain->term);
        }
    }
    // As after a fixed infectious period, new ones may be taken away again with a delay.
    for (Entry& loss : entries) {
        loss.isNew = loss.isNew ||
                     (loss.value < 0 && loss.isDelayed &&
                      std::ranges::any_of(
                          entries,
                          [&](const Entry& gain) {
                              return gain.isNew && gain.value > -loss.value &&
                                     gain.row == loss.row && gain.column == loss.column &&
                                     factors[gain.term].size() > 1 &&
                                     std::ranges::includes(factors[loss.term], factors[gain.term]);
                          }));
    }
}

} // namespace lucilia
