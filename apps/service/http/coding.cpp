#include "apps/service/http/coding.hpp"

#include <brotli/decode.h>
#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>

#include "model/errors.hpp"

namespace dts::http {
namespace {

using Block = std::array<unsigned char, 1 << 16>;
constexpr int kGzipWindow = MAX_WBITS + 16;
constexpr int kEitherWindow = MAX_WBITS + 32;

/// Calls `step` until it ends, fails, or has made more than the limit. Returns its last result.
template <class Step>
int pump(z_stream& stream, std::string_view bytes, std::size_t limit, std::string& out, Step step) {
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  Block block;
  int result = Z_OK;
  while (result == Z_OK && out.size() <= limit) {
    stream.next_out = block.data();
    stream.avail_out = block.size();
    result = step();
    out.append(block.begin(), block.end() - stream.avail_out);
  }
  return result;
}

std::optional<std::string> from_brotli(std::string_view bytes, std::size_t limit) {
  const std::unique_ptr<BrotliDecoderState, void (*)(BrotliDecoderState*)> state{
      BrotliDecoderCreateInstance(nullptr, nullptr, nullptr), BrotliDecoderDestroyInstance};
  const auto* in = reinterpret_cast<const std::uint8_t*>(bytes.data());
  std::size_t left = bytes.size();
  std::string out;
  for (Block block; out.size() <= limit;) {
    std::uint8_t* next = block.data();
    std::size_t room = block.size();
    const auto result =
        BrotliDecoderDecompressStream(state.get(), &left, &in, &room, &next, nullptr);
    out.append(block.data(), next);
    if (result == BROTLI_DECODER_RESULT_SUCCESS) break;
    if (result != BROTLI_DECODER_RESULT_NEEDS_MORE_OUTPUT) return std::nullopt;
  }
  return out;
}

}  // namespace

bool accepts_gzip(std::string_view accept_encoding) {
  const std::size_t at = accept_encoding.find("gzip");
  if (at == std::string_view::npos) return false;
  const auto item = accept_encoding.substr(at, accept_encoding.find(',', at) - at);
  return item.find("q=") == std::string_view::npos ||
         item.find_first_of("123456789") != std::string_view::npos;
}

std::string gzipped(std::string_view bytes) {
  z_stream stream{};
  if (bytes.size() > UINT32_MAX ||
      deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, kGzipWindow, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    fail("cannot compress the reply");
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner{&stream, deflateEnd};
  std::string out;
  pump(stream, bytes, SIZE_MAX, out, [&] { return deflate(&stream, Z_FINISH); });
  return out;
}

std::optional<std::string> unpacked(std::string_view coding, std::string_view bytes,
                                    std::size_t limit) {
  if (coding == "br") return from_brotli(bytes, limit);
  z_stream stream{};
  if (inflateInit2(&stream, kEitherWindow) != Z_OK) return std::nullopt;
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner{&stream, inflateEnd};
  std::string out;
  const int result = pump(stream, bytes, limit, out, [&] { return inflate(&stream, Z_NO_FLUSH); });
  return result == Z_OK || result == Z_STREAM_END ? std::optional{std::move(out)} : std::nullopt;
}

}  // namespace dts::http
