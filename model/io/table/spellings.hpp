#pragma once

#include <optional>

#include "model/names.hpp"

namespace dts::io {

/// Finds a server or site by a name that looks the same: with its accents stored apart, as on a
/// Mac, or with a no-break space. Contents are parts of URLs, and so match only byte for byte.
class Spellings {
 public:
  /// The names must outlive it. With `any_case`, as for a header, letter case does not count
  /// either.
  explicit Spellings(const Names& names, bool any_case = false)
      : names_(&names), any_case_(any_case) {}

  /// The exact name, or else the only one that looks like it.
  std::optional<std::size_t> find(std::string_view name) const;

  const Names& names() const { return *names_; }

 private:
  std::string plain_form(std::string_view name) const;

  const Names* names_;
  bool any_case_;

  // Made at the first name that is not exact.
  mutable Names forms_;
  mutable std::vector<std::optional<std::size_t>> owners_;
};

}  // namespace dts::io
