#include "apps/service/http/server.hpp"

#include <sys/resource.h>

#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <thread>

#include "apps/service/http/session.hpp"
#include "model/errors.hpp"

namespace dts::http {
namespace {

/// Leaves descriptors for the links, the state and the files.
std::size_t most_connections() {
  constexpr rlim_t kWanted = 4096;
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = std::max(limit.rlim_cur, std::min(limit.rlim_max, 4 * kWanted));
  setrlimit(RLIMIT_NOFILE, &limit);
  return std::min(kWanted, limit.rlim_cur * 3 / 4);
}

}  // namespace

class Server::Listener {
 public:
  Listener(Handler& handler, const runtime::Endpoint& endpoint) : sessions_(handler) {
    const std::string host = runtime::listening_address(endpoint);
    try {
      const Tcp::endpoint address{boost::asio::ip::make_address(host), endpoint.port};
      acceptor_.open(address.protocol());
      acceptor_.set_option(Tcp::acceptor::reuse_address{true});
      acceptor_.bind(address);
      acceptor_.listen();
    } catch (const boost::system::system_error&) {
      fail("cannot listen on {}: the port is taken, or the address is not this host's",
           endpoint.text());
    }
    port_ = acceptor_.local_endpoint().port();
    accept();
    sweep();
    thread_ = std::jthread{[this] { network_.run(); }};
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() {
    boost::asio::post(network_, [this] {
      sessions_.stopping = true;
      acceptor_.close();
      timer_.cancel();
    });
  }

  std::uint16_t port() const { return port_; }

 private:
  using Tcp = boost::asio::ip::tcp;

  std::size_t connections() const {
    return sessions_.by_trust[0].size() + sessions_.by_trust[1].size();
  }

  /// After an error, as when descriptors have run out, the next sweep tries again.
  void accept() {
    accepting_ = true;
    acceptor_.async_accept(network_,
                           [this](boost::system::error_code error, Session::Socket socket) {
                             accepting_ = false;
                             if (sessions_.stopping) return;
                             if (error || connections() >= most_) sessions_.close_stalest();
                             if (error) return;
                             if (connections() < most_)
                               std::make_shared<Session>(std::move(socket), sessions_)->start();
                             accept();
                           });
  }

  void sweep() {
    sessions_.sweep();
    if (sessions_.stopping && connections() == 0) return;
    if (!sessions_.stopping && !accepting_) accept();
    timer_.expires_after(std::chrono::milliseconds{sessions_.stopping ? 10 : 500});
    timer_.async_wait([this](boost::system::error_code) { sweep(); });
  }

  boost::asio::io_context network_{1};
  Sessions sessions_;
  Tcp::acceptor acceptor_{network_};
  boost::asio::steady_timer timer_{network_};
  std::size_t most_ = most_connections();
  std::uint16_t port_ = 0;
  bool accepting_ = false;
  std::jthread thread_;
};

Server::Server(Handler& handler, const runtime::Endpoint& endpoint)
    : listener_(std::make_unique<Listener>(handler, endpoint)) {}

Server::~Server() = default;

std::uint16_t Server::port() const { return listener_->port(); }

}  // namespace dts::http
