#pragma once

#include <functional>
#include <string>

#include "actors/registry/message.hpp"
#include "model/problem.hpp"

namespace dts {

/// Sees each message as it is delivered, with the time in seconds or in virtual units.
using Tracer = std::function<void(double time, const Envelope& envelope)>;

/// Writes messages as lines, with the problem's names and decimals. The problem must outlive it.
class TraceFormat {
 public:
  explicit TraceFormat(const Problem& problem);

  /// As in `Paris.holder -> Oslo.server Varu request=news@Paris hint={price=12.5 depth=2}`.
  std::string line(const Envelope& envelope) const;

 private:
  const Problem& problem_;
  std::vector<std::vector<RequestId>> requests_;
};

}  // namespace dts
