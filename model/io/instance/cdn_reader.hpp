#pragma once

#include <optional>

#include "model/io/table/folder.hpp"
#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

struct CdnFiles {
  Text servers;
  Text replicas;
  Text requests;
  std::optional<Text> costs;
};

Draft parse_cdn(const CdnFiles& files, const ReadOptions& options);
Draft read_cdn(const Folder& folder, const ReadOptions& options);

}  // namespace dts::io
