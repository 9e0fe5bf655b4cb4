// A site's holder alone knows its requests. These are its typed CAF actors, one for each algorithm.
// Each message goes to the `on` of that type in the protocol's `Holder` class.
#pragma once

#include "actors/registry/protocols.hpp"
#include "actors/runtime/typed/letter.hpp"

namespace dts::runtime {

using DistTsHolderActor = caf::typed_actor<  //
    Takes<Varv>,                             // a server's price
    Takes<Release>,                          // unlocks a request, unchanged
    Takes<Cycle>,                            // a token that climbs the tree
    Takes<Bounce>,                           // its token came to a server that is too dear
    Takes<Update>,                           // what a pivot makes of a request
    Takes<Cancel>,                           // chases a token that is in a better one's way
    Takes<Wake>,                             // its cancelled cycle may try again
    Takes<Boot>,                             // the run begins
    Takes<Ack>,                              // DistInit: a server grants capacity
    Takes<Nack>,                             // DistInit: a server is full
    Takes<Start>,                            // it may start cycles
    Takes<Stop>,                             // it may start no more
    Takes<Wave>,                             // asks for its counts of messages
    Takes<Gather>>;                          // asks for its routes

using DistInitHolderActor = caf::typed_actor<Takes<Boot>, Takes<Ack>, Takes<Nack>, Takes<Gather>>;

using BatchedHolderActor =
    caf::typed_actor<Takes<Boot>, Takes<Ack>, Takes<Nack>, Takes<Prices>, Takes<Gather>>;

using AuctionHolderActor =
    caf::typed_actor<Takes<Boot>, Takes<Open>, Takes<Bid>, Takes<Close>, Takes<Rollback>,
                     Takes<Gather>, Takes<Announce>, Takes<Award>, Takes<Call>>;

// Which actor wraps which class. Only the types of these are used.
DistTsHolderActor actor_for(const dist_ts::Holder&);
DistInitHolderActor actor_for(const distinit::Holder&);
BatchedHolderActor actor_for(const batched::Holder&);
AuctionHolderActor actor_for(const auction::Holder&);

}  // namespace dts::runtime
