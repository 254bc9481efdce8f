#pragma once

#include "core/analysis/context.h"
#include "core/study/saved_options.h"
#include "ui/plot/figure.h"

namespace lucilia {

/// Something that a panel lets the user choose.
struct Option {
    enum class Type : std::uint8_t { Choice, Flag, Number, Text };

    QString key;
    QString label;
    Type type = Type::Text;
    /// For a choice: each value with its label. The first is the usual one.
    std::vector<std::pair<QString, QString>> choices = {};
    QString hint = {};
};

/// These make the control for a key, according to its type.
Option optionFor(FlagKey key, const QString& label);
Option optionFor(TextKey key, const QString& label, const QString& hint = {});
Option optionFor(ParameterKey key, const QString& label, const Model& model, const QString& usual);
Option optionFor(VariableKey key, const QString& label, const Model& model);

template <typename Number>
Option optionFor(NumberKey<Number> key, const QString& label, const QString& hint = {})
{
    return {key.name, label, Option::Type::Number, {}, hint};
}

template <typename Enum, std::size_t Count>
Option optionFor(ChoiceKey<Enum, Count> key, const QString& label,
                 const std::array<const char*, Count>& labels)
{
    Option option{key.name, label, Option::Type::Choice};
    for (std::size_t i = 0; i < Count; ++i) {
        option.choices.emplace_back(key.values[i], labels[i]);
    }
    return option;
}

/// All that a figure is computed from.
struct PanelRequest {
    Setup setup;
    QJsonObject options;
    Progress progress = {};
    /// Receives a coarse figure while the work goes on.
    std::function<void(Figure)> publish = {};
    /// These three are as in `Context`.
    std::optional<int> width = {};
    int threads = 0;
    std::function<void(const Notes&)> note = [](const Notes&) {};

    /// Whether a quick figure will do; see `PanelKind::hasSecondLook`.
    bool isFirstLook = false;

    const AnnotatedModel& model() const { return *setup.model; }
    SavedOptions saved() const { return SavedOptions(options, setup); }
    Context context() const { return {setup, progress, width, threads, note}; }

    /// A receiver of partial results, which draws and publishes them; empty if nobody waits for
    /// them.
    template <typename Partial, typename Draw>
    std::function<void(const Partial&)> publisher(const Draw& draw) const
    {
        if (!publish) {
            return {};
        }
        return [this, draw](const Partial& partial) { publish(draw(partial)); };
    }
    /// Applies the panel's own values, and returns them for a title.
    Formula takeOwnValues();
};

/// A kind of panel is a function from a request to a figure, which runs on a worker thread.
struct PanelKind {
    QString id;
    QString name;
    QString help;
    std::function<Figure(const PanelRequest&)> compute;
    std::function<std::vector<Option>(const PanelRequest&)> options = [](const PanelRequest&) {
        return std::vector<Option>();
    };
    /// The parameters that the figure has for its axes, so that their values do not matter.
    std::function<std::vector<int>(const PanelRequest&)> axes = {};
    /// Whether zooming an axis changes what is computed, and not only what is seen.
    bool computesOverX = true;
    bool computesOverY = false;
    /// Whether it shows runs, so that the study's longest step is among its options.
    bool simulates = false;
    /// Whether a quick figure comes first, and the whole one when the window has time.
    std::function<bool(const PanelRequest&)> hasSecondLook = {};
    /// The option that leaves out what takes long, for a quick look.
    std::optional<FlagKey> quickOption = {};
    /// Whether the figure depends on the study's data, and on its fit.
    bool showsData = false;
    bool showsFit = false;
};

/// The result of `kind.axes`; empty if the options cannot be read, which the figure will report.
std::set<int> axesOf(const PanelKind& kind, const PanelRequest& request);

Option parameterOption(const PanelRequest& request);

std::vector<int> variedAxis(const PanelRequest& request);

/// The label of an axis that these variables share.
Formula sharedLabelOf(const std::vector<Formula>& symbols);
/// A figure along one parameter: its axis, and a handle that moves the parameter.
Figure figureAlong(const PanelRequest& request, const QString& title);

} // namespace lucilia
