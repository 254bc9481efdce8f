#include "core/import/table/series.h"
#include "core/study/disk/text_file.h"
#include "core/study/format/saved_data.h"

/// Any bytes are refused, or read as data that a study saves and reads back.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size)
{
    using namespace lucilia;
    static const AnnotatedModel model = compileModel("x' = -x\ny' = x\noutput total = x + y");
    DataSet data;
    try {
        const QString text = decodeText(QByteArray(bytes, static_cast<qsizetype>(size)));
        looksLikeData(text);
        Inquiry inquiry;
        data = guessedDataSet(text, model, inquiry);
    } catch (const InputError&) {
        return 0;
    }
    if (dataSetFromJson(toJson(data)) != data) {
        std::abort();
    }
    return 0;
}
