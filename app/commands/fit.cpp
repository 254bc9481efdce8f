#include "core/output/results/fit.h"
#include "app/flags/data_flags.h"
#include "app/report.h"
#include "core/analysis/data/comparison.h"
#include "core/analysis/inference.h"
#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/import/table/series.h"
#include "core/study/format/study_file.h"
#include "core/study/study_fit.h"

namespace lucilia {
namespace {

std::optional<FitScale> scaleOf(const Request& request)
{
    const std::optional<std::string> text = request.text("scale");
    const auto* const found = std::ranges::find(fitScaleNames, toQt(text.value_or("")).toLower());
    if (text && found == fitScaleNames.end()) {
        throw InputError("--scale: " + inQuotes(*text) + " is none of plain, sqrt, log");
    }
    return text ? std::optional(static_cast<FitScale>(found - fitScaleNames.begin()))
                : std::nullopt;
}

void readFree(const Request& request, Study& study, FitOptions& options)
{
    const Model& model = request.model();
    const std::vector<std::string> histories =
        freeableHistories(setupOf(study, request.setup().model));
    if (request.has("free")) {
        study.free.clear();
    }
    for (const Request::Interval& given : request.intervals("free")) {
        const auto variable =
            std::ranges::find(model.variables, canonicalName(given.name),
                              [](const Variable& each) { return canonicalName(each.name); });
        const bool isHistory = variable != model.variables.end();
        if (isHistory && std::ranges::count(histories, variable->name) == 0) {
            throw InputError("--free: the history of " + given.name + " is no plain number", {},
                             "Free the parameters in it instead.");
        }
        const std::string name = isHistory ? variable->name : Request::reading("free", [&] {
            return model.parameters[model.parameterIndex(given.name)].name;
        });
        study.free.insert(name);
        if (given.range) {
            (isHistory ? options.historyRanges : study.ranges)[name] = *given.range;
        }
        if (given.range && !isHistory) {
            study.values[name] = std::clamp(request.setup().values[model.parameterIndex(name)],
                                            given.range->min, given.range->max);
        }
    }
    if (study.free.empty()) {
        throw InputError("no parameter is free", {}, "Name some with --free NAME,NAME.");
    }
}

/// The setup, with the window's inferred ranges if a free parameter has no range of its own.
Setup withRanges(const Request& request, const Study& study, Notes& notes)
{
    const Setup plain =
        setupOf(study, study.hasModelOf(request.study()) ? request.setup().model : nullptr,
                request.setup().inference);
    std::vector<int> open;
    for (int i = 0; const Parameter& each : plain.model->parameters) {
        if (study.free.contains(each.name) && rangeBasisOf(study, each) == RangeBasis::Guessed) {
            open.push_back(i);
        }
        ++i;
    }
    Setup setup =
        open.empty() ? plain : withInference(study, plain, request.threads(), request.progress());
    for (const int i : open) {
        notes.add({Note::Kind::Assumption, "the text gives " + plain.model->parameters[i].name +
                                               " no range, so it is first sought from " +
                                               numberText(setup.ranges[i].min) + " to " +
                                               numberText(setup.ranges[i].max)});
    }
    return setup;
}

Report run(const Request& request)
{
    const QString out = request.path("out");
    if (request.has("out") && !out.endsWith(".lucilia", Qt::CaseInsensitive)) {
        throw InputError("--out: a study's name must end in .lucilia");
    }
    const Writer writer = request.writer();
    if (request.has("out")) {
        writer.check(out);
    }
    Notes notes;
    Study study = request.study();
    const FitScale savedScale = study.data ? study.data->scale : FitScale::Plain;
    DataSet& data = study.data.emplace(dataOf(request, notes));
    data.scale = scaleOf(request).value_or(savedScale);
    FitOptions options{
        static_cast<unsigned>(request.whole("seed", key::seed.least, key::seed.most).value_or(1))};
    options.leavesRanges = request.has("beyond-ranges");
    readFree(request, study, options);
    if (request.has("data-as-history") && !std::exchange(data.isHistory, true) &&
        !request.has("start")) {
        Notes again;
        data.start =
            startAfterHistory(study.data.value(), study.free, withRanges(request, study, again));
        notes.add({Note::Kind::Assumption, "the points up to " + data.timeName + " = " +
                                               numberText(data.start) +
                                               " are the history, and t = 0 is there"});
    }
    const QString start = toQt(request.text("start").value_or(""));
    data.start = kindOf(start) == CellKind::Date
                     ? Request::reading("start", [&] { return timeOfDate(data, start); })
                     : request.number("start", -1e100, 1e100).value_or(data.start);
    const Setup setup = withRanges(request, study, notes);
    const Fit fit =
        fitOf({.setup = setup, .progress = request.progress(), .threads = request.threads()}, study,
              options);
    takeFit(study, setup, fit);
    Report report = reportOf(request, setupOf(study), fit);
    report.notes = notes;
    report.notes.add(fit.notes);
    if (request.has("out")) {
        writer.write(out, toJson(study));
    }
    return report;
}

} // namespace

Command fitCommand()
{
    std::vector<Flag> flags = dataFlags();
    flags.insert(
        flags.end(),
        {{"free", "NAME,NAME=FROM:TO",
          "The parameters to fit, within their ranges; a variable frees its constant history",
          Flag::Repeated},
         {"beyond-ranges", "", "Leave the ranges too, if that fits better"},
         {"scale", "plain|sqrt|log", "What is taken of data and model before they are compared"},
         {"start", "TIME", "The data's time or date at t = 0 (default: its first)"},
         {"data-as-history", "", "Take the points up to t = 0 for the history"},
         {"seed", "N", "Of the search (default 1)"},
         {"out", "STUDY", "Save the model, the data and the fit as a study"}});
    return {.name = "fit",
            .help = "Fit parameters to data by least squares, with their errors and intervals",
            .flags = flags,
            .run = run};
}

} // namespace lucilia
