#include "apps/service/http/session.hpp"

#include <fmt/core.h>

#include <boost/asio/post.hpp>
#include <boost/beast/http/status.hpp>
#include <utility>

#include "apps/service/http/coding.hpp"
#include "model/names.hpp"

namespace dts::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast::http;
using namespace std::chrono_literals;
using ErrorCode = boost::system::error_code;

constexpr std::size_t kHeadBytes = 32 << 10;
constexpr std::size_t kBytesForAll = std::size_t{256} << 20;
constexpr std::size_t kSmallBytes = 64 << 10;
constexpr std::size_t kLeastBytesASecond = 1000;
constexpr auto kHeadPatience = 10s;
constexpr auto kTransferPatience = 30s;
constexpr auto kIdlePatience = 75s;
constexpr auto kDrainPatience = 5s;
constexpr const char* kTooLarge = "the body is past the limit of 16 MiB; send the changes in parts";

std::string as_string(boost::beast::string_view view) { return {view.data(), view.size()}; }

}  // namespace

void Sessions::close_stalest() {
  for (const List& list : by_trust) {
    for (const auto& session : list) {
      if (session->state_ != Session::State::kWorking) return session->close();
    }
  }
}

void Sessions::shed_bytes() {
  for (List& list : by_trust) {
    for (auto at = list.begin(); at != list.end() && held_bytes > kBytesForAll;) {
      const auto session = *at++;
      const bool is_alone = held_bytes - session->held_ < kSmallBytes * 16;
      if (session->held_ > kSmallBytes && !is_alone && session->state_ != Session::State::kWorking)
        session->close();
    }
  }
}

void Sessions::sweep() {
  const auto now = Session::Clock::now();
  for (List& list : by_trust) {
    for (auto at = list.begin(); at != list.end();) {
      const auto session = *at++;
      if (session->state_ == Session::State::kWorking) continue;
      if (now > session->deadline_ || (stopping && session->state_ == Session::State::kIdle))
        session->close();
    }
  }
}

void Session::start() {
  auto& strangers = sessions_.by_trust[0];
  place_ = strangers.insert(strangers.end(), shared_from_this());
  ErrorCode ignored;
  socket_.set_option(asio::ip::tcp::no_delay{true}, ignored);
  socket_.non_blocking(true, ignored);
  await_request(kHeadPatience);
}

void Session::close() {
  if (std::exchange(state_, State::kClosed) == State::kClosed) return;
  const auto alive = shared_from_this();
  sessions_.held_bytes -= std::exchange(held_, 0);
  ErrorCode ignored;
  socket_.close(ignored);
  sessions_.by_trust[trusted_ ? 1 : 0].erase(place_);
}

void Session::enter(State state, Clock::duration patience) {
  state_ = state;
  deadline_ = Clock::now() + patience;
}

/// A transfer may pause, but must keep up a least rate on the whole.
void Session::extend_for(std::size_t bytes) {
  deadline_ =
      std::min(deadline_ + std::chrono::microseconds{bytes * 1'000'000 / kLeastBytesASecond},
               Clock::now() + kTransferPatience);
}

void Session::hold(std::size_t bytes) {
  sessions_.held_bytes += bytes - std::exchange(held_, bytes);
  if (bytes > kSmallBytes) sessions_.shed_bytes();
}

void Session::await_request(Clock::duration patience) {
  enter(State::kIdle, patience);
  parser_.emplace();
  parser_->header_limit(kHeadBytes);
  parser_->body_limit(UINT64_MAX);  // Until the head has been admitted.
  head_ = {};
  keep_alive_ = false;
  if (input_.empty()) return read();
  asio::post(socket_.get_executor(), [self = shared_from_this()] { self->parse(); });
}

/// It waits without a buffer of its own, so an idle connection takes next to no memory.
void Session::read() {
  socket_.async_wait(Socket::wait_read, [this, self = shared_from_this()](ErrorCode error) {
    if (state_ == State::kClosed) return;
    std::array<char, kSmallBytes> block;
    const std::size_t count = error ? 0 : socket_.read_some(asio::buffer(block), error);
    if (error == asio::error::would_block) return read();
    if (error) return state_ == State::kBody ? refuse(400, "the body is cut short") : close();
    if (state_ == State::kDraining) return read();
    if (state_ == State::kBody) extend_for(count);
    input_.append(block.data(), count);
    parse();
  });
}

void Session::parse() {
  if (state_ == State::kClosed) return;
  if (state_ == State::kIdle) enter(State::kHead, kHeadPatience);
  while (!parser_->is_done()) {
    ErrorCode error = beast::error::need_more;
    if (!input_.empty()) input_.erase(0, parser_->put(asio::buffer(input_), error));
    if (error == beast::error::body_limit) return refuse(413, kTooLarge);
    if (error == beast::error::header_limit ||
        (error == beast::error::need_more && input_.size() > kHeadBytes))
      return refuse(431, "the request's head is past the limit of 32 KiB");
    if (error == beast::error::need_more) {
      hold(parser_->get().body().size());
      return state_ == State::kClosed ? void() : read();
    }
    if (error) return refuse(400, "a malformed request");
    if (state_ == State::kHead && parser_->is_header_done() && !on_head()) return;
  }
  on_request();
}

bool Session::on_head() {
  const auto& request = parser_->get();
  head_.method = as_string(request.method_string());
  head_.set_target(as_string(request.target()));
  head_.authorization = as_string(request[beast::field::authorization]);
  head_.content_type = as_string(request[beast::field::content_type]);
  head_.cross_site =
      request.count(beast::field::origin) > 0 && request["Sec-Fetch-Site"] != "same-origin";
  coding_ = lower_case(as_string(request[beast::field::content_encoding]));
  gzip_ = accepts_gzip(as_string(request[beast::field::accept_encoding]));
  Admission admission = sessions_.handler.admit(head_);
  effort_ = admission.effort;
  auto& from = sessions_.by_trust[trusted_ ? 1 : 0];
  trusted_ |= admission.trusted;
  auto& to = sessions_.by_trust[trusted_ ? 1 : 0];
  to.splice(to.end(), from, place_);

  const std::size_t limit = effort_ == Effort::kChange ? kBodyBytes : kHeadBytes;
  if (!admission.refusal && parser_->content_length().value_or(0) > limit)
    admission.refusal =
        error_reply(413, limit == kBodyBytes ? kTooLarge : "this route takes no body");
  if (admission.refusal) {
    keep_alive_ = parser_->is_done() && parser_->keep_alive();  // Otherwise its body is unread.
    answer(std::move(*admission.refusal));
    return false;
  }
  parser_->body_limit(limit);
  enter(State::kBody, kTransferPatience);
  if (!parser_->is_done() && boost::beast::iequals(request[beast::field::expect], "100-continue")) {
    ErrorCode ignored;  // A client that does not get this goes on by itself.
    socket_.write_some(asio::buffer(std::string_view{"HTTP/1.1 100 Continue\r\n\r\n"}), ignored);
  }
  return true;
}

void Session::on_request() {
  keep_alive_ = parser_->keep_alive();
  std::string body = std::move(parser_->get().body());
  if (effort_ == Effort::kInstant) return answer(sessions_.handler.handle(head_, {}));
  hold(body.size());
  if (state_ == State::kClosed) return;
  state_ = State::kWorking;
  asio::post(effort_ == Effort::kChange ? sessions_.changes : sessions_.long_work,
             [self = shared_from_this(), body = std::move(body)]() mutable {
               Reply reply = self->work(std::move(body));
               const auto network = self->socket_.get_executor();
               asio::post(network, [self = std::move(self), reply = std::move(reply)]() mutable {
                 self->answer(std::move(reply));
               });
             });
}

Reply Session::work(std::string body) try {
  constexpr std::size_t kWorthCompressing = 1400;
  if (!body.empty() && !coding_.empty() && coding_ != "identity") {
    auto plain = unpacked(coding_, body, kBodyBytes);
    if (!plain) return error_reply(400, "the body is not whole gzip, deflate or br");
    if (plain->size() > kBodyBytes) return error_reply(413, kTooLarge);
    body = std::move(*plain);
  }
  Reply reply = sessions_.handler.handle(head_, std::move(body));
  if (gzip_ && reply.body.size() > kWorthCompressing) {
    reply.body = gzipped(reply.body);
    reply.headers += "Content-Encoding: gzip\r\n";
  }
  return reply;
} catch (const std::exception& error) {
  return error_reply(500, error.what());
}

void Session::refuse(int status, const std::string& cause) {
  keep_alive_ = false;
  answer(error_reply(status, cause));
}

void Session::answer(Reply reply) {
  if (reply.status >= 400) sessions_.handler.on_error_reply();
  keep_alive_ &= !sessions_.stopping;
  reply_head_ = fmt::format(
      "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nCache-Control: no-store\r\n"
      "X-Content-Type-Options: nosniff\r\nConnection: {}\r\n{}\r\n",
      reply.status, as_string(beast::obsolete_reason(beast::int_to_status(reply.status))),
      reply.type, reply.body.size(), keep_alive_ ? "keep-alive" : "close", reply.headers);
  if (head_.method != "HEAD") reply_body_ = std::move(reply.body);
  parser_.reset();
  written_ = 0;
  enter(State::kWriting, kTransferPatience);
  hold(reply_body_.size());
  if (state_ != State::kClosed) write();
}

/// After a last reply it reads on for a moment. To close with input unread would reset the
/// connection, and the client might never see why.
void Session::write() {
  const std::size_t of_head = std::min(written_, reply_head_.size());
  const std::array parts{asio::buffer(reply_head_) + of_head,
                         asio::buffer(reply_body_) + (written_ - of_head)};
  socket_.async_write_some(parts,
                           [this, self = shared_from_this()](ErrorCode error, std::size_t count) {
                             if (error || state_ == State::kClosed) return close();
                             written_ += count;
                             extend_for(count);
                             if (written_ < reply_head_.size() + reply_body_.size()) return write();
                             std::string{}.swap(reply_body_);
                             hold(0);
                             if (keep_alive_)
                               return await_request(trusted_ ? kIdlePatience : kHeadPatience);
                             socket_.shutdown(Socket::shutdown_send, error);
                             enter(State::kDraining, sessions_.stopping ? 0s : kDrainPatience);
                             read();
                           });
}

}  // namespace dts::http
