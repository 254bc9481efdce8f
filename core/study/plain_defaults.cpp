#include "core/study/plain_defaults.h"

#include "core/simulation/run_length.h"
#include "core/study/format/study_file.h"
#include "core/study/histories.h"
#include "core/study/option_keys.h"
#include "core/text/qt_text.h"

namespace lucilia {

void makePlain(Study& study)
{
    const std::shared_ptr<const AnnotatedModel> model = setupOf(study).model;
    for (const Variable& variable : model->variables) {
        if (variable.isOpen()) {
            study.populations[variable.name] = false;
        }
        // The inferred history of a fraction is below 1, so write out the plain history of 1.
        if (variable.assumedHistory != 1) {
            std::string& list = study.histories[variable.name];
            list = '1' + list;
        }
    }
    for (const Parameter& parameter : model->parameters) {
        if (!parameter.hasRange && !parameter.blank) {
            study.ranges.try_emplace(parameter.name, parameter.range);
        }
    }
    if (study.focus.empty() && model->usualFocus() >= 0) {
        study.focus = model->parameters[model->usualFocus()].name;
    }
    if (study.panels) {
        const Setup setup = setupOf(study, model);
        for (PanelState& panel : *study.panels) {
            panel.options = plainOptions(panel.kind, panel.options, setup);
        }
    }
}

QJsonObject plainOptions(const QString& kind, QJsonObject options, const Setup& setup)
{
    const AnnotatedModel& model = *setup.model;
    const auto fill = [&](const char* key, const QJsonValue& value) {
        if (!options.contains(key)) {
            options[key] = value;
        }
    };
    // A model's `until` line holds anyway. Data and an orbit bring their own lengths.
    const double duration = model.duration || setup.data || options.contains(key::period.name) ||
                                    !model.blanks().empty()
                                ? 0
                                : usualDuration(model, setup.values);
    fill(key::withoutKey.name, true);
    if (kind == "series") {
        fill(key::stacking.name, key::stacking.nameOf(Stacking::Together));
        if (duration > 0) {
            fill(key::x.name, toJson(Range{0, duration}));
        }
    } else if (kind == "phase" && duration > 0 && !options[key::stroboscopic.name].toBool()) {
        fill(key::until.name, 2 * duration);
    } else if (kind == "diagram") {
        fill(key::variable.name, toQt(model.variables[0].name));
    } else if (kind == "chart") {
        fill(key::linear.name, true);
        fill(key::detail.name, true);
    }
    if ((kind == "chart" || kind == "map") && !options.contains(key::chart.name) &&
        model.parameters.size() > 1) {
        fill(key::xParameter.name, toQt(model.parameters[setup.focus].name));
        const bool isFirstTaken =
            options.value(key::xParameter.name) == toQt(model.parameters[0].name);
        fill(key::yParameter.name, toQt(model.parameters[isFirstTaken ? 1 : 0].name));
    }
    return options;
}

} // namespace lucilia
