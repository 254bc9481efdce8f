#include "ui/export/slider_page.h"

#include "ui/export/caption.h"
#include "ui/export/markup.h"

#include <QHash>
#include <QJsonArray>
#include <QJsonDocument>

namespace lucilia {
namespace {

constexpr auto style = R"(
body { margin: 0 auto; padding: 8px 16px; max-width: 1800px; color: #1c2530; background: white;
       font: 15px/1.4 system-ui, sans-serif; }
form { display: flex; align-items: center; gap: 14px; margin: 4px 0; font-size: 20px; }
input { flex: 1; min-width: 0; accent-color: #0072b2; }
button { width: 5em; font: inherit; font-size: 15px; }
label { min-width: 7em; }
#picture { display: block; width: 100%; max-height: calc(100vh - 64px); }
#parts { display: none; }
)";

// Only numbers are inserted into the script, never the user's text.
constexpr auto script = R"(
const parts = [...picture.children, ...document.getElementById("parts").children];
let timer = null;
function show() {
  picture.replaceChildren(...frames[slider.value].map(index => parts[index]));
  shown.value = values[slider.value];
  slider.setAttribute("aria-valuetext", shown.value);
}
function stop() {
  clearInterval(timer);
  timer = null;
  play.textContent = "Play";
}
slider.oninput = () => { stop(); show(); };
play.onclick = () => {
  if (timer !== null) return stop();
  play.textContent = "Stop";
  timer = setInterval(() => {
    slider.value = (slider.valueAsNumber + 1) % frames.length;
    show();
  }, 10000 / frames.length);
};
show();
)";

} // namespace

QByteArray sliderPageOf(const Animation& animation,
                        const std::vector<SvgDevice::Elements>& pictures, QSizeF size)
{
    const auto& [model, play, frames, present] = animation;
    QByteArrayList parts;
    QHash<QByteArray, qsizetype> known;
    EmbeddedFonts fonts;
    const auto indicesOf = [&](const SvgDevice::Elements& picture) {
        fonts.add(picture.fonts);
        QJsonArray indices;
        for (const QByteArray& element : picture.shapes + picture.texts) {
            if (!known.contains(element)) {
                known.insert(element, parts.size());
                parts << element;
            }
            indices << known.value(element);
        }
        return indices;
    };
    // The present picture is written out directly, so that it shows even without the script.
    indicesOf(pictures[present]);
    const qsizetype shown = parts.size();
    QJsonArray lists;
    QJsonArray values;
    for (std::size_t i = 0; i < frames.size(); ++i) {
        lists << indicesOf(pictures[i]);
        values << shownNumber(frames[i].values[play.parameter]);
    }
    const QString title = model->title.empty() ? "Lucilia" : toQt(model->title);
    const auto json = [](const QJsonArray& array) {
        return QJsonDocument(array).toJson(QJsonDocument::Compact);
    };
    return withoutControls(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width\">\n<link rel=\"icon\" "
        "href=\"data:,\">\n<title>" +
        title.toHtmlEscaped().toUtf8() + "</title>\n<style>" + style + formulaStyle +
        fonts.styleSheet() + "</style>\n</head>\n<body>\n<form>\n<label for=\"slider\">" +
        htmlOf(parameterSymbol(*model, play.parameter)).toUtf8() + " = <output id=\"shown\">" +
        values.at(present).toString().toUtf8() +
        "</output></label>\n<input id=\"slider\" type=\"range\" autofocus min=\"0\" max=\"" +
        QByteArray::number(frames.size() - 1) + "\" value=\"" + QByteArray::number(present) +
        "\">\n<button id=\"play\" type=\"button\">Play</button>\n</form>\n<svg id=\"picture\" "
        "role=\"img\" aria-labelledby=\"caption\" text-rendering=\"geometricPrecision\" "
        "viewBox=\"0 0 " +
        QByteArray::number(size.width()) + ' ' + QByteArray::number(size.height()) + "\">\n" +
        parts.first(shown).join('\n') + "\n</svg>\n<p id=\"caption\">" +
        htmlOf(captionOf(frames[0], *model)).toUtf8() + "</p>\n<svg id=\"parts\">\n" +
        parts.sliced(shown).join('\n') + "\n</svg>\n<script>\n{\nconst frames = " + json(lists) +
        ";\nconst values = " + json(values) + ';' + script + "}\n</script>\n</body>\n</html>\n");
}

} // namespace lucilia
