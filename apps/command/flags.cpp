#include "apps/command/flags.hpp"

#include <algorithm>
#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <charconv>
#include <sstream>

#include "model/decimal.hpp"
#include "model/errors.hpp"
#include "model/names.hpp"

namespace dts::command {
namespace {

namespace po = boost::program_options;

po::options_description declare(const Flags& flags) {
  constexpr unsigned kColumns = 100;
  po::options_description options{kColumns};
  for (const Flag& flag : flags) {
    if (flag.value == nullptr) {
      options.add_options()(flag.name, flag.help);
    } else {
      options.add_options()(flag.name, po::value<std::string>()->value_name(flag.value), flag.help);
    }
  }
  return options;
}

[[noreturn]] void refuse_flag(const Flags& flags, const std::string& word) {
  std::vector<std::string> names;
  for (const Flag& flag : flags) names.push_back(fmt::format("--{}", flag.name));
  const std::string typed = word.substr(0, word.find('='));
  const std::string stem =
      "--" + typed.substr(std::min(typed.find_first_not_of('-'), typed.size()));
  const auto longer =
      std::find_if(names.begin(), names.end(), [&](auto& name) { return name.starts_with(stem); });
  refuse("unknown flag {}; did you mean {}?", in_quotes(typed),
         longer != names.end() ? *longer : nearest_name(stem, names));
}

}  // namespace

Flags operator+(Flags first, const Flags& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Arguments::Arguments(const Flags& flags, const std::vector<std::string>& words) {
  // No abbreviations: a flag added later would break the scripts that use them.
  const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  const po::options_description options = declare(flags);
  try {
    const auto parsed =
        po::command_line_parser{words}.options(options).style(style).allow_unregistered().run();
    for (const po::option& option : parsed.options) {
      if (option.unregistered) refuse_flag(flags, option.original_tokens.at(0));
      const std::string value = option.value.empty() ? "" : option.value[0];
      if (option.string_key.empty()) {
        operands_.push_back(value);
      } else if (value.starts_with("--")) {
        refuse("--{} needs a value before {}", option.string_key, printable(value));
      } else if (std::ranges::find(flags, option.string_key, &Flag::name)->repeats) {
        values_.emplace(option.string_key, value);
        repeated_[option.string_key].push_back(value);
      } else if (!values_.emplace(option.string_key, value).second) {
        refuse("--{} is given twice", option.string_key);
      }
    }
  } catch (const po::error& error) {
    refuse("{}", error.what());
  }
}

std::optional<std::string> Arguments::text(const std::string& flag) const {
  return has(flag) ? std::optional{values_.at(flag)} : std::nullopt;
}

std::vector<std::string> Arguments::all(const std::string& flag) const {
  return has(flag) ? repeated_.at(flag) : std::vector<std::string>{};
}

std::string Arguments::required(const std::string& flag) const {
  if (!has(flag)) refuse("--{} is needed; see --help", flag);
  return values_.at(flag);
}

std::optional<std::uint64_t> Arguments::whole(const std::string& flag, std::uint64_t least,
                                              std::uint64_t most) const {
  if (!has(flag)) return std::nullopt;
  const std::string_view word = values_.at(flag);
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
  if (error != std::errc{} || end != word.end() || value < least || value > most) {
    refuse("--{} takes a whole number from {} to {}, not {}", flag, least, most, in_quotes(word));
  }
  return value;
}

std::optional<double> Arguments::number(const std::string& flag) const {
  if (!has(flag)) return std::nullopt;
  const auto value = parse_decimal(values_.at(flag));
  if (!value || value->digits < 0)
    refuse("--{} takes a number, 0 or more, not {}", flag, in_quotes(values_.at(flag)));
  return value->approximate();
}

std::optional<std::size_t> Arguments::choice(const std::string& flag,
                                             const std::vector<std::string>& choices) const {
  if (!has(flag)) return std::nullopt;
  const std::string& word = values_.at(flag);
  const auto found = std::find(choices.begin(), choices.end(), lower_case(word));
  if (found != choices.end()) return found - choices.begin();
  std::string all;
  for (const std::string& choice : choices) all += (all.empty() ? "" : ", ") + choice;
  refuse("--{} takes {}, not {}; did you mean '{}'?", flag, all, in_quotes(word),
         nearest_name(word, choices));
}

void Arguments::forbid_together(const std::string& one, const std::string& other) const {
  if (has(one) && has(other)) refuse("--{} and --{} do not go together; drop one", one, other);
}

std::string describe(const Flags& flags) {
  std::ostringstream text;
  text << declare(flags);
  return text.str();
}

}  // namespace dts::command
