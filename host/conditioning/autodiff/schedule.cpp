#include "host/conditioning/autodiff/schedule.hpp"

#include <algorithm>

#include "host/common/numbers.hpp"

namespace shoal::sra {
namespace {

std::array<int, 3> shape_of(const TapeNode& node) {
  return {static_cast<int>(node.op), node.x, node.y};
}

}  // namespace

Schedule::Schedule(const Tape& tape)
    : source_(tape.nodes().size()),
      last_read_(source_),
      needed_(source_.size()),
      places_(source_.size()) {
  const std::vector<TapeNode>& nodes = tape.nodes();
  for (int i = 0; i < count_of(nodes); ++i) {
    shape_.push_back(shape_of(nodes[i]));
    source_[i] = nodes[i].is_binary() || nodes[i].op == TapeOp::kVariable ? i : source_[nodes[i].x];
  }
  find_last_reads(nodes);
  for (int i = 1; i < count_of(nodes); ++i) {
    if (needed_[i]) add_step(nodes[i], i);
  }
}

bool Schedule::serves(const Tape& tape) const {
  return std::ranges::equal(
      tape.nodes(), shape_, [](const TapeNode& node, const std::array<int, 3>& shape) {
        return static_cast<int>(node.op) == shape[0] && node.x == shape[1] && node.y == shape[2];
      });
}

void Schedule::find_last_reads(const std::vector<TapeNode>& nodes) {
  for (int i = count_of(nodes) - 1; i > 0; --i) {
    if (!needed_[i] && nodes[i].op != TapeOp::kTerm) continue;
    needed_[i] = true;
    for (const int parent : {nodes[i].x, nodes[i].is_binary() ? nodes[i].y : 0}) {
      needed_[parent] = true;
      last_read_[source_[parent]] = std::max(last_read_[source_[parent]], i);
    }
  }
  last_read_[0] = count_of(nodes);
}

int Schedule::take_slot() {
  if (free_slots_.empty()) return slots++;
  const int slot = free_slots_.back();
  free_slots_.pop_back();
  return slot;
}

// x is scaled into place and y is added, so x should be the wider, or be read for the last time.
void Schedule::add_step(const TapeNode& node, int i) {
  int x = source_[node.x], y = node.is_binary() ? source_[node.y] : 0;
  const bool swapped =
      last_read_[x] > i && places_[y].end - places_[y].first > places_[x].end - places_[x].first;
  if (swapped) std::swap(x, y);
  const bool in_place = node.is_binary() && last_read_[x] == i && x != y;
  Slot& own = places_[i];
  if (node.op == TapeOp::kVariable) own = {take_slot(), node.y / kChunk, node.y / kChunk + 1};
  if (node.is_binary())
    own = {in_place ? places_[x].number : take_slot(),
           std::min(places_[x].first, places_[y == 0 ? x : y].first),
           std::max(places_[x].end, places_[y].end)};
  if (node.op == TapeOp::kTerm) terms.push_back(places_[x]);
  const bool accumulates = node.op == TapeOp::kSum && in_place && !swapped && x == node.x &&
                           own.first == places_[x].first && own.end == places_[x].end;
  steps.push_back({i, swapped, accumulates, own, places_[x], places_[y]});
  if (last_read_[x] == i && !in_place) free_slots_.push_back(places_[x].number);
  if (last_read_[y] == i && y != x) free_slots_.push_back(places_[y].number);
}

}  // namespace shoal::sra
