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
  apply(change, std::move(update));
  unlock(change.node);
  handled();
}

/// A `Cancel` takes its victim's own path, so it cannot overtake it. If the victim has finished
/// its walk, the trail ends and the `Cancel` is void.
void Walker::on(Address, Cancel cancel) {
  if (Lock* lock = find_lock(cancel.node)) {
    const auto victim = std::find_if(lock->parked.begin(), lock->parked.end(),
                                     [&](const Token& t) { return t.priority == cancel.victim; });
    if (victim != lock->parked.end()) {
      release_all(*victim, true);
      lock->sleepers.push_back(cancel.victim.starter);
      lock->parked.erase(victim);
      ++log_.cancelled_cycles;
    } else if (lock->owner == cancel.victim && !lock->owner_went_to.is_root()) {
      const Node next = std::exchange(lock->owner_went_to, Node{});
      post(next.owner(), Cancel{cancel.victim, next});
    }
  }
  handled();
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

void Walker::arrive(Token&& token) {
  ensure(!token.next.is_root() && token.next.owner() == port_.self(),
         "a token comes to its next node");
  if (turns_back(token)) return;
  Lock* lock = find_lock(token.next);
  if (lock == nullptr) {
    locks_.push_back({token.next, {}, {}, {}, {}});
    return enter(locks_.back(), std::move(token));
  }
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

void Walker::enter(Lock& lock, Token&& token) {
  lock.owner = token.priority;
  lock.owner_went_to = {};
  (token.next_on_head_side ? token.head_side : token.tail_side).push_back(describe(lock.node));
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
  const Address first = pivot.chain.back().node.owner();
  post(first, Update{std::move(pivot.chain), {}, time_});
  for (const Change& change : pivot.others) post(change.node.owner(), Update{{change}, {}, time_});
  for (const Node node : pivot.released) post(node.owner(), Release{node, false});
}

void Walker::release_all(const Token& token, bool cancelled) {
  for (const auto* side : {&token.head_side, &token.tail_side}) {
    for (const Step& step : *side) post(step.node.owner(), Release{step.node, cancelled});
  }
}

/// The node goes to the best token parked there, and if that one turns back, to the next.
void Walker::unlock(Node node, bool cancelled) {
  Lock* lock = find_lock(node);
  ensure(lock != nullptr, "only a locked node is unlocked");
  if (lock->owner == own_cycle_ && node == first_node_) {
    state_ = cancelled ? State::kSleeping : State::kIdle;
  }
  auto& parked = lock->parked;
  while (!parked.empty()) {
    const auto best = std::min_element(parked.begin(), parked.end(),
                                       [](auto& a, auto& b) { return a.priority < b.priority; });
    Token token = std::move(*best);
    parked.erase(best);
    if (!turns_back(token)) return enter(*lock, std::move(token));
  }
  for (const Address sleeper : lock->sleepers) post(sleeper, Wake{});
  locks_.erase(locks_.begin() + (lock - locks_.data()));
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
