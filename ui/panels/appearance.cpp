#include "ui/panels/appearance.h"

#include "ui/plot/axis_ranges.h"

#include <QColor>
#include <QJsonArray>

namespace lucilia {
namespace {

void applyZoom(Axis& axis, const Zoom& zoom)
{
    if (zoom.range || !axis.fits) {
        axis = {axis.label, zoom.of(axis.range), false};
    } else {
        axis.range.log = zoom.isLogarithmic.value_or(axis.range.log);
    }
}

void applyView(Figure& figure, const QJsonObject& options)
{
    const SavedOptions saved(options);
    applyZoom(figure.x, saved[key::x]);
    applyZoom(figure.plots[0].y, saved[key::y]);
    for (std::size_t i = 1; figure.isStack && i < figure.plots.size(); ++i) {
        applyZoom(figure.plots[i].y, {{}, saved[key::y].isLogarithmic});
    }
    if (figure.z) {
        applyZoom(*figure.z, saved[key::z]);
        const auto angle = [&](NumberKey<double> key, double usual) {
            return std::clamp(options[key.name].toDouble(usual), key.least, key.most);
        };
        figure.turn = {angle(key::azimuth, figure.turn.azimuth),
                       angle(key::elevation, figure.turn.elevation)};
    }
}

QString nameOf(const Line& line)
{
    for (const Formula* name : {&line.name, &line.symbol, &line.meaning, &line.tag}) {
        if (!name->isEmpty()) {
            return toQt(plainText(*name));
        }
    }
    return {};
}

void styleCurves(Plot& plot, const QJsonObject& options)
{
    const auto style = [&](Stroke& stroke, const QString& name, bool isMain) {
        const auto entryIn = [&](CurvesKey key) {
            const QJsonObject entries = options[key.name].toObject();
            return !name.isEmpty() && entries.contains(name) ? entries[name]
                   : isMain                                  ? entries[""]
                                                             : QJsonValue();
        };
        if (const QColor colour = QColor::fromString(entryIn(key::colours).toString());
            colour.isValid()) {
            stroke.colour = colour.rgb() & RGB_MASK;
        }
        stroke.weight =
            std::clamp(entryIn(key::widths).toDouble(1), widthFactors.min, widthFactors.max);
    };
    if (options.contains(key::colours.name) || options.contains(key::widths.name)) {
        std::ranges::for_each(plot.lines,
                              [&](Line& line) { style(line.stroke, nameOf(line), line.isMain); });
        std::ranges::for_each(
            plot.rules, [&](Rule& rule) { style(rule.stroke, toQt(plainText(rule.tag)), false); });
    }
}

/// Adds the remarks to a figure. An axis that fits the data makes room for them too.
void addRemarks(Figure& figure, const QJsonObject& options)
{
    const auto shows = [](const Axis& axis, double value) {
        return axis.fits ? !axis.range.log || value > 0 : axis.range.contains(value);
    };
    for (const auto& entry : options[key::remarks.name].toArray()) {
        const QString text = entry[u"text"].toString();
        const Remark& remark = figure.remarks.emplace_back(
            Remark{labelFrom(text, &figure.notes),
                   std::clamp(entry[u"plot"].toInt(), 0, sizeOf(figure.plots) - 1),
                   {entry[u"x"].toDouble(), entry[u"y"].toDouble()}});
        const Axis picture{.fits = false};
        if (!shows(figure.z ? picture : figure.x, remark.at.x) ||
            !shows(figure.z ? picture : figure.plots[remark.plot].y, remark.at.y)) {
            figure.notes.add({Note::Kind::Limit, "the note " + inQuotes(text.toStdString()) +
                                                     " lies outside the axes"});
        }
    }
}

} // namespace

Figure styled(Figure figure, const PanelKind& kind, const QJsonObject& options)
{
    const SavedOptions saved(options);
    const auto relabel = [&](Formula& label, TextKey key) {
        if (const QString text = saved[key]; !text.isEmpty()) {
            label = labelFrom(text, &figure.notes);
        }
    };
    relabel(figure.title, key::title);
    if (figure.title.isEmpty()) {
        figure.title = words(kind.name);
    }
    if (figure.plots.empty()) {
        return figure;
    }
    if (figure.outline && options[key::detail.name].isBool()) {
        if (Plot outline = *std::exchange(figure.outline, std::nullopt); !saved[key::detail]) {
            figure.plots[0] = std::move(outline);
        }
    }
    relabel(figure.x.label, key::xLabel);
    relabel(figure.plots[0].y.label, key::yLabel);
    applyView(figure, options);
    figure.hasFullLegend = !saved[key::withoutKey];
    std::ranges::for_each(figure.plots, [&](Plot& plot) { styleCurves(plot, options); });
    if (figure.outline) {
        styleCurves(*figure.outline, options);
    }
    addRemarks(figure, options);
    return figure;
}

Figure viewed(Figure figure, const PanelKind& kind, const QJsonObject& options)
{
    figure = styled(std::move(figure), kind, options);
    if (!figure.plots.empty()) {
        fitAxes(figure);
    }
    return figure;
}

QJsonObject withoutAppearance(QJsonObject options)
{
    for (const char* name :
         {key::title.name, key::xLabel.name, key::yLabel.name, key::withoutKey.name,
          key::azimuth.name, key::elevation.name, key::detail.name, key::remarks.name,
          key::colours.name, key::widths.name}) {
        options.remove(name);
    }
    return options;
}

QStringList curveNamesOf(const Figure& figure)
{
    QStringList names;
    for (const Plot& plot : figure.plots) {
        for (const Line& line : plot.lines) {
            if (!line.points.empty() && (line.isMain || !nameOf(line).isEmpty())) {
                names << nameOf(line);
            }
        }
        for (const Rule& rule : plot.rules) {
            if (!rule.tag.isEmpty()) {
                names << toQt(plainText(rule.tag));
            }
        }
    }
    names.removeDuplicates();
    return names;
}

void setForCurve(QJsonObject& options, CurvesKey key, const QString& curve, const QJsonValue& value)
{
    QJsonObject entries = options[key.name].toObject();
    entries.insert(curve, value);
    options.insert(key.name, entries.empty() ? QJsonValue::Undefined : QJsonValue(entries));
}

QString remarkText(const QJsonObject& options, int index)
{
    return options[key::remarks.name][index]["text"].toString();
}

void setRemark(QJsonObject& options, int index, const QString& text,
               const std::optional<Remark>& place)
{
    QJsonArray all = options[key::remarks.name].toArray();
    QJsonObject entry = all.takeAt(index).toObject();
    entry["text"] = text;
    if (place) {
        entry["plot"] = place->plot;
        entry["x"] = place->at.x;
        entry["y"] = place->at.y;
    }
    if (!text.trimmed().isEmpty()) {
        all.insert(std::min<qsizetype>(index, all.size()), entry);
    }
    options.insert(key::remarks.name, all.empty() ? QJsonValue::Undefined : QJsonValue(all));
}

} // namespace lucilia
