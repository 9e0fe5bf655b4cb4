#include "actors/runtime/processes/mpi.hpp"

#include "model/errors.hpp"

#ifdef DISTTS_HAS_MPI
#include <mpi.h>
#endif

namespace dts::runtime {

#ifdef DISTTS_HAS_MPI

MpiWorld::MpiWorld() {
  int provided = 0;
  int rank = 0;
  int size = 0;
  if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) {
    fail("MPI did not start");
  }
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  rank_ = rank;
  size_ = size;
}

MpiWorld::~MpiWorld() { MPI_Finalize(); }

std::vector<std::string> MpiWorld::exchange(const std::string& text) const {
  constexpr int kBytes = 1024;
  std::string own = text.substr(0, kBytes - 1);
  own.resize(kBytes);
  std::string all(size_ * kBytes, '\0');
  MPI_Allgather(own.data(), kBytes, MPI_CHAR, all.data(), kBytes, MPI_CHAR, MPI_COMM_WORLD);
  std::vector<std::string> texts;
  for (std::size_t rank = 0; rank < size_; ++rank) texts.emplace_back(all.c_str() + rank * kBytes);
  return texts;
}

#else

MpiWorld::MpiWorld() {
  refuse("this distts was built without MPI; install libopenmpi-dev and build again");
}

MpiWorld::~MpiWorld() = default;

std::vector<std::string> MpiWorld::exchange(const std::string& text) const { return {size_, text}; }

#endif

}  // namespace dts::runtime
