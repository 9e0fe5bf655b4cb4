#pragma once

#include <cstdint>
#include <string_view>

namespace dts {

/// 64-bit FNV-1a. It detects accidents, not forgery. Stored files hold it, so it must never change.
constexpr std::uint64_t digest(std::string_view bytes) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
  return hash;
}

}  // namespace dts
