# The mathematics and the analyses, which know nothing of Qt.
sources_in(mathematics base numerics expression model language import/xppaut integration simulation
           continuation spectrum equilibria bifurcation orbits reproduction fit analysis output)
add_library(lucilia_mathematics STATIC ${mathematics})
target_link_libraries(lucilia_mathematics PUBLIC Threads::Threads PRIVATE Eigen3::Eigen Boost::headers)
set_source_files_properties(numerics/linear/sparse_solver.cpp PROPERTIES
                            COMPILE_OPTIONS "-isystem;${KLU_INCLUDE_DIR}")
target_precompile_headers(lucilia_mathematics PRIVATE ${standard_headers})
set_source_files_properties(integration/lanes/lane_step.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
if(NOT MSVC)
    # Nothing reads errno, and complex products need no library call to sort out infinities.
    target_compile_options(lucilia_mathematics PRIVATE -fno-math-errno
                           $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
    set_source_files_properties(integration/lanes/lane_step.cpp PROPERTIES
                                COMPILE_OPTIONS -ffp-contract=fast)
endif()
if(MINGW)
    # GCC does not align the stack of Windows for wide vectors.
    target_compile_options(lucilia_mathematics PRIVATE
                           $<$<CXX_COMPILER_ID:GNU>:-Wa,-muse-unaligned-vector-move>)
endif()
if(NOT LUCILIA_QT)
    # Nothing is linked then, so headers are enough.
    find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
    target_include_directories(lucilia_mathematics SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
    return()
endif()
target_link_libraries(lucilia_mathematics PRIVATE hwy::hwy ${KLU_LIBRARY})

sources_in(core import/printed import/table text study jobs)
add_library(lucilia_core STATIC ${core})
set_target_properties(lucilia_core PROPERTIES AUTOMOC ON)
target_link_libraries(lucilia_core PUBLIC lucilia_mathematics Qt6::Core PRIVATE ZLIB::ZLIB)
target_precompile_headers(lucilia_core PRIVATE ${qt_core_headers})
file(GLOB_RECURSE resources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/*)
qt_add_resources(lucilia_core library PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${resources})
