#include "app/flags/export_flags.h"

namespace lucilia {
namespace {

/// The length that a flag gives, in millimetres.
std::optional<double> lengthOf(const Request& request, const std::string& flag)
{
    if (!request.has(flag)) {
        return std::nullopt;
    }
    return Request::reading(flag, [&] {
        std::string text = *request.text(flag);
        if (text == "single" || text == "double") {
            return text == "single" ? singleColumn : doubleColumn;
        }
        double unit = 1;
        for (const auto& [ending, millimetres] :
             {std::pair("mm", 1.0), {"cm", 10.0}, {"in", 25.4}}) {
            if (text.ends_with(ending)) {
                text.resize(text.size() - 2);
                unit = millimetres;
            }
        }
        const double length = unit * parseNumber(text);
        if (length < 10 || length > longestSide) {
            throw InputError("a figure measures from 10 to 2000 mm");
        }
        return length;
    });
}

Look lookOf(const Request& request)
{
    const QStringList names = {"colour", "greyscale", "slides"};
    const QString usual = request.has("greyscale") ? "greyscale" : "colour";
    return static_cast<Look>(names.indexOf(request.choice("look", names).value_or(usual)));
}

} // namespace

std::vector<Flag> exportFlags()
{
    return {{"width", "LENGTH",
             "Such as 85mm or 3.4in, or single or double for a journal's columns (default double)"},
            {"height", "LENGTH", "Such as 60mm (default: to suit the panels)"},
            {"font-size", "POINTS", "At the printed size (default 8)"},
            {"dpi", "N", "Dots per inch of an image (default 300)"},
            {"look", "LOOK", "colour (default), greyscale, or slides: wide, with large text"},
            {"font", "FAMILY", "For all text (default: DejaVu Sans and Serif)"},
            {"greyscale", "", "The same as --look greyscale"},
            {"no-titles", "", "Leave out the panels' titles"},
            {"no-warnings", "", "Leave out the panels' warnings, which are footnotes"},
            {"mark-values", "", "Mark the present values in charts and diagrams"}};
}

ExportOptions exportOptionsOf(const Request& request)
{
    ExportOptions options{lengthOf(request, "width"), lengthOf(request, "height")};
    options.fontSize = request.number("font-size", 4, 48);
    options.dpi = request.whole("dpi", 36, 2400);
    options.look = lookOf(request);
    options.font = toQt(request.text("font").value_or(""));
    options.withTitles = !request.has("no-titles");
    options.withWarnings = !request.has("no-warnings");
    options.withHandles = request.has("mark-values");
    return options;
}

} // namespace lucilia
