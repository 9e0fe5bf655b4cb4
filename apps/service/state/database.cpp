#include "apps/service/state/database.hpp"

#include <sqlite3.h>

#include "model/digest.hpp"
#include "model/errors.hpp"

namespace dts::service {
namespace {

sqlite3_int64 digest_of(const RecordKey& key, std::string_view data) {
  std::uint64_t sum = 0;
  for (const std::string_view part : {key.kind, key.owner, key.subject, data})
    sum = 31 * sum + digest(part);
  return static_cast<sqlite3_int64>(sum);
}

std::string_view column(sqlite3_stmt* statement, int index) {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, index));
  return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(statement, index))};
}

}  // namespace

void refuse_damaged(const std::filesystem::path& file, std::string_view cause) {
  refuse(Place{file.native()},
         "the state is damaged: {}. It was left as it is; restore its folder from a backup, or "
         "move the folder away to start from the instance alone",
         cause);
}

/// The folder's lock keeps others out. Saying so spares SQLite its shared memory.
Database::Database(std::filesystem::path file, int flags)
    : file_(std::move(file)), handle_(nullptr, sqlite3_close_v2) {
  sqlite3* handle = nullptr;
  const int result =
      sqlite3_open_v2(std::filesystem::absolute(file_).c_str(), &handle, flags, nullptr);
  handle_.reset(handle);
  check(result);
  sqlite3_db_config(handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  execute("PRAGMA locking_mode = EXCLUSIVE");
}

Database Database::create(const std::filesystem::path& file) {
  Database database{file, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE};
  database.execute(
      "PRAGMA auto_vacuum = FULL;"
      "CREATE TABLE records (kind TEXT, owner TEXT, subject TEXT, data BLOB, digest INTEGER,"
      "  PRIMARY KEY (kind, owner, subject)) WITHOUT ROWID");
  database.start_writing();
  return database;
}

Database Database::open(const std::filesystem::path& file, const Visit& visit) {
  // SQLite would take an empty file for a new one, and delete the log beside it.
  if (std::filesystem::is_empty(file)) refuse_damaged(file, "it is empty");
  Database database{file, SQLITE_OPEN_READWRITE};
  const Statement verdict = database.prepare("PRAGMA quick_check(1)");
  database.check(sqlite3_step(verdict.get()));
  if (column(verdict.get(), 0) != "ok") refuse_damaged(file, "its pages do not fit together");
  sqlite3_reset(verdict.get());
  const Statement rows = database.prepare("SELECT kind, owner, subject, data, digest FROM records");
  int result = SQLITE_OK;
  for (sqlite3_stmt* row = rows.get(); (result = sqlite3_step(row)) == SQLITE_ROW;) {
    const RecordKey key{column(row, 0), column(row, 1), column(row, 2)};
    if (digest_of(key, column(row, 3)) != sqlite3_column_int64(row, 4))
      refuse_damaged(file, "a record does not match its digest");
    visit(key, column(row, 3));
  }
  database.check(result);
  database.start_writing();
  return database;
}

/// The log is kept short, so that the folder's size follows what is in force.
void Database::start_writing() {
  writing_ = true;
  execute(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
      "PRAGMA wal_autocheckpoint = 48; PRAGMA journal_size_limit = 262144");
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
  insert_ = prepare("INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?, ?)");
  remove_ = prepare("DELETE FROM records WHERE kind = ? AND owner = ? AND subject = ?");
}

void Database::check(int result) const {
  if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE) return;
  const char* cause = sqlite3_errmsg(handle_.get());
  if (!writing_ && (result == SQLITE_CORRUPT || result == SQLITE_NOTADB || result == SQLITE_ERROR))
    refuse_damaged(file_, cause);
  fail("cannot write {}: {}", file_.native(), cause);
}

void Database::execute(const char* sql) {
  check(sqlite3_exec(handle_.get(), sql, nullptr, nullptr, nullptr));
}

Database::Statement Database::prepare(const char* sql) {
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v2(handle_.get(), sql, -1, &statement, nullptr));
  return {statement, sqlite3_finalize};
}

void Database::transact(const std::function<void()>& work) {
  int moved = 0;
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  if (moved != 0) fail("cannot write {}: it was moved or deleted", file_.native());
  execute("BEGIN");
  try {
    work();
    execute("COMMIT");
  } catch (...) {
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    throw;
  }
}

void Database::put(const RecordKey& key, std::optional<std::string_view> data) {
  sqlite3_stmt* statement = data ? insert_.get() : remove_.get();
  int index = 0;
  for (const std::string_view part : {key.kind, key.owner, key.subject}) {
    sqlite3_bind_text64(statement, ++index, part.empty() ? "" : part.data(), part.size(), nullptr,
                        SQLITE_UTF8);
  }
  if (data) {
    sqlite3_bind_blob64(statement, ++index, data->data(), data->size(), nullptr);
    sqlite3_bind_int64(statement, ++index, digest_of(key, *data));
  }
  sqlite3_step(statement);
  check(sqlite3_reset(statement));
}

void Database::checkpoint() { execute("PRAGMA wal_checkpoint(TRUNCATE)"); }

}  // namespace dts::service
