#include "core/import/xppaut/ode_import.h"
#include "core/language/compiler.h"

/// Any text is refused with an InputError, or imported as a model that compiles.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    lucilia::Imported imported;
    try {
        imported = lucilia::importOde({data, size});
    } catch (const lucilia::InputError&) {
        return 0;
    }
    lucilia::compileModel(imported.text);
    return 0;
}
