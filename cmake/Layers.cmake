# How every target is compiled, and what it may include.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Most of a file's compile time goes to headers, so files are compiled in batches.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 14)
endif()

# Handlers name their unused parameters, since the names document the protocol. Sign conversions
# are left out of -Wconversion for Clang, as they are for GCC.
add_compile_options(-Wall -Wextra -Wconversion -Wno-sign-conversion -Wno-unused-parameter)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # GCC 12 raises it falsely inside std::string (bug 105329).
endif()
if(DISTTS_WERROR)
  add_compile_options(-Werror)
endif()
if(DISTTS_SANITIZE)
  # CAF's headers bind references to null pointers that they never read.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize=null -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(DISTTS_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link
                      -fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/tests/fuzz/ignored.txt)
endif()

# Lets a target, and those that link it, include the headers of one folder by their paths from the
# top. The top itself is on no include path, so any other include does not compile.
function(distts_expose target folder)
  set(root ${PROJECT_BINARY_DIR}/include/${target})
  file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
       ${PROJECT_SOURCE_DIR}/${folder}/*.hpp)
  file(REMOVE_RECURSE ${root})
  file(MAKE_DIRECTORY ${root}/${folder})
  foreach(header IN LISTS headers)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${header} ${root}/${header} SYMBOLIC)
  endforeach()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

# distts_layer(NAME FOLDER [LAYERS...]) makes the library distts_NAME of one folder, without its
# subfolders. It sees the given layers, which must be made before it, so there can be no ring.
function(distts_layer name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  add_library(distts_${name} STATIC ${sources})
  foreach(layer IN LISTS ARGN)
    if(NOT TARGET distts_${layer} OR layer STREQUAL name)
      message(FATAL_ERROR "${folder} cannot stand on ${layer}, which is not below it")
    endif()
    target_link_libraries(distts_${name} PUBLIC distts_${layer})
  endforeach()
  distts_expose(distts_${name} ${folder})
endfunction()
