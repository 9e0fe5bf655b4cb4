distts_layer(distts_protocols
  actors/protocol actors/distinit actors/distts actors/batched actors/auction actors/registry
  actors/live)
target_link_libraries(distts_protocols PUBLIC distts_model)

distts_layer(distts_sim actors/sim)
target_link_libraries(distts_sim PUBLIC distts_protocols)

find_package(CAF REQUIRED)
find_package(OpenSSL REQUIRED)
distts_layer(distts_runtime actors/runtime)
target_link_libraries(distts_runtime
  PUBLIC distts_protocols
  PRIVATE CAF::openssl CAF::io CAF::core OpenSSL::SSL)
set_source_files_properties(runtime/typed/actor_group.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(DISTTS_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(DISTTS_MPI AND MPI_C_FOUND)
  target_compile_definitions(distts_runtime PRIVATE DISTTS_HAS_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(distts_runtime PRIVATE MPI::MPI_C)
endif()
