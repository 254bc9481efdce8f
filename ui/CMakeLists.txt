sources_in(ui .)
add_library(lucilia_ui STATIC ${ui})
set_target_properties(lucilia_ui PROPERTIES AUTOMOC ON)
target_link_libraries(lucilia_ui PUBLIC lucilia_core Qt6::Widgets Qt6::DBus
                      PRIVATE Qt6::GuiPrivate GIF::GIF ${HARFBUZZ_SUBSET_LIBRARY} ${HARFBUZZ_LIBRARY})
target_include_directories(lucilia_ui SYSTEM PRIVATE ${HARFBUZZ_INCLUDE_DIR})
target_precompile_headers(lucilia_ui PRIVATE ${qt_core_headers} <QPainter> <QWidget>)
file(GLOB manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
qt_add_resources(lucilia_ui manual PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${manual})
set_source_files_properties(report/composition.cpp PROPERTIES
                            COMPILE_DEFINITIONS LUCILIA_VERSION="${PROJECT_VERSION}")
