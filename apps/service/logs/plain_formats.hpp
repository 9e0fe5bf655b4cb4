// The formats whose fields have fixed places. Each function says `kNoFormat` to another's line.
#pragma once

#include "apps/service/logs/access.hpp"

namespace dts::logs {

/// The common and combined formats with any extra fields, and HAProxy's `option httplog`.
Reading read_bracketed(std::string_view line, Access& access);

/// The native format of Squid, which Traffic Server shares.
Reading read_squid(std::string_view line, Access& access);

}  // namespace dts::logs
