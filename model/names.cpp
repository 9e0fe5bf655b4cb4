#include "model/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace dts {
namespace {

constexpr std::size_t kShownBytes = 80;

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::size_t Names::slot_of(std::string_view name) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = std::hash<std::string_view>{}(name)&mask;
  while (slots_[slot] != 0 && names_[slots_[slot] - 1] != name) slot = (slot + 1) & mask;
  return slot;
}

std::size_t Names::add(std::string_view name) {
  const std::size_t slot = slot_of(name);
  if (slots_[slot] != 0) return slots_[slot] - 1;
  names_.emplace_back(name);
  slots_[slot] = static_cast<std::uint32_t>(names_.size());
  if (2 * names_.size() > slots_.size()) {
    slots_.assign(2 * slots_.size(), 0);
    for (std::uint32_t i = 0; i < names_.size(); ++i) slots_[slot_of(names_[i])] = i + 1;
  }
  return names_.size() - 1;
}

std::optional<std::size_t> Names::find(std::string_view name) const {
  const std::uint32_t found = slots_[slot_of(name)];
  return found == 0 ? std::nullopt : std::optional<std::size_t>{found - 1};
}

std::string nearest_name(std::string_view name, std::span<const std::string> candidates) {
  const std::string wanted = lower_case(name.substr(0, kShownBytes));
  std::string nearest;
  std::size_t least = SIZE_MAX;
  for (const std::string& candidate : candidates) {
    const auto distance = edit_distance(wanted, lower_case(candidate.substr(0, kShownBytes)));
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool c1_control = byte == 0xC2 && i + 1 < text.size() && (text[i + 1] & 0xE0) == 0x80;
    if (c1_control) {
      shown += fmt::format("\\x{:02X}", static_cast<unsigned char>(text[++i]));
    } else if (byte < 0x20 || byte == 0x7F) {
      shown += fmt::format("\\x{:02X}", byte);
    } else {
      shown += text[i];
    }
  }
  return shown;
}

std::string in_quotes(std::string_view text) {
  if (text.size() <= kShownBytes) return "'" + printable(text) + "'";
  std::size_t end = kShownBytes;
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;  // Never cut inside a character.
  return "'" + printable(text.substr(0, end)) + "...'";
}

std::string first_few(std::span<const std::string> names) {
  constexpr std::size_t kMostNamed = 3;
  std::string text;
  for (const std::string& name : names.first(std::min(names.size(), kMostNamed)))
    text += (text.empty() ? "" : ", ") + printable(name);
  return names.size() > kMostNamed ? text + ", ..." : text;
}

std::string lower_case(std::string_view text) {
  std::string lower{text};
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

}  // namespace dts
