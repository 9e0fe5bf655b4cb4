// Records in an SQLite file. Each has a digest, since SQLite does not notice a flipped bit.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace dts::service {

struct RecordKey {
  std::string_view kind;
  std::string_view owner = {};
  std::string_view subject = {};
};

/// Refuses a state, and says what to do about it.
[[noreturn]] void refuse_damaged(const std::filesystem::path& file, std::string_view cause);

class Database {
 public:
  using Visit = std::function<void(const RecordKey&, std::string_view data)>;

  static Database create(const std::filesystem::path& file);

  /// Visits every record. Refuses a damaged file, and leaves it as it is.
  static Database open(const std::filesystem::path& file, const Visit& visit);

  /// What `work` puts is durable once this returns, or else none of it is.
  void transact(const std::function<void()>& work);

  /// No data removes the record.
  void put(const RecordKey& key, std::optional<std::string_view> data);

  /// Moves the log's contents into the file itself.
  void checkpoint();

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

  Database(std::filesystem::path file, int flags);
  void start_writing();
  void check(int result) const;
  void execute(const char* sql);
  Statement prepare(const char* sql);

  std::filesystem::path file_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  Statement insert_{nullptr, nullptr};
  Statement remove_{nullptr, nullptr};
  bool writing_ = false;
};

}  // namespace dts::service
