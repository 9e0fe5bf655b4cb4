// The columns are taken in strips. The rows' pieces of each strip are brought together, which moves
// whole pieces, and then each strip is transposed through a buffer. The columns that fill no strip
// wait in a buffer meanwhile.
#include "model/solvers/transposition.hpp"

#include <algorithm>
#include <cstring>
#include <utility>
#include <vector>

namespace dts {
namespace {

struct Strips {
  explicit Strips(std::size_t columns)
      : width(std::clamp<std::size_t>(columns / 32, 1, 64)),
        count(columns / width),
        covered(count * width),
        left(columns - covered) {}

  std::size_t width;
  std::size_t count;
  std::size_t covered;
  std::size_t left;
};

/// Each side is given as its first cell, and the step from a row to the next.
void copy_transposed(const Cost* from, std::size_t from_step, Cost* to, std::size_t to_step,
                     std::size_t rows, std::size_t columns) {
  constexpr std::size_t kTogether = 8;
  for (std::size_t first = 0; first < rows; first += kTogether) {
    const std::size_t end = std::min(first + kTogether, rows);
    for (std::size_t j = 0; j < columns; ++j) {
      for (std::size_t i = first; i < end; ++i) to[j * to_step + i] = from[i * from_step + j];
    }
  }
}

void transpose_each(Cost* cells, std::size_t matrices, std::size_t rows, std::size_t columns) {
  std::vector<Cost> buffer(rows * columns);
  for (std::size_t i = 0; i < matrices; ++i, cells += buffer.size()) {
    std::copy_n(cells, buffer.size(), buffer.begin());
    copy_transposed(buffer.data(), columns, cells, rows, rows, columns);
  }
}

/// Transposes a matrix of pieces, one cycle of the permutation at a time.
void transpose_pieces(Cost* cells, std::size_t rows, std::size_t columns, std::size_t width) {
  std::vector<bool> is_placed(rows * columns);
  std::vector<Cost> held(width);
  const auto source_of = [&](std::size_t piece) { return piece % rows * columns + piece / rows; };
  for (std::size_t start = 0; start < is_placed.size(); ++start) {
    if (is_placed[start]) continue;
    std::copy_n(cells + start * width, width, held.begin());
    std::size_t to = start;
    for (std::size_t from = source_of(to); from != start;
         to = std::exchange(from, source_of(from))) {
      std::copy_n(cells + from * width, width, cells + to * width);
      is_placed[from] = true;
    }
    std::copy(held.begin(), held.end(), cells + to * width);
  }
}

}  // namespace

void transpose(Cost* cells, std::size_t rows, std::size_t columns) {
  const Strips strips{columns};
  std::vector<Cost> left(strips.left * rows);
  copy_transposed(cells + strips.covered, columns, left.data(), rows, rows, strips.left);
  for (std::size_t i = 1; i < rows && strips.left > 0; ++i)
    std::memmove(cells + i * strips.covered, cells + i * columns, strips.covered * sizeof(Cost));
  std::copy(left.begin(), left.end(), cells + rows * strips.covered);
  transpose_pieces(cells, rows, strips.count, strips.width);
  transpose_each(cells, strips.count, rows, strips.width);
}

void transpose_back(Cost* cells, std::size_t rows, std::size_t columns) {
  const Strips strips{columns};
  transpose_each(cells, strips.count, strips.width, rows);
  transpose_pieces(cells, strips.count, rows, strips.width);
  const std::vector<Cost> left(cells + rows * strips.covered, cells + rows * columns);
  for (std::size_t i = rows; i-- > 1 && strips.left > 0;)
    std::memmove(cells + i * columns, cells + i * strips.covered, strips.covered * sizeof(Cost));
  copy_transposed(left.data(), rows, cells + strips.covered, columns, strips.left, rows);
}

}  // namespace dts
