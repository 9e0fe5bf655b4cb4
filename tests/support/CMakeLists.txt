find_path(LEMON_INCLUDE_DIR lemon/network_simplex.h REQUIRED)
find_library(LEMON_LIBRARY lemon REQUIRED)

distts_layer(test_support tests/support sim instance_io)
target_include_directories(distts_test_support SYSTEM PRIVATE ${LEMON_INCLUDE_DIR})
target_link_libraries(distts_test_support PRIVATE ${LEMON_LIBRARY})
