#include "app/report.h"
#include "app/request.h"
#include "core/study/file_name.h"
#include "core/study/study_file.h"
#include "core/study/text_file.h"

namespace lucilia {
namespace {

Report run(const Request& request)
{
    const QString& text = request.study().modelText;
    if (!request.has("out")) {
        return {{{"text"}, {{text}}}, {{"text", text}}, {}, {}, text};
    }
    const QString path = pathFromBytes(*request.text("out"));
    const bool isStudy = path.endsWith(".lucilia", Qt::CaseInsensitive);
    if (!isStudy && !path.endsWith(".dde", Qt::CaseInsensitive)) {
        throw InputError("--out: the file's name must end in .dde or .lucilia");
    }
    writeFile(path, isStudy ? toJson(request.study()) : text.toUtf8());
    return {{{"file"}, {{path}}}, {{"file", path}}, {}, {}, path + '\n'};
}

} // namespace

Command convertCommand()
{
    return {"convert",
            "Print the model in Lucilia's language, or save it as a model or a study",
            {{"out", Flag::Kind::Value, "FILE",
              "A .dde file for the model's text, or a .lucilia file for all values too"}},
            run};
}

} // namespace lucilia
