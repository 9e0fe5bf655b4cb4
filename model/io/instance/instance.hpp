// An instance on disk: a CDN folder, a DIMACS file or a tableau.
#pragma once

#include <filesystem>
#include <string>

#include "model/io/text/options.hpp"

namespace dts::io {

Draft read_draft(const std::filesystem::path& path, const ReadOptions& options);
Problem read_problem(const std::filesystem::path& path, const ReadOptions& options = {});

/// One file of any kind, from its bytes. Its costs stay as they were written.
Draft parse_instance(const std::filesystem::path& name, std::string bytes,
                     const ReadOptions& options);

/// Whether the file exists, and reading the instance reads it.
bool is_part_of_instance(const std::filesystem::path& file, const std::filesystem::path& instance);

/// Writes the four files of a CDN. No file is replaced until all are written.
void write_cdn(const Problem& problem, const std::filesystem::path& folder);

}  // namespace dts::io
