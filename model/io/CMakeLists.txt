find_package(EXPAT REQUIRED)
find_path(RAPIDJSON_INCLUDE_DIR rapidjson/reader.h REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
# Debian's CMake package of libzip fails unless its command-line tools are installed too.
find_library(ZIP_LIBRARY zip REQUIRED)

distts_layer(text model/io/text model)
target_include_directories(distts_text SYSTEM PRIVATE ${RAPIDJSON_INCLUDE_DIR})

distts_layer(workbook model/io/workbook text)
target_link_libraries(distts_workbook PRIVATE ${ZIP_LIBRARY} EXPAT::EXPAT)

distts_layer(table model/io/table workbook)
target_link_libraries(distts_table PRIVATE ${UTF8PROC_LIBRARY})

distts_layer(instance_io model/io/instance table)
distts_layer(plan_io model/io/plan table)
