// What servers and holders do alike in DistTS: start cycles, lock their nodes for passing tokens,
// settle conflicts, and count messages for the termination waves.
//
// A token locks nodes as it walks and frees them only at its end. That is two-phase locking, so
// concurrent pivots equal some sequence of ordinary ones. A token waits for good only on a better
// one, so there is no deadlock.
#pragma once

#include <optional>

#include "actors/distts/cycle.hpp"

namespace dts::dist_ts {

/// What all believe of a server until it says otherwise.
inline constexpr Hint kUnderRoot{Cost{}, 1};

struct EnteringArc {
  Node tail;
  Node head;
  Cost cost;
  Cost reduced;
};

/// The riders of a request: its holder's leaves that hang from the server that it would leave, and
/// would gain the same at the other. Either may be the root.
struct Riders {
  ServerId from;
  ServerId to;
  Cost gap;  ///< The cost at `to`, less that at `from`.
  Amount total;
  std::uint64_t as_of = 0;  ///< Leaves that come later are not among them.
};

class Walker {
 public:
  explicit Walker(const Port& port) : port_(port) {}
  virtual ~Walker() = default;

  void on(Address from, Cycle cycle);
  void on(Address from, Update update);
  void on(Address from, Cancel cancel);
  void on(Address from, Release release);
  void on(Address from, Wake);
  void on(Address from, Start);
  void on(Address from, Stop);
  void on(Address from, Wave);

  /// A node of this actor, with the arc to its parent.
  virtual Step describe(Node node) const = 0;

  /// The requests that its last `Update` changed, besides its own node.
  virtual std::span<const RequestId> last_riders() const { return {}; }

  const std::vector<PivotRecord>& pivots() const { return log_.pivots; }

 protected:
  /// A negative arc, if this actor sees any.
  virtual std::optional<EnteringArc> pick() = 0;

  /// What this actor takes the price of an end of its own entering arc to be.
  virtual Cost believed_price(Node node) const = 0;

  /// Sends the token back if it has come to a tail that is no longer worth entering from.
  virtual bool bounces(const Token& token) { return false; }

  /// Those of the token's next node. Nothing if it has none, and could be no other's rider itself.
  virtual std::optional<Riders> riders_for(const Token& token) { return std::nullopt; }

  /// Applies the change, and passes on what is left of the update.
  virtual void apply(const Change& change, Update rest, const std::optional<Riders>& riders) = 0;

  void arrive(Token&& token);
  void unlock(Node node, bool cancelled = false);

  /// Sends a message that the waves count.
  template <class M>
  void post(Address to, M message) {
    ++sent_;
    port_.send(to, std::move(message));
  }

  /// Ends the handling of a message that the waves count.
  void handled() {
    ++received_;
    settle();
  }

  Routes take_log() { return std::move(log_); }

  const Port port_;
  bool may_start_ = false;
  Routes log_;

 private:
  enum class State { kIdle, kWalking, kSleeping };

  /// With riders, it also covers all of this holder's leaves at the server that they hang from. Any
  /// cycle that moves one of those needs that server too, so little is lost by that.
  struct Lock {
    Node node;
    Priority owner;
    Node owner_went_to;  ///< The root if its walk ended here, or if a `Cancel` is after it already.
    std::optional<Riders> riders;
    std::vector<Token> parked;
    std::vector<Address> sleepers;
  };

  Lock* find_lock(Node node);
  Lock* find_obstacle(const Token& token, const std::optional<Riders>& riders);
  bool drop_if_parked(const Priority& victim);
  bool turns_back(const Token& token);
  void enter(Token&& token, const std::optional<Riders>& riders);
  void decide(const Token& token, Apex apex);
  void release_all(const Token& token, bool cancelled);
  void settle();

  std::vector<Lock> locks_;
  State state_ = State::kIdle;
  Priority own_cycle_;
  Node first_node_;
  std::int64_t time_ = 0;
  std::uint64_t sent_ = 0;
  std::uint64_t received_ = 0;
  bool wave_waits_ = false;
};

}  // namespace dts::dist_ts
