#pragma once

#include <string>
#include <string_view>

namespace dts::io {

/// A `%` that two hex digits do not follow stays as it is.
std::string percent_decoded(std::string_view text);

/// Leaves only ASCII letters, digits and `-._~` as they are.
std::string percent_encoded(std::string_view text);

}  // namespace dts::io
