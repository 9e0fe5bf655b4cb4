// Transposes a matrix where it is, with at most a sixteenth more memory.
#pragma once

#include "model/types.hpp"

namespace dts {

/// It is fastest with long rows.
void transpose(Cost* cells, std::size_t rows, std::size_t columns);

/// Undoes `transpose` with the same arguments.
void transpose_back(Cost* cells, std::size_t rows, std::size_t columns);

}  // namespace dts
