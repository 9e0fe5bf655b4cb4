#pragma once

#include <string>

namespace dts::service {

/// Whether this header has the token: as a bearer's, or, from a browser, as any user's password.
bool bears_token(const std::string& authorization, const std::string& token);

}  // namespace dts::service
