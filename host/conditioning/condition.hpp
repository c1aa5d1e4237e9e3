// Conditions an operating model on its data, by whichever method it names.
#pragma once

#include "host/operating_model/layout/layout.hpp"
#include "host/operating_model/state/fit.hpp"

namespace shoal {

// What a conditioning rests on.
struct History {
  const ModelSpec& spec;
  const Layout& layout;
  std::uint64_t seed = 1;
  std::string signature;  // differs between any two histories that differ

  std::vector<DrawnModel> draw(int first_draw, int count) const;
};

// At most kRowWidth draws. Each result depends only on the model, the seed and its own draw.
std::vector<Fit> condition(const History& history, int first_draw, int count);

// How the draws of one conditioning fared.
class FitCounts {
 public:
  explicit FitCounts(const ModelSpec& spec);
  void add(const Fit& fit);
  // How many draws were rejected, and why. Empty if none was.
  std::string rejections() const;
  int kept() const { return counts_[0]; }
  // For a model that kept no draw: the key at fault, and what is attainable.
  std::string why_none_was_kept(const std::string& model) const;

 private:
  const ModelSpec& spec_;
  std::vector<int> counts_;  // by FitStatus
  std::vector<std::vector<double>> least_, most_;
};

}  // namespace shoal
