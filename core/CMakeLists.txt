# One library per folder. A layer may use only the layers that it names; tests/layers.cmake holds includes to that.
function(boundscope_layer name)
    cmake_parse_arguments(LAYER "" "" "USES;LINKS" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
    add_library(boundscope_${name} STATIC ${sources})
    boundscope_compile_by_folder(boundscope_${name} ${sources})
    list(JOIN LAYER_USES + uses)
    set_property(GLOBAL APPEND PROPERTY BOUNDSCOPE_LAYERS ${name}=${uses})
    list(TRANSFORM LAYER_USES PREPEND boundscope_)
    target_link_libraries(boundscope_${name} PUBLIC ${LAYER_USES} fmt::fmt PRIVATE ${LAYER_LINKS})
endfunction()

boundscope_layer(support LINKS TBB::tbb)
boundscope_layer(model USES support)
boundscope_layer(simd USES model LINKS hwy::hwy)
boundscope_layer(proof USES model LINKS ZLIB::ZLIB ${GMPXX_LIBRARY} ${GMP_LIBRARY})
boundscope_layer(prover USES proof LINKS Eigen3::Eigen)
boundscope_layer(policy USES simd)
boundscope_layer(controllers USES policy prover)
boundscope_layer(formats USES policy LINKS ZLIB::ZLIB pugixml::pugixml nlohmann_json::nlohmann_json)
boundscope_layer(generators USES model)
boundscope_layer(lp USES simd LINKS ${GLPK_LIBRARY})
boundscope_layer(bounds USES lp prover LINKS Eigen3::Eigen)
boundscope_layer(solvers USES bounds policy)
boundscope_layer(goals USES solvers)
boundscope_layer(run USES goals formats generators)
boundscope_layer(inspect USES bounds policy)
boundscope_layer(decisions USES run controllers inspect)
boundscope_layer(saved USES run LINKS nlohmann_json::nlohmann_json)
boundscope_layer(experiment USES saved decisions)

add_library(boundscope_core INTERFACE)
target_link_libraries(boundscope_core INTERFACE boundscope_experiment boundscope_decisions)

# The checker changes the rounding mode, which the compiler otherwise assumes that nobody does.
target_compile_options(boundscope_proof PRIVATE -frounding-math)

# The kernels need to know their vectors' size when they are compiled, which SVE and RVV do not tell.
target_compile_definitions(boundscope_simd PRIVATE
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
# Each kernel file includes itself once per instruction set.
set_target_properties(boundscope_simd PROPERTIES UNITY_BUILD OFF)

set(paper_figures ${PROJECT_SOURCE_DIR}/resources/paper_figures.csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${paper_figures})
file(READ ${paper_figures} paper_figures_text)
file(CONFIGURE OUTPUT generated/paper_figures.inc CONTENT "R\"csv(@paper_figures_text@)csv\"\n" @ONLY)
foreach(key thin-ice fault-finding fishery)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/${key}.prism)
    file(READ ${PROJECT_SOURCE_DIR}/models/${key}.prism program_text)
    string(APPEND bundled_programs "bundled_program(\"${key}\", R\"prism(${program_text})prism\"),\n")
endforeach()
file(CONFIGURE OUTPUT generated/bundled_programs.inc CONTENT "@bundled_programs@" @ONLY)
target_include_directories(boundscope_run PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

add_subdirectory(api)

# Eigen is slow to compile, and need not be compiled again for its neighbours' sake.
set_source_files_properties(bounds/anderson.cpp prover/chain_solver.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
