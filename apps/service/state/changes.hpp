// Changes as JSON: the bodies of PUT requests, the list of overrides, and states of format 1.
#pragma once

#include "actors/live/overrides.hpp"
#include "model/io/text/json.hpp"

namespace dts::service {

using live::ChangeKind;

/// The names of a kind's fields.
struct ChangeForm {
  const char* kind;
  const char* owner;
  const char* subject;  ///< Null for a capacity.
  const char* value;
};

const ChangeForm& form_of(ChangeKind kind);
std::optional<ChangeKind> kind_named(std::string_view name);

/// Refuses a record that is incomplete or out of range.
live::Change read_change(ChangeKind kind, const io::JsonRecord& record);

std::string value_as_json(ChangeKind kind, Decimal value);

/// The fields of its JSON object, without the braces.
std::string fields_of(const live::Change& change);

/// As in "the demand of 'Paris' for 'news'".
std::string describe(const live::ChangeKey& key);

}  // namespace dts::service
