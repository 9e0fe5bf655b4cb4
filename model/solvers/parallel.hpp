#pragma once

#include <algorithm>
#include <future>
#include <vector>

#include "model/network.hpp"

namespace dts {

inline constexpr std::size_t kArcsPerThread = 400'000;

/// Runs `task(i)` for each i below `tasks`, on threads if all together read enough arcs.
template <class Task>
void for_each_task(std::size_t tasks, std::size_t arcs, unsigned threads, Task task) {
  const std::size_t parts =
      std::clamp<std::size_t>(arcs / kArcsPerThread, 1, std::min<std::size_t>(threads, tasks));
  const auto run = [&](std::size_t part) {
    for (std::size_t i = part; i < tasks; i += parts) task(i);
  };
  std::vector<std::future<void>> others;
  for (std::size_t part = 1; part < parts; ++part)
    others.push_back(std::async(std::launch::async, run, part));
  run(0);
  for (auto& other : others) other.get();
}

/// Runs `pass(begin, end, out)` over ranges of the requests, on threads if there are enough arcs to
/// pay for them, and appends the outputs in order. So the result never depends on `threads`.
template <class T, class Pass>
void pass_over_requests(const Network& network, std::size_t requests, unsigned threads,
                        std::vector<T>& out, Pass pass) {
  const std::size_t arcs =
      requests * (network.set_members.size() / std::max<std::size_t>(network.sets(), 1) + 1);
  const std::size_t parts = std::clamp<std::size_t>(arcs / kArcsPerThread, 1, threads);
  std::vector<std::future<std::vector<T>>> others;
  for (std::size_t part = 1; part < parts; ++part) {
    others.push_back(std::async(std::launch::async, [&, part] {
      std::vector<T> own;
      pass(requests * part / parts, requests * (part + 1) / parts, own);
      return own;
    }));
  }
  pass(0, requests / parts, out);
  for (auto& other : others) {
    const std::vector<T> found = other.get();
    out.insert(out.end(), found.begin(), found.end());
  }
}

}  // namespace dts
