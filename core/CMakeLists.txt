# The mathematics, which knows nothing of Qt.
sources_in(mathematics numerics model simulation stability periodic)
add_library(lucilia_mathematics STATIC ${mathematics})
target_link_libraries(lucilia_mathematics PUBLIC Threads::Threads 
                      PRIVATE Eigen3::Eigen Boost::headers hwy::hwy)
target_precompile_headers(lucilia_mathematics PRIVATE ${standard_headers})
if(NOT MSVC)
    # Nothing reads errno, and complex products need no library call to sort out infinities.
    target_compile_options(lucilia_mathematics PRIVATE -fno-math-errno
                           $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
endif()

sources_in(core study jobs)
add_library(lucilia_core STATIC ${core})
set_target_properties(lucilia_core PROPERTIES AUTOMOC ON)
target_link_libraries(lucilia_core PUBLIC lucilia_mathematics Qt6::Core)
target_precompile_headers(lucilia_core PRIVATE ${qt_core_headers})
file(GLOB models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/models/*.dde)
qt_add_resources(lucilia_core library PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${models})
