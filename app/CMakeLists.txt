sources_in(app .)
add_executable(lucilia ${app})
set_target_properties(lucilia PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(lucilia PRIVATE lucilia_ui CLI11::CLI11)
target_precompile_headers(lucilia PRIVATE ${qt_core_headers})
set_source_files_properties(command_line.cpp window.cpp PROPERTIES
                            COMPILE_DEFINITIONS LUCILIA_VERSION="${PROJECT_VERSION}")
