#include "apps/service/http/message.hpp"

#include <algorithm>

#include "model/io/text/json.hpp"
#include "model/io/text/url.hpp"

namespace dts::http {

void Head::set_target(std::string_view target) {
  const std::size_t mark = std::min(target.find('?'), target.size());
  path = io::percent_decoded(target.substr(0, mark));
  std::string pairs{target.substr(std::min(mark + 1, target.size()))};
  std::replace(pairs.begin(), pairs.end(), '+', ' ');
  for (std::string_view rest = pairs; !rest.empty();) {
    const std::string_view pair = rest.substr(0, rest.find('&'));
    rest.remove_prefix(std::min(pair.size() + 1, rest.size()));
    const std::size_t equals = std::min(pair.find('='), pair.size());
    if (pair.empty()) continue;
    query.emplace(io::percent_decoded(pair.substr(0, equals)),
                  io::percent_decoded(pair.substr(std::min(equals + 1, pair.size()))));
  }
}

Reply error_reply(int status, const std::string& cause) {
  return {status, "{\"error\": " + io::json_string(cause) + "}\n"};
}

}  // namespace dts::http
