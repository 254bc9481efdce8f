#pragma once

// The parts of a report, each of which adds its blocks to the article.

#include "core/analysis/verdict/findings.h"
#include "ui/report/article.h"

namespace lucilia {

/// Formats a fixed text of the report. What stands between two `$` is typeset, and each `@` takes
/// the next formula.
Formula prose(const QString& text, const std::vector<Formula>& formulas = {});
/// A number as mathematics.
Formula valueOf(double value, int digits);
Formula valueOf(Complex value, int digits);
/// λ, unless the model has one of its own.
Formula rootSymbol(const Model& model);
Formula symbolsOf(const Model& model, const std::vector<int>& variables);

/// The digits shown of a switch or an equilibrium, whose error is near 1e-10, and at worst 1e-8.
constexpr int localDigits = 7;
/// The digits shown of a quantity that needs second or third derivatives there.
constexpr int derivedDigits = 5;

/// The word for an equilibrium, or for the cycle that takes its place in a periodic model.
QString stateWord(const Findings& findings);

void addSummary(Article& article, const Findings& findings);
void addModel(Article& article, const Findings& findings);
void addEquilibria(Article& article, const Findings& findings);
void addReproduction(Article& article, const Findings& findings);
void addCharacteristicEquations(Article& article, const Findings& findings);
void addSwitches(Article& article, const Findings& findings);
void addHopfNumbers(Article& article, const Findings& findings);
void addSensitivities(Article& article, const Findings& findings);
void addFit(Article& article, const Findings& findings);

/// The fitted values, and whether they decide the stability.
Formula fitSummary(const Findings& findings);
/// Which number is R₀, what it does not rule out, and how the text's own compares.
Formula remarksOn(const Reproduction& found);
/// What the numbers of a Hopf point mean.
Formula meaningOf(const HopfNumbers& hopf, const Formula& parameter);

/// The whole report. Its figures take most of the time.
Article articleOf(const Findings& findings, const Study& study, bool withFigures, int threads,
                  const Progress& progress);

} // namespace lucilia
