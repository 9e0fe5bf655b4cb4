#include "actors/live/version.hpp"

#include "model/random.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {
namespace {

live::Files two_node_files(const std::string& replicas, const std::string& requests, int cost) {
  return live::make_files(
      make_draft(cdn("server,capacity\nA,1\nB,inf\n", "server,content\n" + replicas,
                     "site,content,demand\n" + requests,
                     "from,to,cost\nA,B," + std::to_string(cost) + "\n")),
      {{"a:1", "b:1"}, {0, 1}}, {}, "a:1");
}

}  // namespace

TEST_CASE("a version depends on the common data, not on its order or on the requests") {
  const auto digests = two_node_files("A,x\nB,y\n", "A,x,1\n", 2).version->digests;
  CHECK(two_node_files("B,y\nA,x\n", "B,new,3\n", 2).version->digests == digests);
  CHECK(live::differing_parts(two_node_files("A,x\n", "", 3).version->digests, digests) ==
        "replicas.csv and costs.csv");
}

TEST_CASE("a node's own requests apply by name to a version that its files are not of") {
  const auto other = two_node_files("B,y\n", "", 7).version;
  const auto instance = live::instance_under(
      *other, two_node_files("A,x\nB,y\n", "A,y,4\nB,x,5\n", 2), "a:1", nullptr);
  const Problem problem = make_problem(*instance);
  REQUIRE(problem.requests.size() == 1);
  CHECK(problem.content_name(RequestId{0}) == "y");
  CHECK(problem.network->cost(problem.requests[0], ServerId{1}) == Cost{7});
  CHECK(problem.stated_capacity(ServerId{1}) == kUnlimited);
}

TEST_CASE("a version carries the servers' urls") {
  const auto files = live::make_files(
      make_draft(cdn("server,capacity,url\nA,1,\nB,1,https://b.example\n", "server,content\n",
                     "site,content,demand\n", "from,to,cost\nA,B,1\n")),
      {{"a:1"}, {0, 0}}, {}, "a:1");
  const auto urls = live::decode_version(files.version->bytes)->common.catalog.urls;
  REQUIRE(urls.size() == 2);
  CHECK(urls[0].text.empty());
  CHECK(urls[1].text == "https://b.example");
}

TEST_CASE("a damaged version is refused, or still makes a problem") {
  const std::string whole = two_node_files("A,x\nB,*\n", "", 2).version->bytes;
  Random random{1};
  int refused = 0;
  for (int i = 0; i < 3000; ++i) {
    std::string bytes = whole;
    bytes[random.below(bytes.size())] = static_cast<char>(random.next());
    try {
      const Problem problem = make_problem(live::decode_version(bytes)->common);
      REQUIRE(problem.servers() == 2);
    } catch (const std::runtime_error&) {
      ++refused;
    }
  }
  CHECK(refused > 1000);
}

}  // namespace dts::testing
