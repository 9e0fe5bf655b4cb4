// What goes into the log: whatever an operator may later need to know, and when it happened.
#pragma once

#include <mutex>

#include "apps/service/node/view.hpp"

namespace dts::service {

/// Writes each message to standard error, with the time and a level. The level is `info`, unless
/// the message begins with "warning: " or "error: ".
Notify timed_log();

class News {
 public:
  explicit News(Notify notify) : notify_(std::move(notify)) {}

  /// Tells what differs from the last view, and what has come due.
  void on_view(const View& before, const View& now, double seconds);

  /// Warns of overrides that do not do what someone who edits the files would expect.
  void review(const live::Overrides& overrides, const View& view) const;

  /// May be called from any thread.
  void on_changes(const std::vector<live::Change>& changes, std::uint64_t epoch);

 private:
  void tell_of_plan(const live::LivePlan* before, const live::LivePlan& plan);
  void tell_of_versions(const View& before, const View& now) const;
  void tell_of_sites(const live::Version& before, const View& now) const;
  void tell_of_demand(double seconds);

  Notify notify_;
  double told_unmet_ = 0;
  double next_expiry_warning_ = 0;
  double next_demand_line_ = 0;

  std::mutex mutex_;
  std::size_t untold_demands_ = 0;  ///< They may come many times a second, so a line sums them up.
  std::uint64_t demand_epoch_ = 0;
};

}  // namespace dts::service
