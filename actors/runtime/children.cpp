#include "actors/runtime/children.hpp"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <thread>
#include <utility>

#include "model/errors.hpp"

namespace dts::runtime {
namespace {

using namespace std::chrono_literals;
using SharedPort = std::atomic<std::uint16_t>;

constexpr double kGraceSeconds = 3;

/// Each child writes its port into memory that all share, and reads the others' there.
[[noreturn]] void be_child(pid_t parent, std::span<SharedPort> ports, std::size_t self,
                           std::size_t sites, const MeshOptions& options,
                           const std::function<int(Mesh&, const Cluster&)>& run) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  try {
    Mesh mesh{options};
    ports[self] = mesh.port();
    std::vector<Endpoint> nodes;
    for (const SharedPort& port : ports) {
      while (port == 0) std::this_thread::sleep_for(1ms);  // If one fails, the parent ends us.
      nodes.push_back({options.listen->host, port});
    }
    _exit(run(mesh, share_out(sites, std::move(nodes), self)));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "distts: %s\n", error.what());
  }
  _exit(1);
}

/// Once any child has ended, the rest get a moment to follow, and are then killed.
int await_children(std::vector<pid_t> children, const std::atomic<bool>* interrupt) {
  const pid_t first = children.front();
  int first_status = 0;
  bool forwarded = false;
  std::optional<Stopwatch> ending;
  while (!children.empty()) {
    std::this_thread::sleep_for(5ms);
    if (interrupt != nullptr && *interrupt && children.front() == first &&
        !std::exchange(forwarded, true)) {
      kill(first, SIGINT);
    }
    std::erase_if(children, [&](pid_t child) {
      if (ending && ending->seconds() > kGraceSeconds) kill(child, SIGKILL);
      int status = 0;
      if (waitpid(child, &status, WNOHANG) == 0) return false;
      if (child == first) first_status = status;
      if (!ending) ending.emplace();
      return true;
    });
  }
  if (!WIFEXITED(first_status))
    fail("lost the first of the child processes, to signal {}", WTERMSIG(first_status));
  return WEXITSTATUS(first_status);
}

}  // namespace

int run_children(std::size_t count, std::size_t sites, MeshOptions options,
                 const std::atomic<bool>* interrupt,
                 const std::function<int(Mesh&, const Cluster&)>& run) {
  options.listen = Endpoint{"127.0.0.1", 0};
  const std::size_t bytes = count * sizeof(SharedPort);
  void* shared = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) throw std::bad_alloc{};
  const pid_t parent = getpid();
  std::vector<pid_t> children;
  std::fflush(nullptr);
  while (children.size() < count) {
    const pid_t child = fork();
    if (child == 0)
      be_child(parent, {static_cast<SharedPort*>(shared), count}, children.size(), sites, options,
               run);
    if (child < 0) break;
    children.push_back(child);
  }
  munmap(shared, bytes);
  if (children.size() == count) return await_children(std::move(children), interrupt);
  for (const pid_t child : children) {
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);
  }
  fail("could start only {} of {} processes", children.size(), count);
}

}  // namespace dts::runtime
