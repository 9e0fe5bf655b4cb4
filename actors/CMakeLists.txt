find_package(CAF REQUIRED)
find_package(OpenSSL REQUIRED)

distts_layer(protocol actors/protocol model)

distts_layer(distinit actors/distinit protocol)
distts_layer(distts actors/distts distinit)
distts_layer(batched actors/batched distinit solvers)
distts_layer(auction actors/auction protocol)

distts_layer(registry actors/registry distts batched auction)
distts_layer(live actors/live registry table)
distts_layer(sim actors/sim live)

distts_layer(typed actors/runtime/typed registry)
target_link_libraries(distts_typed PRIVATE CAF::core)

distts_layer(links actors/runtime/links typed table)
target_link_libraries(distts_links PRIVATE CAF::openssl CAF::io CAF::core OpenSSL::SSL)

distts_layer(processes actors/runtime/processes links)
if(DISTTS_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(DISTTS_MPI AND MPI_C_FOUND)
  target_compile_definitions(distts_processes PRIVATE DISTTS_HAS_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(distts_processes PRIVATE MPI::MPI_C)
endif()
