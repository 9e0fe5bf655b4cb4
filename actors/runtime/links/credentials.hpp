// A node's certificate, key and CA, read once and checked together.
#pragma once

#include <chrono>
#include <memory>
#include <string>

struct ssl_st;
struct ssl_ctx_st;

namespace dts::runtime {

struct TlsFiles {
  std::string certificate;
  std::string key;
  std::string authority;
};

class Credentials {
 public:
  using Time = std::chrono::system_clock::time_point;

  /// Refuses files that could not authenticate this node.
  explicit Credentials(const TlsFiles& files);
  Credentials(const Credentials&) = delete;
  Credentials& operator=(const Credentials&) = delete;

  /// Paths of private copies in memory, which nobody can replace.
  TlsFiles copies() const { return {certificate_.path(), key_.path(), authority_.path()}; }

  /// Makes a session that has not begun its handshake use these, whatever it had.
  void install(ssl_st* session) const;

  /// Of the certificate, or of the first of those that vouch for it to expire.
  Time expiry() const { return expiry_; }
  const std::string& expiring_file() const { return expiring_file_; }

  /// Within a month of the expiry, or in the last third of a shorter life.
  bool expires_soon() const { return std::chrono::system_clock::now() >= warn_from_; }

 private:
  class Copy {
   public:
    Copy(const std::string& file, const char* what);
    Copy(const Copy&) = delete;
    Copy& operator=(const Copy&) = delete;
    ~Copy();
    std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

   private:
    int descriptor_;
  };

  void verify(const TlsFiles& files, int purpose);

  Copy certificate_;
  Copy key_;
  Copy authority_;
  std::unique_ptr<ssl_ctx_st, void (*)(ssl_ctx_st*)> context_;
  Time expiry_ = Time::max();
  Time warn_from_ = Time::max();
  std::string expiring_file_;
};

}  // namespace dts::runtime
