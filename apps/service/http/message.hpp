// Requests and replies, apart from the library that carries them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dts::http {

inline constexpr std::size_t kBodyBytes = std::size_t{16} << 20;

using Query = std::multimap<std::string, std::string>;

struct Head {
  std::string method;
  std::string path;  ///< Decoded, as is the query.
  Query query;
  std::string authorization;
  std::string content_type;
  bool cross_site = false;  ///< A browser says that another site's page made it.

  /// Only the first `?` ends the path, and only the first `=` of a pair ends its name.
  void set_target(std::string_view target);
};

struct Reply {
  int status = 200;
  std::string body;
  const char* type = "application/json";
  std::string headers = {};  ///< Whole lines.
};

Reply error_reply(int status, const std::string& cause);

/// Each kind has its own thread, so that none waits behind another.
enum class Effort { kInstant, kChange, kLong };

struct Admission {
  std::optional<Reply> refusal;
  Effort effort = Effort::kInstant;
  bool trusted = false;  ///< Such a connection is the last to go when there are too many.
};

class Handler {
 public:
  virtual ~Handler() = default;

  /// Before any of the body is read.
  virtual Admission admit(const Head& head) = 0;
  virtual Reply handle(const Head& head, std::string body) = 0;
  virtual void on_error_reply() = 0;
};

}  // namespace dts::http
