#include "core/language/compiler.h"

/// Any text is a model or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    try {
        const lucilia::AnnotatedModel model = lucilia::compileModel({data, size});
        std::ranges::for_each(model.equations, lucilia::plainText);
        return 0;
    } catch (const lucilia::InputError&) {
        return 0;
    }
}
