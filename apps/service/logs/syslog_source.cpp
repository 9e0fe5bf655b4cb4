#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cstring>
#include <system_error>
#include <thread>

#include "apps/service/logs/source.hpp"
#include "model/errors.hpp"

namespace dts::logs {
namespace {

class SyslogSource final : public Source {
 public:
  explicit SyslogSource(int family)
      : socket_(socket(family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
    constexpr int kBufferBytes = 16 << 20;
    if (!set_option(SO_RCVBUFFORCE, kBufferBytes)) set_option(SO_RCVBUF, kBufferBytes);
    set_option(SO_RXQ_OVFL, 1);
  }

  bool listen(const addrinfo& address) {
    return bind(socket_.get(), address.ai_addr, address.ai_addrlen) == 0;
  }

  bool read_some(const LineVisitor& visit) override {
    constexpr int kMostDatagrams = 256;
    int count = 0;
    while (count < kMostDatagrams && receive(visit)) ++count;
    return count > 0;
  }

  /// Being woken for each datagram would cost more than reading it, so a few are left to gather.
  void wait() override {
    constexpr int kMilliseconds = 50;
    std::this_thread::sleep_for(std::chrono::microseconds{200});
    pollfd readable{socket_.get(), POLLIN, 0};
    poll(&readable, 1, kMilliseconds);
  }

  std::uint64_t lost() const override { return lost_; }

 private:
  bool set_option(int option, int value) {
    return setsockopt(socket_.get(), SOL_SOCKET, option, &value, sizeof value) == 0;
  }

  bool receive(const LineVisitor& visit) {
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof lost_)> control{};
    iovec room{datagram_.data(), datagram_.size()};
    msghdr message{nullptr, 0, &room, 1, control.data(), control.size(), 0};
    const ssize_t size = recvmsg(socket_.get(), &message, 0);
    if (size < 0) return false;
    if (const cmsghdr* overflow = CMSG_FIRSTHDR(&message))
      std::memcpy(&lost_, CMSG_DATA(overflow), sizeof lost_);
    for (std::string_view rest{datagram_.data(), static_cast<std::size_t>(size)}; !rest.empty();) {
      const auto line = rest.substr(0, rest.find('\n'));
      visit(line);
      rest.remove_prefix(std::min(rest.size(), line.size() + 1));
    }
    return true;
  }

  Descriptor socket_;
  std::string datagram_ = std::string(1 << 16, '\0');
  std::uint32_t lost_ = 0;
};

}  // namespace

std::unique_ptr<Source> listen_for_syslog(const std::string& address, std::uint16_t port) {
  addrinfo* found = nullptr;
  if (getaddrinfo(address.c_str(), std::to_string(port).c_str(), nullptr, &found) != 0)
    refuse("cannot take syslog at {}, which is no address", address);
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner{found, freeaddrinfo};
  auto source = std::make_unique<SyslogSource>(found->ai_family);
  if (!source->listen(*found))
    refuse("cannot take syslog at {}, port {}: {}", address, port,
           std::generic_category().message(errno));
  return source;
}

}  // namespace dts::logs
