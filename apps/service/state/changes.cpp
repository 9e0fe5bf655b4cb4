#include "apps/service/state/changes.hpp"

#include "model/io/table/numbers.hpp"

namespace dts::service {

const std::string& owner_named(ChangeKind kind, const io::JsonRecord& record) {
  return record.string(kind == ChangeKind::kDemand ? "site" : "server");
}

void add_change(ChangeKind kind, const io::JsonRecord& record, ServerId owner,
                live::Ledger& ledger) {
  const auto content = [&] {
    return std::string{io::require_name(record.string("content"), record.place, "content")};
  };
  const auto amount = [&](const char* field) {
    const Decimal value = io::require_amount(record.number(field), record.place, field);
    if (value.places() > 300) refuse(record.place, "the {} is too small to keep; write 0", field);
    return value;
  };
  switch (kind) {
    case ChangeKind::kDemand:
      ledger.demands[{owner, content()}] = amount("demand");
      return;
    case ChangeKind::kCapacity:
      ledger.capacities[owner] = amount("capacity");
      return;
    case ChangeKind::kReplica:
      return ledger.set_replica({owner, content(), record.boolean("held")});
  }
}

}  // namespace dts::service
