#include "app/report.h"
#include "core/study/format/model_file.h"
#include "core/study/format/study_file.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const QString path = request.path("out");
    const bool isStudy = path.endsWith(".lucilia", Qt::CaseInsensitive);
    if (request.has("out") && !isStudy && !path.endsWith(".dde", Qt::CaseInsensitive)) {
        throw InputError("--out: the file's name must end in .dde or .lucilia");
    }
    Notes notes;
    const QString text = isStudy ? QString() : modelFileOf(request.study(), notes);
    if (request.has("out")) {
        request.writer().write(path, isStudy ? toJson(request.study()) : text.toUtf8());
    }
    const std::string bytes = text.toStdString();
    Report report = request.has("out")
                        ? listingOf(request, path)
                        : listingOf(request, {{"text", bytes}}, {{"text"}, {{bytes}}}, bytes);
    report.notes = notes;
    return report;
}

} // namespace

Command convertCommand()
{
    return {"convert",
            "Print the model in Lucilia's language, or save it as a model or a study",
            {{"out", "FILE",
              "A .dde file for the model with its values, or a .lucilia file for the whole study"}},
            run};
}

} // namespace lucilia
