// Every parser, under libFuzzer. The first byte picks one, and `~` parts the files of an input.
// A refusal is fine. Anything else is a fault, and so is a plan that fails the certificate.
#include <zlib.h>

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
#include "model/io/instance/instance.hpp"
#include "model/io/instance/plain_folder.hpp"
#include "model/io/instance/tableau_reader.hpp"

namespace dts {
namespace {

io::Text next_file(std::string_view& rest) {
  const std::string bytes{rest.substr(0, rest.find('~'))};
  rest.remove_prefix(std::min(rest.size(), bytes.size() + 1));
  return io::decode("file", bytes, {});
}

/// A workbook of one sheet. Mutating a whole archive would only break its checksums.
std::string workbook_of(const std::string& sheet, const std::string& strings) {
  const std::vector<std::pair<std::string, std::string>> parts{
      {"_rels/.rels", R"(<R><Relationship Type="officeDocument" Target="b.xml"/></R>)"},
      {"_rels/b.xml.rels", R"(<R><Relationship Id="1" Type="worksheet" Target="s"/>)"
                           R"(<Relationship Type="sharedStrings" Target="t"/></R>)"},
      {"b.xml", R"(<sheet name="S" id="1"/>)"},
      {"s", sheet},
      {"t", strings}};
  const auto field = [](std::size_t value, std::size_t bytes) {
    std::string text;
    for (; text.size() < bytes; value >>= 8) text += static_cast<char>(value & 0xFF);
    return text;
  };
  std::string archive;
  std::string directory;
  for (const auto& [name, data] : parts) {
    const auto checksum = crc32_z(0, reinterpret_cast<const Bytef*>(data.data()), data.size());
    std::string header = field(10, 10);
    header +=
        field(checksum, 4) + field(data.size(), 4) + field(data.size(), 4) + field(name.size(), 4);
    directory += fmt::format("PK\1\2{}{}{}{}{}", field(10, 2), header, field(0, 10),
                             field(archive.size(), 4), name);
    archive += fmt::format("PK\3\4{}{}{}", header, name, data);
  }
  return archive + directory + "PK\5\6" + field(0, 4) + field(parts.size(), 2) +
         field(parts.size(), 2) + field(directory.size(), 4) + field(archive.size(), 6);
}

Draft parse_draft(char kind, std::string_view& rest) {
  const auto next = [&] { return next_file(rest); };
  if (kind == 'c')
    return io::parse_cdn({next(), next(), next(), next()}, {{}, {}, [](const std::string&) {}});
  if (kind == 'p') return io::parse_plain_files({next(), next(), next()}, {});
  if (kind == 'd') return io::parse_dimacs(next());
  if (kind == 'z') return io::parse_instance("file", std::string{rest}, {});
  if (kind == 'w') {
    const io::Text sheet = next();
    return io::parse_instance("file", workbook_of(sheet.content, next().content), {});
  }
  io::ReadOptions options;
  if (kind >= '0' && kind <= '4') options.layout = static_cast<io::Layout>(kind - '0');
  if (kind >= '5' && kind <= '8') options.labels = static_cast<io::Labels>(kind - '5');
  return io::parse_tableau(next(), options);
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
    Draft draft = parse_draft(kind, rest);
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
