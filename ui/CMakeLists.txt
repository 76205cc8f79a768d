find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Charts Svg)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(boundscope_ui STATIC ${sources})
set_target_properties(boundscope_ui PROPERTIES AUTOMOC ON)
boundscope_compile_by_folder(boundscope_ui ${sources})
target_link_libraries(boundscope_ui PUBLIC boundscope_core Qt6::Widgets Qt6::Charts Qt6::Svg)
# The work happens in core and in Qt, and a higher level would double the build time.
target_compile_options(boundscope_ui PRIVATE -O1)
target_precompile_headers(boundscope_ui PRIVATE <QtWidgets> <filesystem> <random> <stop_token> <fmt/format.h>)
qt_add_resources(boundscope_ui icons PREFIX / BASE ../resources FILES ../resources/boundscope.svg)
