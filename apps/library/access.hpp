// What the library's sources share, and its users never see.
#pragma once

#include "distts/distts.hpp"
#include "model/draft.hpp"
#include "model/errors.hpp"

namespace distts {

struct Problem::Data {
  dts::Problem problem;
};

struct Access {
  static Problem wrap(dts::Problem problem) {
    return Problem{std::make_shared<const Problem::Data>(Problem::Data{std::move(problem)})};
  }
  static const dts::Problem& unwrap(const Problem& problem) { return problem.data_->problem; }
  static dts::Draft draft(const Builder& builder);
};

inline dts::Decimal decimal_of(const Number& number) {
  if (number.text() == "inf") throw InputError{"only a capacity can be inf"};
  return dts::parse_decimal(number.text()).value();
}

inline dts::Notify collect_into(std::vector<std::string>* notes) {
  return [notes](const std::string& note) {
    if (notes != nullptr) notes->push_back(note);
  };
}

/// Turns the inner layers' refusals into the public type.
template <class Work>
auto with_public_errors(Work work) {
  try {
    return work();
  } catch (const dts::InputError& error) {
    throw InputError{error.what()};
  }
}

}  // namespace distts
