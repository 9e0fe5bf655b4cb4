#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>

namespace dts::testing {

/// A new folder, which goes with all that is in it.
struct ScratchFolder {
  ScratchFolder() { std::filesystem::create_directories(path); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  const std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("distts-scratch-" + std::to_string(getpid()));
};

}  // namespace dts::testing
