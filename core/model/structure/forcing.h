#pragma once

#include "core/model/model.h"

namespace lucilia {

/// The forcing's period, as a multiple of an expression in the parameters.
struct Forcing {
    NodeId season = 0;
    double multiple = 1;

    double periodAt(const Model& model, const Parameters& at) const;
};

/// The candidates for a model's period, for `Model::seasons`.
std::vector<NodeId> seasonsIn(Model& model);

/// The stated period, or else the least that the equations and the events have at each of these
/// sets of values. None if they have none.
std::optional<Forcing> forcingOf(const Model& model, const std::vector<Parameters>& sets);
/// The value of the forcing's period; none if there is none, or nothing depends on the time.
std::optional<double> forcingPeriod(const Model& model, const Parameters& at);

/// How many seasons a run takes to repeat, if a variable has this period. None if it is not locked
/// to them.
std::optional<int> seasonsOf(double period, double season);
/// Whether the model is periodic, and a run with this period repeats after one season.
bool isInStep(const Model& model, const Parameters& at, double period);

/// Throws InputError if the equations or the events do not repeat after the stated period.
void checkStatedPeriod(const Model& model, const Parameters& at);

} // namespace lucilia
