// Where a tape's derivatives are kept while they are carried forward.
//
// A node's derivatives are a factor times those of its source: the nearest ancestor, or itself,
// that is a variable or has two parents. A source has a slot for as long as it is read.
#pragma once

#include <array>
#include <vector>

#include "host/conditioning/autodiff/tape.hpp"

namespace shoal::sra {

inline constexpr int kChunk = 4;  // parameters that are worked on together

class Schedule {
 public:
  struct Slot {
    int number = 0;
    int first = 0, end = 0;  // the chunks that may not be zero
  };

  // One for each node that some term needs.
  struct Step {
    int node = 0;
    bool swapped = false;      // x and y are the slots of the node's y and x
    bool accumulates = false;  // it is a sum that overwrites x, over the same chunks
    Slot own, x, y;
  };

  explicit Schedule(const Tape& tape);

  // The draws of a model usually differ only in their tapes' constants, and so share a schedule.
  bool serves(const Tape& tape) const;

  std::vector<Step> steps;
  std::vector<Slot> terms;
  int slots = 1;

 private:
  void find_last_reads(const std::vector<TapeNode>& nodes);
  int take_slot();
  void add_step(const TapeNode& node, int i);

  std::vector<std::array<int, 3>> shape_;
  std::vector<int> source_, last_read_, free_slots_;
  std::vector<bool> needed_;
  std::vector<Slot> places_;
};

}  // namespace shoal::sra
