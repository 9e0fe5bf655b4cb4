// A node's last plan on disk, so that it starts warm and moves no traffic by restarting.
//
// Safety does not rest on it. So it is written in the background, and may be an epoch or two old.
#pragma once

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <thread>

#include "actors/live/live_plan.hpp"

namespace dts::service {

class PlanFile {
 public:
  using Plan = std::shared_ptr<const live::LivePlan>;

  PlanFile(std::filesystem::path file, Notify notify);

  /// As much of the plan as a warm start needs. Null if there is none, or if it is damaged.
  Plan read() const;

  /// Of the plans that come during a write, only the last is written.
  void write_soon(Plan plan);

  /// Writes what is waiting, and no later plan.
  void close() { writer_ = {}; }

 private:
  void keep_writing(const std::stop_token& stop);

  std::filesystem::path file_;
  Notify notify_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  Plan waiting_;
  std::jthread writer_;
};

}  // namespace dts::service
