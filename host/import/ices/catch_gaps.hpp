// An ICES stock's landings and discards, where its files leave some out.
#pragma once

#include "host/import/ices/stock.hpp"

namespace shoal {

// Gives every year and age a `landings.wt` and a `discards.wt`, and a `landings.n` and a
// `discards.n` wherever the other slots tell them. A note names each kind of stand-in that bears on
// a catch.
void fill_catch_gaps(IcesStock& stock, Names& notes);

// The share of an age's catch that is landed. A year with no numbers takes that of the year before.
double landed_share(const IcesStock& stock, int year, int age);

}  // namespace shoal
