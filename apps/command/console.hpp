// The process's terminal and signals.
#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "model/io/text/output.hpp"

namespace dts::command {

/// A line on standard error, after the product's name.
void tell(const std::string& message);

/// From now on `tell` writes to this log. No other thread may be running yet.
void tell_through(std::function<void(const std::string&)> log);

/// The same as `tell`, for what ends the process.
void tell_error(const std::string& cause);

/// Writes to standard output. A closed pipe ends the writing quietly.
void print(const std::function<void(io::Output&)>& write);
void print(const std::string& text);

/// Shows a line of progress once a run has taken a while, if standard error is a terminal.
std::function<void(std::uint64_t, const char*)> progress_line();

/// From now on the signal sets the flag. If it comes again a second later, it ends the process.
const std::atomic<bool>* catch_signal(int signal);

/// From now on each SIGHUP sets the flag.
std::atomic<bool>& catch_hangup();

}  // namespace dts::command
