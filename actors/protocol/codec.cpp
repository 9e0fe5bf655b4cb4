#include "actors/protocol/codec.hpp"

#include <cmath>

#include "model/errors.hpp"
#include "model/limits.hpp"

namespace dts {

void reject_bytes(const char* cause) { fail("a malformed message: {}", cause); }

/// Seven bits to a byte, low ones first. The top bit says that more follow.
void Encoder::number(unsigned __int128 value) {
  for (; value >= 0x80; value >>= 7) bytes_ += static_cast<char>(value | 0x80);
  bytes_ += static_cast<char>(value);
}

unsigned __int128 Decoder::number() {
  unsigned __int128 value = 0;
  for (int shift = 0; shift < 128 && !bytes_.empty(); shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes_.front());
    bytes_.remove_prefix(1);
    value |= static_cast<unsigned __int128>(byte & 0x7FU) << shift;
    if (byte < 0x80) return value;
  }
  reject_bytes("a number does not end");
}

std::uint64_t Decoder::at_most(std::uint64_t most) {
  const auto value = number();
  if (value > most) reject_bytes("a tag, index or length is out of range");
  return static_cast<std::uint64_t>(value);
}

Total Decoder::within(Total least, Total most) {
  const auto folded = number();
  const auto value = static_cast<Total>((folded & 1U) != 0 ? ~(folded >> 1) : folded >> 1);
  if (value < least || value > most) reject_bytes("an amount or cost is out of range");
  return value;
}

std::size_t Decoder::index(std::size_t count) {
  const std::uint64_t successor = at_most(count);
  if (successor == 0) reject_bytes("an index is missing");
  return successor - 1;
}

ServerId Decoder::server_or_root() { return ServerId{at_most(network_.servers) - 1}; }

void Decoder::operator()(RequestId& id) { id = RequestId{index(limits::kNodes)}; }

void Decoder::operator()(Amount& amount) {
  amount = Amount{static_cast<std::int64_t>(within(0, kNoRoute.units))};
}

void Decoder::operator()(Cost& cost) {
  cost = Cost{static_cast<std::int64_t>(within(1 - kNoRoute.units, kNoRoute.units - 1))};
}

void Decoder::operator()(Total& total) { total = within(-(Total{1} << 124), Total{1} << 124); }

void Decoder::operator()(Decimal& number) {
  number.digits = static_cast<std::int64_t>(within(-limits::kAmountUnits, limits::kAmountUnits));
  number.exponent = static_cast<std::int32_t>(within(-kUnlimited.exponent, kUnlimited.exponent));
  (*this)(number.floating);
}

void Decoder::operator()(double& value) {
  value = std::bit_cast<double>(at_most(UINT64_MAX));
  if (!std::isfinite(value)) reject_bytes("a number is not finite");
}

void Decoder::operator()(std::string& text) {
  const std::size_t size = at_most(SIZE_MAX);
  if (size > bytes_.size()) reject_bytes("a text is cut short");
  text = bytes_.substr(0, size);
  bytes_.remove_prefix(size);
}

void Decoder::operator()(Node& node) {
  node.site = server_or_root();
  node.request = RequestId{at_most(node.is_root() ? 0 : limits::kNodes) - 1};
}

void Decoder::operator()(PriceBound& bound) {
  bound.from = server_or_root();
  (*this)(bound.to);
  (*this)(bound.gap);
}

}  // namespace dts
