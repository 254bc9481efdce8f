cmake_minimum_required(VERSION 3.25)
project(Lucilia VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A desktop laboratory for delay differential equations")

include(CMakeDependentOption)
option(LUCILIA_QT "Build what needs Qt, and not only the mathematics" ON)
cmake_dependent_option(LUCILIA_WINDOW "Build the program, and not only its core" ON LUCILIA_QT OFF)
cmake_dependent_option(LUCILIA_TESTS "Build the tests" ON LUCILIA_QT OFF)
option(LUCILIA_BENCHMARKS "Build the benchmarks" OFF)
option(LUCILIA_FUZZERS "Link the fuzz targets with libFuzzer" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

find_program(CCACHE ccache)
if(CCACHE)
    # Without this, ccache passes over every file that uses a precompiled header.
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env
        CCACHE_DEPEND=1 CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()
if(NOT MSVC)
    add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
    # Where a processor can fuse them, as ARM's can, a·b − a·b would not be zero.
    add_compile_options(-ffp-contract=off)
    # Clang warns of what the stable sort of libstdc++ 12 uses inside. GCC still reports our own.
    add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
endif()

find_package(Threads REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED)
# SuiteSparse has had a package file only since version 7.
find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
if(LUCILIA_QT)
    find_library(KLU_LIBRARY klu REQUIRED)
    find_package(hwy 1.0 REQUIRED)
    find_package(ZLIB REQUIRED)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Core)
endif()
if(LUCILIA_WINDOW)
    find_package(CLI11 REQUIRED)
    find_package(Qt6 6.4 REQUIRED COMPONENTS DBus Widgets)
    # From Qt 6.9 on, the private headers are a package of their own.
    find_package(Qt6 QUIET OPTIONAL_COMPONENTS GuiPrivate)
    find_package(GIF 5.1 REQUIRED)
    # Only some builds of HarfBuzz have a package file.
    find_path(HARFBUZZ_INCLUDE_DIR hb-subset.h PATH_SUFFIXES harfbuzz REQUIRED)
    find_library(HARFBUZZ_LIBRARY harfbuzz REQUIRED)
    find_library(HARFBUZZ_SUBSET_LIBRARY harfbuzz-subset REQUIRED)
endif()

include_directories(${PROJECT_SOURCE_DIR})

# A target's sources are whatever its folders hold, so a new file needs no line here.
function(sources_in variable)
    list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE code)
    list(TRANSFORM ARGN APPEND "/*.h" OUTPUT_VARIABLE headers)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS ${code} ${headers})
    set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Most of a file's time would go into reading these again.
set(standard_headers <algorithm> <array> <cmath> <complex> <functional> <map> <memory> <numeric>
                     <optional> <set> <span> <stop_token> <string> <variant> <vector>)
set(qt_core_headers ${standard_headers} <QJsonArray> <QJsonObject> <QObject> <QStringList>)

add_subdirectory(core)
if(LUCILIA_WINDOW)
    add_subdirectory(ui)
    add_subdirectory(app)
    add_subdirectory(packaging)
endif()
if(LUCILIA_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
