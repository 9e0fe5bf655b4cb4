#include "apps/service/state/state.hpp"

#include <sys/file.h>

#include <algorithm>
#include <array>
#include <utility>

#include "apps/service/state/changes.hpp"
#include "model/digest.hpp"
#include "model/io/text/output.hpp"

namespace dts::service {
namespace {

constexpr std::array<std::string_view, 3> kKinds{"demand", "capacity", "replica"};

std::string ending_for(std::string_view body) {
  return fmt::format("\"digest\": \"{:016x}\"}}\n", digest(body));
}

}  // namespace

StateFolder::StateFolder(const std::filesystem::path& folder, Names servers,
                         const std::vector<bool>& own, const Notify& notify)
    : file_(folder / "state.json"), servers_(std::move(servers)) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  lock_.reset(std::fopen((folder / "lock").c_str(), "ae"));
  if (!lock_)
    refuse(Place{folder.native()}, "cannot keep state here: {}",
           std::generic_category().message(errno));
  if (flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) != 0) {
    refuse(Place{folder.native()}, "another distts uses this state; give each node its own folder");
  }
  for (const auto& entry :
       std::filesystem::directory_iterator{folder}) {  // Left by a crash in mid-write.
    if (entry.path().filename().string().starts_with(".distts-"))
      std::filesystem::remove(entry.path(), error);
  }
  if (std::filesystem::exists(file_)) load(own, notify);
}

void StateFolder::load(const std::vector<bool>& own, const Notify& notify) {
  const io::Text text{file_.string(), io::read_bytes(file_)};
  const std::string_view bytes = text.content;
  const auto body = bytes.substr(0, bytes.rfind("\"digest\""));
  const bool whole = bytes.substr(body.size()) == ending_for(body);
  if (!whole) {
    refuse(Place{text.file},
           "the state is damaged: it does not match its digest. It was left as it is; restore it "
           "from a backup, or move it away to start from the instance alone");
  }
  if (!bytes.starts_with(fmt::format("{{\"format\": {},", kStateFormat))) {
    refuse({text.file, 1}, "this state is not of format {}; use the distts that wrote it",
           kStateFormat);
  }
  std::size_t dormant = 0;
  const auto document = io::read_json_list(text, "changes", [&](const io::JsonRecord& record) {
    const auto* name = std::find(kKinds.begin(), kKinds.end(), record.string("kind"));
    if (name == kKinds.end()) refuse(record.place, "an unknown kind of change");
    const auto kind = static_cast<ChangeKind>(name - kKinds.begin());
    const ServerId owner{servers_.add(owner_named(kind, record))};
    const bool applies = owner < own.size() && own[owner];
    add_change(kind, record, owner, applies ? ledger_ : dormant_);
    dormant += applies ? 0 : 1;
  });
  epoch_ = std::stoull(format_decimal(document.number("epoch")));
  if (dormant > 0 && notify) {
    notify(
        fmt::format("warning: {}: {} change(s) are for sites that this node no longer runs; they "
                    "are kept, and not applied",
                    text.file, dormant));
  }
}

void StateFolder::save(const live::Ledger& ledger, std::uint64_t epoch) const {
  std::string body =
      fmt::format(R"({{"format": {}, "epoch": {}, "changes": [)", kStateFormat, epoch);
  const char* separator = "\n";
  const auto add = [&](const std::string& fields) {
    body += std::exchange(separator, ",\n") + ("{" + fields + "}");
  };
  const auto name = [&](ServerId server) { return io::json_string(servers_[server]); };
  for (const live::Ledger* part : {&ledger, &dormant_}) {
    for (const auto& [key, demand] : part->demands) {
      add(fmt::format(R"("kind": "demand", "site": {}, "content": {}, "demand": {})",
                      name(key.first), io::json_string(key.second), format_decimal(demand)));
    }
    for (const auto& [server, capacity] : part->capacities) {
      add(fmt::format(R"("kind": "capacity", "server": {}, "capacity": {})", name(server),
                      format_decimal(capacity)));
    }
    for (const live::ReplicaChange& change : part->replica_changes()) {
      add(fmt::format(R"("kind": "replica", "server": {}, "content": {}, "held": {})",
                      name(change.server), io::json_string(change.content), change.held));
    }
  }
  body += "\n], ";
  io::AtomicFile file{file_};
  file << body << ending_for(body);
  file.commit();
}

}  // namespace dts::service
