// What a node keeps in --state: its accepted changes, and the last epoch that it took part in.
//
// It is one JSON file, replaced atomically. Its last field is a digest of all the bytes before.
#pragma once

#include <filesystem>

#include "actors/live/ledger.hpp"

namespace dts::service {

inline constexpr int kStateFormat = 1;

class StateFolder {
 public:
  /// Takes a lock on the folder, and reads it. Refuses a damaged file, and leaves it as it is.
  /// `own` says which of the servers are this node's.
  StateFolder(const std::filesystem::path& folder, Names servers, const std::vector<bool>& own,
              const Notify& notify);

  const live::Ledger& ledger() const { return ledger_; }
  std::uint64_t epoch() const { return epoch_; }

  /// Durable once it returns.
  void save(const live::Ledger& ledger, std::uint64_t epoch) const;

 private:
  void load(const std::vector<bool>& own, const Notify& notify);

  std::filesystem::path file_;
  Names servers_;  ///< The instance's, then any that only the file knows.
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock_{nullptr, std::fclose};
  live::Ledger ledger_;
  live::Ledger dormant_;  ///< For sites that this node no longer runs. Kept, in case they return.
  std::uint64_t epoch_ = 0;
};

}  // namespace dts::service
