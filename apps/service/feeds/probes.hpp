#pragma once

#include <map>
#include <memory>
#include <string>

namespace dts::service {

struct ProbeResult {
  long status = 0;  ///< 0 if no reply began in time.
  std::string cause;

  bool passed() const { return status / 100 == 2; }
};

/// Sends GET requests side by side. It follows no redirect, uses no proxy, and reads little of a
/// body.
class Prober {
 public:
  Prober();

  /// The urls and the results go by the same keys. It returns within a second.
  std::map<std::string, ProbeResult> probe(const std::map<std::string, std::string>& urls);

 private:
  std::shared_ptr<void> transfers_;  ///< It keeps connections open for the next round.
};

}  // namespace dts::service
