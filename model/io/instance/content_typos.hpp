#pragma once

#include <string_view>

#include "model/draft.hpp"
#include "model/io/text/options.hpp"

namespace dts::io {

/// Warns of a content that is held and never asked for, when a near spelling is asked for. The
/// first `held` contents of the catalog are those that `file` names.
void warn_of_content_typos(const Draft& draft, std::size_t held, std::string_view file,
                           const ReadOptions& options);

}  // namespace dts::io
