// Users' names: a table that numbers them, and how to show one in a message.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dts {

/// Distinct names, numbered in the order in which they were added.
class Names {
 public:
  /// The name's number, which is the old `size()` if the name is new.
  std::size_t add(std::string_view name);
  std::optional<std::size_t> find(std::string_view name) const;

  const std::string& operator[](std::size_t index) const { return names_[index]; }
  std::size_t size() const { return names_.size(); }
  std::span<const std::string> all() const { return names_; }

 private:
  std::size_t slot_of(std::string_view name) const;

  std::vector<std::string> names_;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(8);  ///< A number plus 1, or 0.
};

/// The candidate at the least edit distance, ignoring case. Empty if there are none.
std::string nearest_name(std::string_view name, std::span<const std::string> candidates);

/// The text with control characters spelled out, so that it cannot steer a terminal.
std::string printable(std::string_view text);

/// Printable, cut to a readable length, and in quotes.
std::string in_quotes(std::string_view text);

/// As in "Paris, Oslo, Rome, ...", printable.
std::string first_few(std::span<const std::string> names);

std::string lower_case(std::string_view text);

}  // namespace dts
