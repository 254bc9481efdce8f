#include "app/writer.h"

#include "core/study/disk/file_name.h"

namespace lucilia {

Writer writerOf(const Request& request, const QString& command)
{
    Writer writer{.command = command, .isForced = request.has("force")};
    for (const char* flag : {"model", "data"}) {
        if (const std::optional<std::string> path = request.text(flag)) {
            writer.inputs << pathFromBytes(*path);
        }
    }
    return writer;
}

} // namespace lucilia
