#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace dts {

/// Wrong usage or input: the user can mend it. Any other exception is a failed run.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file and, unless it is 0, a line in it.
struct Place {
  std::string_view file;
  std::size_t line = 0;
  std::size_t column = 0;  ///< From 1, and only in a sheet, whose cells have names such as B3.

  std::string text() const {
    std::string letters;
    for (std::size_t rest = column; rest > 0; rest = (rest - 1) / 26)
      letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % 26));
    return line == 0 ? std::string{file} : fmt::format("{}:{}{}", file, letters, line);
  }
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> cause, Args&&... args) {
  throw InputError(fmt::format(cause, std::forward<Args>(args)...));
}

template <class... Args>
[[noreturn]] void refuse(const Place& place, fmt::format_string<Args...> cause, Args&&... args) {
  throw InputError(place.text() + ": " + fmt::format(cause, std::forward<Args>(args)...));
}

template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> cause, Args&&... args) {
  throw std::runtime_error(fmt::format(cause, std::forward<Args>(args)...));
}

/// An invariant that holds in every build, since a broken one could mean a wrong plan.
inline void ensure(bool holds, const char* invariant) {
  if (!holds) [[unlikely]] {
    throw std::logic_error(std::string{"broken invariant: "} + invariant);
  }
}

}  // namespace dts
