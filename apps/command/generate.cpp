#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "model/errors.hpp"
#include "model/generator.hpp"
#include "model/io/instance/instance.hpp"
#include "model/io/text/text.hpp"
#include "model/limits.hpp"

namespace dts::command {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_of(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code unknown;
  for (const auto& entry : fs::directory_iterator{folder, unknown}) {
    if (io::is_part_of_instance(entry.path(), folder)) files.push_back(entry.path());
  }
  return files;
}

/// An earlier random CDN may be replaced. A user's own files may not, nor ones that were edited,
/// which no longer bear the one time that `generate` gave to all.
void refuse_to_overwrite(const fs::path& folder) {
  std::error_code unknown;
  const auto servers = folder / "servers.csv";
  const bool generated = fs::exists(servers, unknown) &&
                         io::read_bytes(servers).starts_with("server,capacity,lat,lon\ns1,");
  for (const fs::path& file : files_of(folder)) {
    if (generated && fs::last_write_time(file) == fs::last_write_time(servers)) continue;
    refuse(Place{folder.native()},
           "generate would overwrite files that it did not write, or that were edited; choose "
           "another folder");
  }
}

int run_generate(const Arguments& arguments) {
  GeneratorOptions options;
  arguments.required("servers");
  options.servers = arguments.whole("servers", 1, limits::kCdnServers).value_or(0);
  options.contents = arguments.whole("contents", 1, limits::kNodes).value_or(options.contents);
  options.load = arguments.number("load").value_or(options.load);
  options.replication = arguments.number("replication").value_or(options.replication);
  options.clusters = arguments.whole("clusters", 0, limits::kCdnServers).value_or(options.clusters);
  options.seed = arguments.whole("seed", 0, UINT64_MAX).value_or(options.seed);
  refuse_to_overwrite(arguments.operands()[0]);
  const Problem problem = generate(options);
  io::write_cdn(problem, arguments.operands()[0]);
  const auto now = fs::file_time_type::clock::now();
  for (const fs::path& file : files_of(arguments.operands()[0])) fs::last_write_time(file, now);
  print(fmt::format("Wrote {} servers and {} requests to {}\n", problem.servers(),
                    problem.requests.size(), arguments.operands()[0]));
  return kSuccess;
}

}  // namespace

Command generate_command() {
  return {"generate",
          "FOLDER",
          "Write a random CDN shaped like the paper's",
          "distts generate cdn50 --servers 50 --contents 66 --load 0.6",
          {{"servers", "N", "how many sites; the first is the origin, which holds everything"},
           {"contents", "C", "how many contents; every site asks for each (default 70)"},
           {"load", "L", "total demand over total capacity (default 0.6)"},
           {"replication", "R", "the share of the servers that hold each content (default 0.3)"},
           {"clusters", "K", "group sites, demand and replicas into K regions"},
           {"seed", "S", "the same seed gives the same files (default 1)"}},
          run_generate};
}

}  // namespace dts::command
