// Tables by name: the files of a folder, or the sheets of a workbook.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "model/io/text/text.hpp"
#include "model/io/workbook/workbook.hpp"

namespace dts::io {

/// A text file, or a workbook's only table.
Text read_table(const std::filesystem::path& path, const Notify& notify);

class Folder {
 public:
  struct Entry {
    std::string stem;  ///< In lower case, without its ending.
    std::string name;
    std::size_t rank = 0;  ///< Of its ending. The least wins among tables of one stem.
    std::function<Text(const Notify&)> read;
  };

  explicit Folder(const std::filesystem::path& path);
  explicit Folder(Workbook& workbook);  ///< It must outlive the folder.

  const std::string& name() const { return name_; }

  /// The table whose stem passes, or null. Two are refused.
  const Entry* find(const std::function<bool(const std::string&)>& passes) const;
  const Entry* find(const std::string& stem) const;

  const std::vector<Entry>& entries() const { return entries_; }

  /// As in "servers.csv" or "sheet 'servers'".
  std::string describe(const std::string& stem) const;

 private:
  std::string name_;
  bool of_sheets_ = false;
  std::vector<Entry> entries_;
};

}  // namespace dts::io
