#include "apps/service/http/http.hpp"

#include <httplib.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>

#include <sstream>

namespace dts::service {
namespace {

using httplib::Response;
using HttpRequest = httplib::Request;

constexpr std::size_t kWorkers = 64;  // Each open connection takes one.

std::string offered_token(const std::string& header) {
  const std::string scheme = lower_case(header.substr(0, header.find(' ')));
  std::string credentials = header.substr(std::min(scheme.size() + 1, header.size()));
  if (scheme == "bearer") return credentials;
  if (scheme != "basic") return "";
  std::string plain(credentials.size() + 1, '\0');
  EVP_DecodeBlock(reinterpret_cast<unsigned char*>(plain.data()),
                  reinterpret_cast<const unsigned char*>(credentials.data()),
                  static_cast<int>(credentials.size()));
  plain.resize(plain.find('\0'));
  return plain.substr(plain.find(':') + 1);
}

/// What can be refused from the head of a request alone, before any of its body is read.
std::optional<Reply> screen(const HttpRequest& request, Response& response,
                            const std::optional<std::string>& token) {
  if (token && request.path != "/healthz") {
    const std::string offered = offered_token(request.get_header_value("Authorization"));
    if (offered.size() != token->size() ||
        CRYPTO_memcmp(offered.data(), token->data(), offered.size()) != 0) {
      response.set_header("WWW-Authenticate", "Basic realm=\"distts\"");
      return error_reply(401, "send the token, as 'Authorization: Bearer TOKEN'");
    }
  }
  const char* method = Api::method_of(request.path);
  if (method == nullptr) return error_reply(404, "no such route");
  if ((request.method == "HEAD" ? "GET" : request.method) != method) {
    response.set_header("Allow", method);
    return error_reply(405, fmt::format("this route takes {}", method));
  }
  if (request.is_multipart_form_data()) return error_reply(415, "the body must be JSON");
  return std::nullopt;
}

/// The library's own reading loses what precedes a second `=`, as in `content=id=7`.
Api::Query query_of(const HttpRequest& request) {
  Api::Query query;
  const std::size_t mark = request.target.find('?');
  std::istringstream pairs{mark == std::string::npos ? "" : request.target.substr(mark + 1)};
  for (std::string pair; std::getline(pairs, pair, '&');) {
    const std::size_t equals = std::min(pair.find('='), pair.size());
    query.emplace(
        httplib::detail::decode_url(pair.substr(0, equals), true),
        httplib::detail::decode_url(pair.substr(std::min(equals + 1, pair.size())), true));
  }
  return query;
}

/// The library's own limit covers neither chunked nor compressed bodies.
Reply read_and_put(Api& api, const HttpRequest& request, const Response& response,
                   const httplib::ContentReader& read) {
  std::string body;
  const bool has_body =
      request.has_header("Content-Length") || request.has_header("Transfer-Encoding");
  const bool whole = !has_body || read([&](const char* data, std::size_t size) {
    return body.append(data, size).size() <= kBodyBytes;
  });
  if (whole) return api.put(request.path, std::move(body));
  if (body.size() > kBodyBytes || response.status == 413) {
    return error_reply(413, "the body is past the limit of 16 MiB; send the changes in parts");
  }
  return error_reply(400, "the body is cut short");
}

}  // namespace

HttpServer::HttpServer(Api& api, Counters& counters, const runtime::Endpoint& endpoint,
                       std::optional<std::string> token)
    : server_(std::make_unique<httplib::Server>()) {
  using Handled = httplib::Server::HandlerResponse;
  const auto answer = [&counters](Response& response, const Reply& reply) {
    counters.refused_requests += reply.status >= 400 ? 1 : 0;
    response.status = reply.status;
    response.set_header("X-Content-Type-Options", "nosniff");
    response.set_header("Cache-Control", "no-store");
    response.set_content(reply.body, reply.type);
  };
  server_->set_pre_routing_handler(
      [&api, answer, token = std::move(token)](const HttpRequest& request, Response& response) {
        const auto refusal = screen(request, response, token);
        if (!refusal && request.method == "PUT") return Handled::Unhandled;
        if (request.method != "GET")
          response.set_header("Connection", "close");  // Its body is unread.
        answer(response, refusal ? *refusal : api.get(request.path, query_of(request)));
        return Handled::Handled;
      });
  server_->Put(".*", [&api, answer](const HttpRequest& request, Response& response,
                                    const httplib::ContentReader& read) {
    answer(response, read_and_put(api, request, response, read));
  });
  server_->set_error_handler([answer](const HttpRequest&, Response& response) {
    if (response.body.empty())
      answer(response, error_reply(response.status, "a malformed request"));
  });
  server_->new_task_queue = [] { return new httplib::ThreadPool{kWorkers}; };
  server_->set_payload_max_length(kBodyBytes)
      .set_tcp_nodelay(true)
      .set_keep_alive_max_count(10'000)
      .set_keep_alive_timeout(2);
  // The library's default would let a second service share the port. Its backlog is only 5.
  int listening = -1;
  server_->set_socket_options([&listening](int socket) {
    const int yes = 1;
    setsockopt(listening = socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  const std::string address = runtime::listening_address(endpoint);
  const int port = endpoint.port == 0 ? server_->bind_to_any_port(address)
                   : server_->bind_to_port(address, endpoint.port) ? endpoint.port
                                                                   : -1;
  if (port < 0)
    fail("cannot listen on {}: the port is taken, or the address is not this host's",
         endpoint.text());
  listen(listening, SOMAXCONN);
  port_ = static_cast<std::uint16_t>(port);
  listener_ = std::jthread{[this] { server_->listen_after_bind(); }};
  while (!server_->is_running()) std::this_thread::yield();  // Or `stop` would do nothing.
}

HttpServer::~HttpServer() { server_->stop(); }

}  // namespace dts::service
