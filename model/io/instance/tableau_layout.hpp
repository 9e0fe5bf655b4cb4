// Chooses how to read a tableau. Every reading is tried, and one is taken only if it explains every
// cell, and explains more of the file's marks than each rival that also does.
#pragma once

#include "model/io/instance/tableau_reading.hpp"

namespace dts::io {

struct Tableau : Reading {
  Grid grid;
};

Tableau find_layout(Grid grid, const ReadOptions& options);

}  // namespace dts::io
