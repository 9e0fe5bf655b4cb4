// One client's connection, and the limits on what all of them can hold.
#pragma once

#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <chrono>
#include <list>
#include <memory>

#include "apps/service/http/message.hpp"

namespace dts::http {

class Session;

/// Only the network's thread touches it, but for the pools and the handler.
struct Sessions {
  using List = std::list<std::shared_ptr<Session>>;

  explicit Sessions(Handler& api) : handler(api) {}

  /// Closes the connection that has gone longest without a request, a stranger's if there is one.
  void close_stalest();

  /// Closes the stalest large uploads and downloads, until the rest fit the memory for them.
  void shed_bytes();

  /// Closes those past their deadline, and when stopping, those between requests.
  void sweep();

  Handler& handler;
  std::array<List, 2> by_trust;  ///< Each with the stalest first.
  std::size_t held_bytes = 0;
  bool stopping = false;
  boost::asio::thread_pool changes{1};
  boost::asio::thread_pool long_work{1};
};

class Session : public std::enable_shared_from_this<Session> {
 public:
  using Socket = boost::asio::basic_stream_socket<boost::asio::ip::tcp,
                                                  boost::asio::io_context::executor_type>;

  Session(Socket socket, Sessions& sessions) : socket_(std::move(socket)), sessions_(sessions) {}

  void start();
  void close();

 private:
  friend struct Sessions;
  using Clock = std::chrono::steady_clock;
  enum class State { kIdle, kHead, kBody, kWorking, kWriting, kDraining, kClosed };

  void enter(State state, Clock::duration patience);
  void await_request(Clock::duration patience);
  void read();
  void parse();
  bool on_head();
  void on_request();
  Reply work(std::string body);
  void refuse(int status, const std::string& cause);
  void answer(Reply reply);
  void write();
  void hold(std::size_t bytes);
  void extend_for(std::size_t bytes);

  Socket socket_;
  Sessions& sessions_;
  Sessions::List::iterator place_;
  bool trusted_ = false;
  State state_ = State::kIdle;
  Clock::time_point deadline_;
  std::size_t held_ = 0;

  std::string input_;
  std::optional<boost::beast::http::request_parser<boost::beast::http::string_body>> parser_;
  Head head_;
  Effort effort_ = Effort::kInstant;
  std::string coding_;
  bool gzip_ = false;
  bool keep_alive_ = false;

  std::string reply_head_;
  std::string reply_body_;
  std::size_t written_ = 0;
};

}  // namespace dts::http
