#include "ui/panels/sheet_of.h"

#include "core/analysis/inference.h"
#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/base/parallel.h"
#include "core/study/format/study_file.h"
#include "ui/panels/appearance.h"
#include "ui/panels/figure_of.h"
#include "ui/panels/registry.h"
#include "ui/plot/axis_ranges.h"

#include <atomic>
#include <ranges>

namespace lucilia {
namespace {

/// Whether two figures can have the same axes.
bool correspond(const Figure& a, const Figure& b)
{
    const auto labelOf = [](const Plot& plot) { return plainText(plot.y.label); };
    return !a.plots.empty() && a.z.has_value() == b.z.has_value() &&
           plainText(a.x.label) == plainText(b.x.label) &&
           std::ranges::equal(a.plots, b.plots, {}, labelOf, labelOf);
}

/// The first figure that has a plot, or else the very first.
const Figure& firstDrawn(const std::vector<Figure>& figures)
{
    const auto found =
        std::ranges::find_if(figures, [](const Figure& each) { return !each.plots.empty(); });
    return found == figures.end() ? figures[0] : *found;
}

/// Gives all requests the first figure's variable, and an x axis that holds every figure. Returns
/// the indices of those that change.
std::vector<int> shareOptions(const PanelKind& kind, const std::vector<Figure>& figures,
                              std::vector<PanelRequest>& requests)
{
    const Figure& first = firstDrawn(figures);
    std::vector<Range> ranges;
    for (const Figure& figure : figures) {
        if (!figure.plots.empty() && !figure.x.fits && kind.computesOverX) {
            ranges.push_back(figure.x.range);
        }
    }
    const std::optional<Range> common = ranges.empty() ? std::nullopt : commonRange(ranges);
    std::vector<int> changed;
    for (int i = 0; i < sizeOf(figures); ++i) {
        const Figure& figure = figures[i];
        QJsonObject& options = requests[i].options;
        const QJsonObject before = options;
        if (common && !figure.plots.empty() && figure.x.range != *common) {
            options[key::x.name] = toJson(*common);
        }
        if (first.picker && figure.picker && figure.picker->value != first.picker->value) {
            options[first.picker->key] = first.picker->value;
        }
        if (options != before) {
            changed.push_back(i);
        }
    }
    return changed;
}

/// A sheet's item for a figure, still without the figure itself.
Sheet::Item itemFor(const PanelKind& kind, const PanelRequest& request, const Figure& figure)
{
    std::set<int> own = axesOf(kind, request);
    // A request that could not be read has given a message.
    if (figure.message.isEmpty()) {
        for (const auto& [parameter, value] : request.saved().ownValues()) {
            own.insert(parameter);
        }
    }
    return {.subject = figure.title, .ownParameters = own, .showsRuns = kind.simulates};
}

/// Makes the figures of one kind of panel at several sets of values, with like axes. `mostRatio` is
/// as in `fitAxesAlike`.
std::vector<Sheet::Item> comparedItems(const PanelKind& kind, std::vector<PanelRequest> requests,
                                       FigureStore* store, double mostRatio, int threads,
                                       const Progress& progress)
{
    std::vector<Figure> figures(requests.size());
    const auto compute = [&](const std::vector<int>& wanted, const Progress& part) {
        std::atomic<int> done = 0;
        parallelFor(sizeOf(wanted), threads, [&](int task) {
            PanelRequest request = requests[wanted[task]];
            request.progress = wanted.size() == 1 ? part : part.silent();
            request.threads = threads;
            figures[wanted[task]] =
                store != nullptr ? store->figureFor(kind, request) : figureOf(kind, request);
            part.advance(1.0 * ++done / sizeOf(wanted));
        });
    };
    std::vector<int> all(requests.size());
    std::iota(all.begin(), all.end(), 0);
    compute(all, all.size() > 1 ? progress.part(0, 0.8) : progress);
    compute(shareOptions(kind, figures, requests), progress.part(0.8, 1));

    std::vector<int> alike;
    std::ranges::copy_if(all, std::back_inserter(alike),
                         [&](int i) { return correspond(firstDrawn(figures), figures[i]); });
    std::vector<Sheet::Item> items;
    std::vector<Figure> together;
    for (const int i : all) {
        items.push_back(itemFor(kind, requests[i], figures[i]));
        if (std::ranges::binary_search(alike, i)) {
            together.push_back(styled(std::move(figures[i]), kind, requests[i].options));
        } else {
            items[i].figure = std::make_shared<const Figure>(
                viewed(std::move(figures[i]), kind, requests[i].options));
        }
    }
    if (!together.empty()) {
        fitAxesAlike(together, mostRatio);
    }
    for (std::size_t k = 0; k < alike.size(); ++k) {
        items[alike[k]].figure = std::make_shared<const Figure>(std::move(together[k]));
    }
    return items;
}

/// Groups the panels that differ only in their own values, by their indices.
std::vector<std::vector<int>> comparedIn(const std::vector<PanelState>& panels, bool mayJoin)
{
    const auto restOf = [](const PanelState& panel) {
        QJsonObject options = withoutAppearance(panel.options);
        options.remove(key::ownValues.name);
        return std::pair(panel.kind, options);
    };
    std::vector<std::vector<int>> groups;
    for (int i = 0; i < sizeOf(panels); ++i) {
        const auto group =
            std::ranges::find(groups, restOf(panels[i]), [&](const std::vector<int>& each) {
                return restOf(panels[each[0]]);
            });
        (mayJoin && group != groups.end() ? *group : groups.emplace_back()).push_back(i);
    }
    return groups;
}

/// If one of the compared panels fixes a parameter, makes each of them state its value.
std::vector<PanelState> withValuesNamed(std::vector<PanelState> panels)
{
    const auto itemsOf = [&](int i) { return SavedOptions(panels[i].options).ownAssignments(); };
    const auto nameIn = [](const QString& item) {
        return canonicalName(item.section('=', 0, 0).trimmed().toStdString());
    };
    for (const std::vector<int>& group : comparedIn(panels, true)) {
        QStringList all;
        std::ranges::for_each(group, [&](int i) { all << itemsOf(i); });
        for (const int i : all.empty() || group.size() == 1 ? std::vector<int>() : group) {
            QStringList own = itemsOf(i);
            for (const QString& item : all) {
                if (std::ranges::count(own, nameIn(item), nameIn) == 0) {
                    own << item.section('=', 0, 0);
                }
            }
            panels[i].options[key::ownValues.name] = own.join(';');
        }
    }
    return panels;
}

/// A request for each frame, or a single one if the panel's figure is the same in all.
std::vector<PanelRequest> requestsFor(const PanelState& panel, const Setup& setup,
                                      const Animation& animation)
{
    // This is the width in pixels of a panel on a screen.
    constexpr int width = 600;
    std::vector<PanelRequest> requests;
    for (const Sheet& frame : animation.frames) {

        requests.push_back({.setup = setup, .options = panel.options, .width = width});
        requests.back().setup.values = frame.values;
    }
    const auto inputsIn = [&](PanelRequest request) {
        request.takeOwnValues();
        return inputsOf(panelKind(panel.kind), request);
    };
    if (inputsIn(requests.front()) == inputsIn(requests.back())) {
        requests.resize(1);
    } else if (const PanelKind& kind = panelKind(panel.kind);
               kind.hasSecondLook && kind.hasSecondLook(requests[0])) {
        // As during a drag in the window, a moving figure is not refined by orbits and runs.
        std::ranges::for_each(requests, [&](PanelRequest& each) {
            each.options[kind.quickOption.value().name] = true;
        });
    }
    return requests;
}

/// The values of the frames: round numbers, spread evenly over the range's scale.
Vector valuesOf(const Play& play)
{
    const Range& range = play.range;
    const double step = 1.0 / (play.frames - 1);
    Vector values;
    for (int frame = 0; frame < play.frames; ++frame) {
        const double share = frame * step;
        values.push_back(
            std::clamp(roundedTo(range.at(share), step * range.derivativeAt(share) / 10), range.min,
                       range.max));
    }
    return values;
}

} // namespace

std::shared_ptr<const Figure> FigureStore::find(const QJsonObject& inputs)
{
    const std::scoped_lock lock(m_mutex);
    const auto known =
        std::ranges::find(m_figures, inputs, [](const auto& each) { return each.first; });
    if (known == m_figures.end()) {
        return nullptr;
    }
    // Keep the least recently used figure first.
    std::rotate(known, known + 1, m_figures.end());
    return m_figures.back().second;
}

bool FigureStore::has(const PanelKind& kind, const PanelRequest& request)
{
    return find(inputsOf(kind, request)) != nullptr;
}

Figure FigureStore::figureFor(const PanelKind& kind, const PanelRequest& request)
{
    const QJsonObject inputs = inputsOf(kind, request);
    if (const std::shared_ptr<const Figure> known = find(inputs)) {
        return *known;
    }
    const auto figure = std::make_shared<const Figure>(figureOf(kind, request));
    const std::scoped_lock lock(m_mutex);
    m_figures.emplace_back(inputs, figure);
    // Keep two figures per panel, since each may have a first look too.
    if (sizeOf(m_figures) > 2 * Sheet::mostItems) {
        m_figures.erase(m_figures.begin());
    }
    return *figure;
}

Setup setupFor(const Study& study, const Setup& setup, const std::vector<PanelState>& panels,
               int threads, const Progress& progress)
{
    const bool needsRanges = std::ranges::any_of(panels, [](const PanelState& panel) {
        const PanelKind& kind = panelKind(panel.kind);
        return kind.axes || !kind.simulates;
    });
    return needsRanges ? withInference(study, setup, threads, progress) : setup;
}

Sheet sheetOf(const Study& study, const Setup& setup, const std::vector<PanelState>& panels,
              int threads, const Progress& progress, const SheetOptions& options)
{
    const Setup whole = setupFor(study, setup, panels, threads, progress);
    // Share axes up to a huge ratio, since an outbreak may dwarf a run that dies out. Only
    // unbounded growth exceeds it.
    constexpr double mostRatio = 1e9;
    const std::vector<PanelState> named = withValuesNamed(panels);
    const auto groups = comparedIn(panels, options.hasLikeAxes);
    Sheet sheet{std::vector<Sheet::Item>(panels.size()), study, setup.values};
    for (int step = 0; const std::vector<int>& group : groups) {
        std::vector<PanelRequest> requests;
        std::ranges::transform(group, std::back_inserter(requests), [&](int i) {
            return PanelRequest{
                .setup = whole, .options = named[i].options, .width = options.width};
        });
        std::vector<Sheet::Item> items =
            comparedItems(panelKind(panels[group[0]].kind), requests, options.store.get(),
                          mostRatio, threads, progress.step(step++, sizeOf(groups)));
        for (int k = 0; Sheet::Item & item : items) {
            const int i = group[k++];
            item.row = panels[i].row;
            item.weight = panels[i].weight;
            sheet.items[i] = std::move(item);
        }
    }
    return sheet;
}

Animation animationOf(const Study& study, const Setup& setup, const std::vector<PanelState>& panels,
                      const Play& play, int threads, const Progress& progress, bool hasLikeAxes)
{

    // Share axes only up to this ratio, so that most frames have something to see.
    constexpr double mostRatio = 5;
    const Setup whole = setupFor(study, setup, panels, threads, progress);
    Animation animation{setup.model, play};
    for (const double value : valuesOf(play)) {
        Sheet& frame = animation.frames.emplace_back(
            Sheet{.items = std::vector<Sheet::Item>(panels.size()), .values = setup.values});
        frame.values[play.parameter] = value;
        frame.heading =
            parameterSymbol(*setup.model, play.parameter) + words(" = ") + numberFormula(value);
    }
    const double place = play.range.fractionOf(
        std::clamp(setup.values[play.parameter], play.range.min, play.range.max));
    animation.present = static_cast<int>(std::lround(place * (play.frames - 1)));
    const std::vector<PanelState> named = withValuesNamed(panels);
    std::vector<std::vector<PanelRequest>> requests;
    std::ranges::transform(named, std::back_inserter(requests), [&](const PanelState& panel) {
        return requestsFor(panel, whole, animation);
    });
    const auto staysStill = [&](int i) {
        return requests[i].size() == 1 &&
               !axesOf(panelKind(named[i].kind), requests[i][0]).contains(play.parameter);
    };
    if (std::ranges::all_of(std::views::iota(0, sizeOf(named)), staysStill)) {
        throw InputError("nothing would move, as each panel has its own value of " +
                         inQuotes(setup.model->parameters[play.parameter].name));
    }
    const auto groups = comparedIn(named, hasLikeAxes);
    for (int step = 0; const std::vector<int>& group : groups) {
        std::vector<PanelRequest> all;
        std::ranges::for_each(
            group, [&](int i) { std::ranges::copy(requests[i], std::back_inserter(all)); });
        const std::vector<Sheet::Item> items =
            comparedItems(panelKind(named[group[0]].kind), all, nullptr, mostRatio, threads,
                          progress.step(step++, sizeOf(groups)));
        for (std::size_t first = 0; const int i : group) {
            for (std::size_t frame = 0; frame < animation.frames.size(); ++frame) {
                Sheet::Item& item = animation.frames[frame].items[i] =
                    items[first + std::min(frame, requests[i].size() - 1)];
                item.row = named[i].row;
                item.weight = named[i].weight;
                item.ownParameters.insert(play.parameter);
            }
            first += requests[i].size();
        }
    }
    return animation;
}

} // namespace lucilia
