// Logs as they are being written.
#pragma once

#include <unistd.h>

#include <cstdint>
#include <memory>

#include "apps/service/logs/lines.hpp"

namespace dts::logs {

class Source {
 public:
  virtual ~Source() = default;

  /// Visits some of the new lines, and never waits. False if nothing had come. If it throws, it may
  /// be called again.
  virtual bool read_some(const LineVisitor& visit) = 0;

  /// Waits for a moment at most, in which more may come.
  virtual void wait() = 0;

  /// Lines that came faster than they were read.
  virtual std::uint64_t lost() const { return 0; }
};

/// From its present end on, through rotation and truncation. It need not exist yet.
std::unique_ptr<Source> follow_file(const std::string& path);

/// Syslog over UDP, at a numeric address. Refuses one that it cannot listen on.
std::unique_ptr<Source> listen_for_syslog(const std::string& address, std::uint16_t port);

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int get() const { return number_; }

 private:
  int number_;
};

}  // namespace dts::logs
