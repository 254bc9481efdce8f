#include "ui/panels/figure_of.h"

#include "core/study/format/study_file.h"
#include "ui/panels/appearance.h"

#include <QJsonArray>
#include <mutex>

namespace lucilia {
namespace {

/// Names a set by the values in which it differs from any other.
Formula nameOfSet(const Model& model, const std::vector<Parameters>& sets, const Parameters& set)
{
    Formula name;
    for (int i = 0; i < sizeOf(set); ++i) {
        if (std::ranges::any_of(sets,
                                [&](const Parameters& other) { return other[i] != set[i]; })) {
            addToList(name, parameterSymbol(model, i) + words(" = ") + numberFormula(set[i], 5));
        }
    }
    return name;
}

/// Collects the lines of `stack` that correspond to `plot`. At other parameter values, the
/// variables may be grouped into plots differently.
Plot linesLike(const Plot& plot, const std::vector<Plot>& stack)
{
    Plot found;
    for (const Plot& each : stack) {
        std::ranges::copy_if(each.lines, std::back_inserter(found.lines), [&](const Line& line) {
            return std::ranges::any_of(plot.lines, [&](const Line& own) {
                return plainText(own.symbol) == plainText(line.symbol);
            });
        });
    }
    return found;
}

void addCompared(const Plot& set, Ink ink, const Formula& name, Plot& plot)
{
    for (Line line : set.lines) {
        if (line.isMain) {
            // Colour tells the sets apart here, so a chart's folds and branch points are dotted.
            const bool isReal = !set.areas.empty() && line.stroke.ink == Ink::Text;
            line.stroke = {ink, line.stroke.width,
                           isReal ? Stroke::Dash::Dotted : line.stroke.dash};
            line.name = name;
            line.showsMeaning = false;
            plot.lines.push_back(std::move(line));
        }
    }
    for (const Cloud& cloud : set.clouds) {
        if (!cloud.isData) {
            plot.clouds.push_back({cloud.points, ink, cloud.columns, name});
        }
    }
    for (const Marks& marks :
         std::ranges::any_of(set.lines, &Line::isMain) ? std::vector<Marks>() : set.marks) {
        plot.marks.push_back(
            {.points = marks.points, .ink = ink, .shape = marks.shape, .name = name, .z = marks.z});
    }
}

Figure compared(const PanelKind& kind, const PanelRequest& request,
                const std::vector<Parameters>& others)
{
    std::vector<Parameters> sets;
    const std::set<int> axes = axesOf(kind, request);
    const auto add = [&](Parameters set) {
        std::ranges::for_each(axes, [&](int axis) { set[axis] = request.setup.values[axis]; });
        if (std::ranges::find(sets, set) == sets.end()) {
            sets.push_back(set);
        }
    };
    std::ranges::for_each(others, add);
    add(request.setup.values);

    PanelRequest each = request;
    each.publish = {};
    each.options[key::linear.name] = true;
    // Stack the variables, since colour stands for the sets, and all need the same axes.
    if (request.saved()[key::stacking] == Stacking::Automatic) {
        each.options[key::stacking.name] = key::stacking.nameOf(Stacking::Stacked);
    }
    Figure figure = kind.compute(each);
    if (figure.plots.empty() || sets.size() == 1) {
        return figure;
    }
    // Compare every plot of a stack, but only the first of any other figure.
    const std::vector<Plot> own = figure.plots;
    const std::size_t count = figure.isStack ? own.size() : 1;
    for (Plot& plot : std::span(figure.plots).first(count)) {
        // The data is the same for all.
        plot = {.y = plot.y, .height = plot.height, .clouds = plot.clouds, .marks = plot.marks};
        std::erase_if(plot.clouds, [](const Cloud& cloud) { return !cloud.isData; });
        std::erase_if(plot.marks,
                      [](const Marks& marks) { return marks.shape != Marks::Shape::Datum; });
    }
    figure.numbers.reset();
    figure.outline.reset();
    if (kind.computesOverX && !figure.x.fits) {
        each.options[key::x.name] = toJson(figure.x.range);
    }
    if (figure.picker && each.options[figure.picker->key].isUndefined()) {
        each.options[figure.picker->key] = figure.picker->value;
    }
    for (int i = 0; i < sizeOf(sets); ++i) {
        each.setup.values = sets[i];
        each.progress = request.progress.renewed();
        const std::vector<Plot> plots =
            sets[i] == request.setup.values ? own : kind.compute(each).plots;
        for (std::size_t j = 0; j < count && !plots.empty(); ++j) {
            addCompared(figure.isStack ? linesLike(own[j], plots) : plots[0], seriesInk(i),
                        nameOfSet(request.model(), sets, sets[i]), figure.plots[j]);
        }
    }
    // The legend shows the first line of each name.
    std::ranges::stable_sort(figure.plots[0].lines, {},
                             [](const Line& line) { return line.stroke.dash; });
    return figure;
}

/// A hash of the data and the fit, as far as this kind of panel shows them.
QString digestOf(const PanelKind& kind, const Setup& setup)
{
    std::size_t digest = 0;
    const auto add = [&](const auto& numbers) {
        digest = qHashBits(numbers.data(), numbers.size() * sizeof(double), digest);
    };
    if (const std::optional<DataSet>& data = setup.data; data && kind.showsData) {
        digest = qHashMulti(1, toQt(data->timeName), data->start, data->isHistory,
                            static_cast<int>(data->scale));
        for (const DataSeries& series : data->series) {
            digest = qHashMulti(digest, toQt(series.heading), toQt(series.observable));
            add(series.times.all());
            add(series.values.all());
        }
    }
    if (setup.fit && kind.showsFit) {
        std::ranges::for_each(setup.fit->parameters, add, &FittedParameter::draws);
    }
    return QString::number(digest);
}

} // namespace

Figure figureOf(const PanelKind& kind, const PanelRequest& request)
{
    Notes notes = request.model().notes;
    std::mutex noting;
    const auto noted = [&](Figure figure) {
        const std::scoped_lock lock(noting);
        figure.notes = notes;

        return figure;
    };
    PanelRequest own = request;
    own.progress = request.progress.renewed();
    own.note = [&](const Notes& more) {
        const std::scoped_lock lock(noting);
        notes.add(more);
    };
    if (request.publish) {
        own.publish = [&](Figure coarse) { request.publish(noted(std::move(coarse))); };
    }
    const auto refused = [&](const std::exception& error) {
        const QString message = capitalised(QString::fromUtf8(error.what()));
        return noted(
            {.title = words(kind.name),
             .message = message + (message.endsWith('.') || message.endsWith('?') ? "" : ".")});
    };
    try {
        own.model().requireValues();
        const Formula values = own.takeOwnValues();
        const std::vector<Parameters> others = own.saved().comparedValues();
        Figure figure = others.empty() ? kind.compute(own) : compared(kind, own, others);
        figure.title = figure.title + values;
        return noted(std::move(figure));
    } catch (const InputError& error) {
        return refused(error);
    } catch (const Spent& error) {
        return refused(error);
    }
}

QJsonObject inputsOf(const PanelKind& kind, const PanelRequest& request)
{
    QJsonObject options = withoutAppearance(request.options);
    for (const auto& [axis, matters] :
         {std::pair(key::x, kind.computesOverX), {key::y, kind.computesOverY}, {key::z, false}}) {
        if (!matters) {
            options.remove(axis.name);
            options.remove(axis.isLogarithmic.name);
        }
    }
    const std::set<int> axes = axesOf(kind, request);
    QJsonArray values;
    for (int i = 0; i < sizeOf(request.setup.values); ++i) {

        values.append(
            QJsonArray{axes.contains(i) ? QJsonValue() : QJsonValue(request.setup.values[i]),
                       toJson(request.setup.ranges[i])});
    }
    return {{"kind", kind.id},
            {"options", options},
            {"values", values},
            {"data", digestOf(kind, request.setup)},
            {"focus", axes.empty() ? request.setup.focus : -1}};
}

std::vector<Option> commonOptions()
{
    const QString hint = "With LaTeX: $\\tau_1$, $\\mathcal{R}_0$";
    return {optionFor(key::compare, "Compare values", "tau = 1, 2, 3"),
            optionFor(key::ownValues, "Fix values here", "tau = 1.5; b = 20"),
            optionFor(key::title, "Title", hint),
            optionFor(key::xLabel, "x label", hint),
            optionFor(key::yLabel, "y label", hint),
            optionFor(key::withoutKey, "Short legend in print")};
}

} // namespace lucilia
