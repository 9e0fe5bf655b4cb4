#include "apps/service/state/changes.hpp"

#include <array>

#include "model/io/table/numbers.hpp"

namespace dts::service {
namespace {

using Type = io::JsonRecord::Type;

constexpr std::array<ChangeForm, 4> kForms{{{"demand", "site", "content", "demand"},
                                            {"capacity", "server", nullptr, "capacity"},
                                            {"replica", "server", "content", "held"},
                                            {"cost", "site", "server", "cost"}}};

Decimal read_value(ChangeKind kind, const io::JsonRecord& record) {
  const char* field = form_of(kind).value;
  if (kind == ChangeKind::kReplica) return {record.boolean(field) ? 1 : 0};
  if (kind != ChangeKind::kDemand &&
      (record.is(field, Type::kNull) ||
       (record.is(field, Type::kString) && io::is_infinity(record.string(field))))) {
    return kUnlimited;
  }
  const Decimal value = record.number(field);
  if (value.places() > 300) refuse(record.place, "the {} is too small to keep; write 0", field);
  if (kind == ChangeKind::kDemand) return io::require_amount(value, record.place, field);
  if (kind == ChangeKind::kCapacity) return io::require_capacity(value, record.place, field);
  return value;
}

}  // namespace

const ChangeForm& form_of(ChangeKind kind) { return kForms.at(static_cast<std::size_t>(kind)); }

std::optional<ChangeKind> kind_named(std::string_view name) {
  for (std::size_t kind = 0; kind < kForms.size(); ++kind) {
    if (name == kForms[kind].kind) return static_cast<ChangeKind>(kind);
  }
  return std::nullopt;
}

live::Change read_change(ChangeKind kind, const io::JsonRecord& record) {
  const ChangeForm& form = form_of(kind);
  live::ChangeKey key{kind, record.string(form.owner), {}};
  if (form.subject != nullptr)
    key.subject = io::require_name(record.string(form.subject), record.place, form.subject);
  return {std::move(key), read_value(kind, record)};
}

std::string value_as_json(ChangeKind kind, Decimal value) {
  if (kind == ChangeKind::kReplica) return value.digits != 0 ? "true" : "false";
  return value == kUnlimited ? "null" : format_decimal(value);
}

std::string fields_of(const live::Change& change) {
  const live::ChangeKey& key = change.key;
  const ChangeForm& form = form_of(key.kind);
  std::string fields =
      fmt::format(R"("kind": "{}", "{}": {}, )", form.kind, form.owner, io::json_string(key.owner));
  if (form.subject != nullptr)
    fields += fmt::format(R"("{}": {}, )", form.subject, io::json_string(key.subject));
  return fields + fmt::format(R"("{}": {})", form.value, value_as_json(key.kind, change.value));
}

std::string describe(const live::ChangeKey& key) {
  const std::string owner = in_quotes(key.owner);
  const std::string subject = in_quotes(key.subject);
  if (key.kind == ChangeKind::kDemand)
    return fmt::format("the demand at {} for {}", owner, subject);
  if (key.kind == ChangeKind::kCapacity) return "the capacity of " + owner;
  if (key.kind == ChangeKind::kCost) return fmt::format("the cost from {} to {}", subject, owner);
  return fmt::format("the replica of {} at {}", subject, owner);
}

}  // namespace dts::service
