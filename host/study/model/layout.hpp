// Decides where everything about an operating model lies in the kernel's memories.
#pragma once

#include "host/study/model/spec.hpp"

namespace shoal {

struct Series {
  // Dynamic series differ between procedures. The others are known beforehand, and stay in the
  // deck.
  enum class Kind { kDynamic, kPastOnly, kReference, kHelper };
  std::string name;
  int row = 0;
  Kind kind = Kind::kDynamic;

  bool in_deck() const { return kind != Kind::kDynamic; }
};

// Deck rows of series that only the host fills.
struct ReferenceRows {
  int ssb0 = 0, ssb_msy = 0, msy = 0, dynamic_ssb0 = 0, dynamic_ssb_msy = 0, unfished_ssb = 0;
  int ssb_target = 0, catch_target = 0;
  int f_target = 0, generation_time = 0;  // these two have no total
};

struct Layout {
  kernel::Model model;    // for projections
  kernel::Model history;  // for prescribed years: every fleet stands alone, and indices are exact
  std::vector<Series> series;
  std::vector<ReferenceRows> reference;  // by stock
  ReferenceRows total;
  std::vector<int> fitted;  // by index
  int year = 0, ones = 0;
  bool biology_varies = false;  // so that reference points may differ between years

  const Series* find(std::string_view name) const;
};

// Throws InputError if the model is too large.
Layout lay_out(const ModelSpec& spec, const Place& study);

// Whether an age-structured quantity differs between years.
bool curve_varies(const Curve& curve, const StockSpec& stock);

}  // namespace shoal
