// Changes as JSON: the bodies of PUT requests, and the records of the state file.
#pragma once

#include "actors/live/ledger.hpp"
#include "model/io/text/json.hpp"

namespace dts::service {

enum class ChangeKind { kDemand, kCapacity, kReplica };

/// The name of the site that a change is for.
const std::string& owner_named(ChangeKind kind, const io::JsonRecord& record);

/// Refuses a record that is incomplete or out of range.
void add_change(ChangeKind kind, const io::JsonRecord& record, ServerId owner,
                live::Ledger& ledger);

}  // namespace dts::service
