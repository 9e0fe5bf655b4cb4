// A subcommand's flags. Boost.Program_options stays behind this header.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace dts::command {

struct Flag {
  const char* name;
  const char* value;  ///< How the help shows its value, or null for a switch.
  const char* help;
  bool repeats = false;
};

using Flags = std::vector<Flag>;

Flags operator+(Flags first, const Flags& second);

/// Each getter refuses a value that is malformed or out of range, by the flag's name.
class Arguments {
 public:
  /// Refuses an unknown flag, and suggests the nearest.
  Arguments(const Flags& flags, const std::vector<std::string>& words);

  bool has(const std::string& flag) const { return values_.contains(flag); }
  std::optional<std::string> text(const std::string& flag) const;
  std::vector<std::string> all(const std::string& flag) const;  ///< Of one that repeats.
  std::string required(const std::string& flag) const;
  std::optional<std::uint64_t> whole(const std::string& flag, std::uint64_t least,
                                     std::uint64_t most) const;
  std::optional<double> number(const std::string& flag) const;  ///< Never negative.

  /// The position of the value among the choices.
  std::optional<std::size_t> choice(const std::string& flag,
                                    const std::vector<std::string>& choices) const;

  void forbid_together(const std::string& one, const std::string& other) const;

  const std::vector<std::string>& operands() const { return operands_; }

 private:
  std::map<std::string, std::string> values_;
  std::map<std::string, std::vector<std::string>> repeated_;
  std::vector<std::string> operands_;
};

std::string describe(const Flags& flags);

}  // namespace dts::command
