find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)

distts_layer(model model)
target_compile_definitions(distts_model PUBLIC DISTTS_VERSION="${PROJECT_VERSION}")
target_link_libraries(distts_model PUBLIC fmt::fmt Threads::Threads)

distts_layer(solvers model/solvers model)
target_link_libraries(distts_solvers PRIVATE hwy::hwy)
target_include_directories(distts_solvers PRIVATE solvers) # Highway includes row_scan.cpp by name.
set_source_files_properties(solvers/row_scan.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

distts_layer(arrays model/arrays solvers)
target_compile_options(distts_arrays PRIVATE -fno-trapping-math) # Or comparisons are not vectorised.
