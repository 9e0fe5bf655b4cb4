// A plain problem in three tables: the supplies, the demands, and the costs as a list or a matrix.
#pragma once

#include <vector>

#include "model/io/table/folder.hpp"
#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

struct PlainFiles {
  Text supplies;
  Text demands;
  Text costs;
};

/// Whether it has a table of supplies and another of demands.
bool has_plain_amounts(const Folder& folder);

/// The tables of a folder that are these three, in this order. Null for one that it lacks.
std::vector<const Folder::Entry*> find_plain_files(const Folder& folder);

Draft parse_plain_files(const PlainFiles& files, const ReadOptions& options);
Draft read_plain_folder(const Folder& folder, const ReadOptions& options);

}  // namespace dts::io
