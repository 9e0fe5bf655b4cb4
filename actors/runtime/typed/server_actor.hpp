// A site's server alone knows its capacity. These are its typed CAF actors, one for each algorithm.
// Each message goes to the `on` of that type in the protocol's `Server` class.
#pragma once

#include "actors/registry/protocols.hpp"
#include "actors/runtime/typed/letter.hpp"

namespace dts::runtime {

using DistTsServerActor = caf::typed_actor<  //
    Takes<Cycle>,                            // a token that climbs the tree
    Takes<Release>,                          // unlocks the server, unchanged
    Takes<ReducedCost>,                      // a token that would enter by an arc from this server
    Takes<Varu>,                             // the price of the request that it hangs from
    Takes<Update>,                           // what a pivot makes of it
    Takes<Children>,                         // riders came to it, or left
    Takes<Cancel>,                           // chases a token that is in a better one's way
    Takes<Wake>,                             // its cancelled cycle may try again
    Takes<Boot>,                             // the run begins
    Takes<Serve>,                            // DistInit: a holder asks for capacity
    Takes<Start>,                            // it may start cycles again
    Takes<Stop>,                             // it may start no more
    Takes<Wave>,                             // asks for its counts of messages
    Takes<Gather>>;                          // asks for the flow to its parent

using DistInitServerActor = caf::typed_actor<Takes<Boot>, Takes<Serve>>;

using BatchedServerActor = caf::typed_actor<Takes<Boot>, Takes<Serve>, Takes<Survey>>;

using AuctionServerActor =
    caf::typed_actor<Takes<Boot>, Takes<Announce>, Takes<Award>, Takes<Call>>;

// Which actor wraps which class. Only the types of these are used.
DistTsServerActor actor_for(const dist_ts::Server&);
DistInitServerActor actor_for(const distinit::Server&);
BatchedServerActor actor_for(const batched::Server&);
AuctionServerActor actor_for(const auction::Server&);

}  // namespace dts::runtime
