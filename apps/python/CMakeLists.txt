find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
set(DISTTS_PYTHON_DIR ${PROJECT_BINARY_DIR}/python CACHE PATH "Where the Python package goes")

# It keeps to the stable interface, so one build serves every later Python, and any NumPy.
Python3_add_library(distts_python MODULE core.cpp)
target_compile_definitions(distts_python PRIVATE Py_LIMITED_API=0x030B0000)
target_link_libraries(distts_python PRIVATE distts_arrays)
target_link_options(distts_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(distts_python PROPERTIES OUTPUT_NAME _core SUFFIX .abi3.so
                      LIBRARY_OUTPUT_DIRECTORY ${DISTTS_PYTHON_DIR}/distts)

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} distts/*.py* distts/py.typed)
foreach(file IN LISTS files)
  configure_file(${file} ${DISTTS_PYTHON_DIR}/${file} COPYONLY)
endforeach()
