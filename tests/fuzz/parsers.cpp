// Every parser, under libFuzzer. The first byte picks one, and `~` parts the files of an input.
// A refusal is fine. Anything else is a fault, and so is a plan that fails the certificate.
#include "actors/live/version.hpp"
#include "actors/protocol/codec.hpp"
#include "actors/runtime/links/cluster.hpp"
#include "apps/engine/engine.hpp"
#include "apps/service/logs/content.hpp"
#include "apps/service/logs/line_reader.hpp"
#include "apps/service/logs/lines.hpp"
#include "apps/service/logs/meter.hpp"
#include "apps/service/state/changes.hpp"
#include "model/io/instance/cdn_reader.hpp"
#include "model/io/instance/dimacs_reader.hpp"
#include "model/io/instance/tableau_reader.hpp"

namespace dts {
namespace {

io::Text next_file(std::string_view& rest) {
  const std::string bytes{rest.substr(0, rest.find('~'))};
  rest.remove_prefix(std::min(rest.size(), bytes.size() + 1));
  return io::decode("file", bytes, {});
}

void solve_and_verify(Draft draft, std::string_view rest) {
  Problem problem = make_problem(std::move(draft));
  solve(problem, {.algorithm = Algorithm::kSimplex});
  const auto claimed = io::resolve_routes(io::parse_plan(next_file(rest), {}), "plan", problem);
  verify(problem, claimed);
}

void decode_message(std::string_view bytes) {
  try {
    decode<Envelope>(bytes, dense_network(3, 3, {}));
  } catch (const std::runtime_error&) {
    return;
  }
}

void decode_files(std::string_view bytes) {
  try {
    live::decode_version(std::string{bytes});
  } catch (const std::runtime_error&) {
    return;
  }
}

void read_lines(logs::LineReader& reader, std::string_view bytes) {
  logs::Meter meter{5};
  logs::LineSplitter{}.add(bytes, [&, access = logs::Access{}](std::string_view line) mutable {
    if (reader.read(line, access).kind == logs::Reading::Kind::kAccess)
      meter.add(access.second, logs::ContentRule{{}}.subject_of(access.url).content, access.bytes);
  });
  meter.end_file();
  meter.result();
}

void parse(char kind, std::string_view rest) {
  if (kind == 'l') {
    logs::LineReader reader;
    read_lines(reader, rest);
  } else if (kind == 'f') {
    logs::LineReader reader{logs::NginxLayout{next_file(rest).content}};
    read_lines(reader, rest);
  } else if (kind == 'm') {
    decode_message(rest);
  } else if (kind == 'v') {
    decode_files(rest);
  } else if (kind == 'j') {
    io::read_json_list(next_file(rest), "", [&](const io::JsonRecord& record) {
      service::read_change(record.has("cost") ? live::ChangeKind::kCost : live::ChangeKind::kDemand,
                           record);
    });
  } else if (kind == 'n') {
    Catalog catalog;
    catalog.servers.add("A");
    runtime::parse_cluster(next_file(rest), catalog, {"h", 1}, {});
  } else {
    Draft draft =
        kind == 'c' ? io::parse_cdn(
                          {next_file(rest), next_file(rest), next_file(rest), next_file(rest)}, {})
        : kind == 'd' ? io::parse_dimacs(next_file(rest))
                      : io::parse_tableau(next_file(rest), {});
    solve_and_verify(std::move(draft), rest);
  }
}

}  // namespace
}  // namespace dts

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses this name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input{reinterpret_cast<const char*>(data), size};
  try {
    if (!input.empty()) dts::parse(input[0], input.substr(1));
  } catch (const dts::InputError&) {
    return 0;
  }
  return 0;
}
