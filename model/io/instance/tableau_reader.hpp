#pragma once

#include "model/io/instance/plain_draft.hpp"
#include "model/io/instance/tableau_layout.hpp"
#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

Separator tableau_separator(const Text& text);

PlainDraft read_tableau(Tableau tableau, const Text& text, const ReadOptions& options);

/// A plain problem in one table, of any layout.
Draft parse_tableau(const Text& text, const ReadOptions& options);

}  // namespace dts::io
