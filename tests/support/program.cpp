#include "tests/support/program.h"

#include <filesystem>
#include <iostream>
#include <map>

namespace {

std::map<std::string, lucilia::TestMain>& testsByName()
{
    static std::map<std::string, lucilia::TestMain> tests;
    return tests;
}

} // namespace

bool lucilia::addTest(const char* file, TestMain run)
{
    return testsByName().emplace(std::filesystem::path(file).stem().string(), run).second;
}

/// The first argument names a file of tests, and the others go to Qt Test.
int main(int argc, char** argv)
{
    const auto test = testsByName().find(argc > 1 ? argv[1] : "");
    if (test == testsByName().end()) {
        std::cerr << "Name one of these tests, and then any of its functions:\n";
        for (const auto& [name, run] : testsByName()) {
            std::cerr << "  " << name << '\n';
        }
        return 2;
    }
    argv[1] = argv[0];
    return test->second(argc - 1, argv + 1);
}
