#include "actors/distts/walker.hpp"

#include <algorithm>
#include <utility>

#include "model/errors.hpp"

namespace dts::dist_ts {

void Walker::on(Address, Cycle cycle) {
  arrive(std::move(cycle.token));
  handled();
}

void Walker::on(Address, Update update) {
  ensure(!update.chain.empty() && find_lock(update.chain.back().node) != nullptr,
         "only a locked node is updated");
  const Change change = update.chain.back();
  update.chain.pop_back();
  time_ = std::max(time_, update.time);
  apply(change, std::move(update), find_lock(change.node)->riders);
  unlock(change.node);
  handled();
}

/// A `Cancel` takes its victim's own path, so it cannot overtake it. If the victim has finished
/// its walk, the trail ends and the `Cancel` is void.
void Walker::on(Address, Cancel cancel) {
  Lock* lock = drop_if_parked(cancel.victim) ? nullptr : find_lock(cancel.node);
  if (lock != nullptr && lock->owner == cancel.victim && !lock->owner_went_to.is_root()) {
    const Node next = std::exchange(lock->owner_went_to, Node{});
    post(next.owner(), Cancel{cancel.victim, next});
  }
  handled();
}

bool Walker::drop_if_parked(const Priority& victim) {
  for (Lock& lock : locks_) {
    const auto token = std::ranges::find(lock.parked, victim, &Token::priority);
    if (token == lock.parked.end()) continue;
    release_all(*token, true);
    lock.sleepers.push_back(victim.starter);
    lock.parked.erase(token);
    ++log_.cancelled_cycles;
    return true;
  }
  return false;
}

void Walker::on(Address, Release release) {
  unlock(release.node, release.cancelled);
  handled();
}

void Walker::on(Address, Wake) {
  ensure(state_ == State::kSleeping, "only a sleeper is woken");
  state_ = State::kIdle;
  handled();
}

void Walker::on(Address, Start) {
  may_start_ = true;
  settle();
}

void Walker::on(Address, Stop) { may_start_ = false; }

void Walker::on(Address, Wave) {
  wave_waits_ = true;
  settle();
}

Walker::Lock* Walker::find_lock(Node node) {
  const auto found = std::find_if(locks_.begin(), locks_.end(),
                                  [&](const Lock& lock) { return lock.node == node; });
  return found == locks_.end() ? nullptr : &*found;
}

Walker::Lock* Walker::find_obstacle(const Token& token, const std::optional<Riders>& riders) {
  if (Lock* lock = find_lock(token.next); lock != nullptr || !riders) return lock;
  const auto found = std::ranges::find_if(locks_, [&](const Lock& lock) {
    return lock.riders && lock.riders->from == riders->from && lock.owner != token.priority;
  });
  return found == locks_.end() ? nullptr : &*found;
}

void Walker::arrive(Token&& token) {
  ensure(!token.next.is_root() && token.next.owner() == port_.self(),
         "a token comes to its next node");
  if (turns_back(token)) return;
  const auto riders = riders_for(token);
  Lock* lock = find_obstacle(token, riders);
  if (lock == nullptr) return enter(std::move(token), riders);
  if (token.priority < lock->owner && !lock->owner_went_to.is_root()) {
    const Node next = std::exchange(lock->owner_went_to, Node{});
    post(next.owner(), Cancel{lock->owner, next});
  }
  lock->parked.push_back(std::move(token));
}

/// Prices may have moved while a token was on its way, or parked.
bool Walker::turns_back(const Token& token) {
  if (!token.head_side.empty() || !token.tail_side.empty()) return bounces(token);
  if (token.cost + believed_price(token.tail) < believed_price(token.head)) return false;
  state_ = State::kIdle;
  return true;
}

void Walker::enter(Token&& token, const std::optional<Riders>& riders) {
  Lock& lock = locks_.emplace_back(Lock{token.next, token.priority, {}, riders, {}, {}});
  Step& step = (token.next_on_head_side ? token.head_side : token.tail_side)
                   .emplace_back(describe(lock.node));
  if (riders) step.riders = riders->total;
  token.time = std::max(token.time, time_);
  if (const auto apex = find_apex(token)) return decide(token, *apex);
  if (is_hopeless(token)) return release_all(token, false);
  choose_next(token);
  lock.owner_went_to = token.next;
  const Address to = token.next.owner();
  if (token.next == token.tail) {
    post(to, ReducedCost{std::move(token)});
  } else {
    post(to, Cycle{std::move(token)});
  }
}

/// If the cycle saves nothing after all, its starter simply picks again. Marking the arc as tried
/// could end in a false optimum.
void Walker::decide(const Token& token, Apex apex) {
  const Cost cost = true_cost(token, apex);
  if (!cost.negative()) return release_all(token, false);
  Pivot pivot = plan_pivot(token, apex);
  time_ = std::max(token.time + 1, port_.now());
  log_.pivots.push_back({time_, token.began, effect_of(pivot.theta, cost)});
  for (std::vector<Change>& chain : pivot.chains) {
    const Address first = chain.back().node.owner();
    post(first, Update{std::move(chain), {}, time_});
  }
  for (const Node node : pivot.released) post(node.owner(), Release{node, false});
}

void Walker::release_all(const Token& token, bool cancelled) {
  for (const auto* side : {&token.head_side, &token.tail_side}) {
    for (const Step& step : *side) post(step.node.owner(), Release{step.node, cancelled});
  }
}

/// The parked tokens arrive again, best first. So the node goes to the best that does not turn
/// back.
void Walker::unlock(Node node, bool cancelled) {
  Lock* lock = find_lock(node);
  ensure(lock != nullptr, "only a locked node is unlocked");
  if (lock->owner == own_cycle_ && node == first_node_) {
    state_ = cancelled ? State::kSleeping : State::kIdle;
  }
  Lock freed = std::move(*lock);
  locks_.erase(locks_.begin() + (lock - locks_.data()));
  std::ranges::sort(freed.parked, {}, &Token::priority);
  for (Token& token : freed.parked) arrive(std::move(token));
  if (Lock* next = find_lock(node)) {
    next->sleepers = std::move(freed.sleepers);
  } else {
    for (const Address sleeper : freed.sleepers) post(sleeper, Wake{});
  }
}

/// Starts a cycle if there is one to start. Only an actor with none answers a wave, so waves are
/// few and need no timer.
void Walker::settle() {
  if (state_ != State::kIdle) return;
  if (const auto arc = may_start_ ? pick() : std::nullopt) {
    constexpr std::size_t kUsualSide = 8;
    own_cycle_ = {arc->reduced, port_.self(), own_cycle_.serial + 1};
    Token token{own_cycle_, arc->tail, arc->head, arc->cost, {}, {}, {}, false, port_.now(), 0};
    token.head_side.reserve(kUsualSide);
    choose_next(token);
    first_node_ = token.next;
    state_ = State::kWalking;
    arrive(std::move(token));
  } else if (std::exchange(wave_waits_, false)) {
    port_.send(port_.common().coordinator(), Echo{sent_, received_});
  }
}

}  // namespace dts::dist_ts
