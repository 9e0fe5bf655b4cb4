// What the words of a heading or a title say of the numbers below it.
#pragma once

#include <initializer_list>
#include <string_view>

#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

using Words = std::initializer_list<std::string_view>;

/// Whether one of the heading's words is among these, in any case. "avgRtt_2" has "avg" and "rtt".
bool has_word(std::string_view heading, Words words);

bool says_average(std::string_view heading);

/// "Total", "Grand total" or "Sum", and nothing more.
bool is_total_label(std::string_view label);

/// Whether it names what a supplier or a customer may have, and the model has not: a minimum, or a
/// cost of its own.
bool says_side_condition(std::string_view heading);

/// Warns if the top of a table speaks of profit, and its numbers are to be minimised.
void warn_of_profits(const Text& text, const ReadOptions& options);

}  // namespace dts::io
