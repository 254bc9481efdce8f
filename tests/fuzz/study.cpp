#include "core/study/disk/text_file.h"
#include "core/study/format/figure_file.h"
#include "core/study/format/study_file.h"

/// Any bytes are refused with an InputError, or are a study that survives being saved.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    using namespace lucilia;
    const QByteArray bytes(data, static_cast<qsizetype>(size));
    Study study;
    try {
        study = bytes.contains("zTXt") || bytes.startsWith('<')
                    ? studyInFigure(bytes)
                    : studyFromJson(decodeText(bytes).toUtf8());
        setupOf(study);
    } catch (const InputError&) {
        return 0;
    }
    if (toJson(studyFromJson(toJson(study))) != toJson(study)) {
        std::abort();
    }
    return 0;
}
