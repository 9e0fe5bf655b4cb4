// Chooses how to read a tableau. Every reading is tried, and one is taken only if it explains every
// cell, and explains more of the file's marks than each rival that also does.
#pragma once

#include <functional>

#include "model/io/instance/tableau_reading.hpp"

namespace dts::io {

struct Tableau : Reading {
  Grid grid;
};

/// What is known of the table from elsewhere may narrow the readings.
Tableau find_layout(Grid grid, const ReadOptions& options,
                    const std::function<bool(const Reading&)>& is_expected = {});

}  // namespace dts::io
