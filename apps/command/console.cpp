#include "apps/command/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <ctime>

#include "model/solution.hpp"

namespace dts::command {
namespace {

std::atomic<bool> signalled = false;
std::atomic<std::time_t> first_signal_at = 0;
std::atomic<bool> hung_up = false;
std::atomic<bool> progress_shown = false;
std::function<void(const std::string&)> log_in_use;

extern "C" void on_hangup(int) { hung_up = true; }

/// One Ctrl-C can arrive twice: from the terminal, and again from a parent that passes it on.
extern "C" void on_signal(int signal) {
  const std::time_t now = std::time(nullptr);
  if (std::time_t first = 0; first_signal_at.compare_exchange_strong(first, now)) {
    signalled = true;
  } else if (now > first + 1) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

void clear_progress() {
  if (progress_shown.exchange(false)) std::fputs("\r\033[K", stderr);
}

}  // namespace

void tell(const std::string& message) {
  if (log_in_use) return log_in_use(message);
  clear_progress();
  std::fputs(fmt::format("distts: {}\n", message).c_str(), stderr);
}

void tell_through(std::function<void(const std::string&)> log) { log_in_use = std::move(log); }

void tell_error(const std::string& cause) { tell(log_in_use ? "error: " + cause : cause); }

void print(const std::function<void(io::Output&)>& write) {
  clear_progress();
  try {
    io::Output out{STDOUT_FILENO, "standard output"};
    write(out);
    out.flush();
  } catch (const io::ClosedPipe&) {
    return;
  }
}

void print(const std::string& text) {
  print([&](io::Output& out) { out << text; });
}

std::function<void(std::uint64_t, const char*)> progress_line() {
  if (isatty(STDERR_FILENO) == 0) return {};
  return [watch = Stopwatch{}, due = 0.5](std::uint64_t count, const char* unit) mutable {
    if (watch.seconds() < due) return;
    due = watch.seconds() + 0.2;
    progress_shown = true;
    std::fputs(fmt::format("\r\033[K{:.0f} s, {} {}; Ctrl-C stops with a valid plan",
                           watch.seconds(), count, unit)
                   .c_str(),
               stderr);
  };
}

const std::atomic<bool>* catch_signal(int signal) {
  std::signal(signal, on_signal);
  return &signalled;
}

std::atomic<bool>& catch_hangup() {
  std::signal(SIGHUP, on_hangup);
  return hung_up;
}

}  // namespace dts::command
