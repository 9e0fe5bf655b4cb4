#pragma once

#include <string_view>

namespace dts::io {

/// Whether two headings each name a unit of data, and those surely differ, as "capacity (MB/s)" and
/// "demand_mbps" do.
bool are_different_units(std::string_view heading, std::string_view other);

}  // namespace dts::io
