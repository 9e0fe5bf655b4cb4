#include "apps/service/state/state.hpp"

#include <unistd.h>

#include "model/io/text/text.hpp"
#include "tests/support/catch.hpp"

namespace dts::testing {

TEST_CASE("state of format 1 opens whole, and is written back the same") {
  const std::filesystem::path stored = DISTTS_TESTS_DIR "/apps/service/state/state-format-1.json";
  const auto folder =
      std::filesystem::temp_directory_path() / ("distts-state-" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  std::filesystem::copy_file(stored, folder / "state.json");
  Names servers;
  servers.add("Paris");
  const service::StateFolder state{folder, servers, {true}, {}};
  CHECK(state.epoch() == 7);
  CHECK(format_decimal(state.ledger().demands.at({ServerId{0}, "a \"b\""})) == "0.25");
  CHECK(format_decimal(state.ledger().capacities.at(ServerId{0})) == "1000");
  CHECK(state.ledger().replicas.size() == 2);
  CHECK(state.ledger().demands.size() == 1);  // Lima is not this node's, and is only kept.
  state.save(state.ledger(), 7);
  CHECK(io::read_bytes(folder / "state.json") == io::read_bytes(stored));
  std::filesystem::remove_all(folder);
}

}  // namespace dts::testing
