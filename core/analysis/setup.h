#pragma once

#include "core/analysis/data/data_set.h"

#include <memory>

namespace lucilia {

/// What a model's switches say about its parameters. It takes too long to be found at every change.
struct Inference {
    std::vector<Range> ranges;
    /// The parameters in the order in which they matter: the delays, and then by how far each moves
    /// the first one's switch.
    std::vector<int> ranking;
    int focus = 0; ///< the first in the ranking along which there is a switch
};

/// A model with its values and data, ready to compute with. It is cheap to copy, and safe to hand
/// to another thread.
struct Setup {
    std::shared_ptr<const AnnotatedModel> model;
    Parameters values;
    std::vector<Range> ranges;
    int focus = -1; ///< -1 if the model has no parameters

    std::shared_ptr<const Inference> inference = {};

    std::optional<DataSet> data = {};
    std::optional<Fit> fit = {};
    /// For each parameter, whether the text or the user has given its range.
    std::vector<bool> isRangeGiven = {};

    /// Whether its ranges or its first chart are still to be inferred.
    bool awaitsInference() const;
    /// A parameter's range until the user changes it.
    Range usualRange(int parameter) const;
    /// The parameter that makes a chart with this one.
    int partnerOf(int parameter) const;
};

} // namespace lucilia
