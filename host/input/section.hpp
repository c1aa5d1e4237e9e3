// Typed, checked reading of one table of a study. A bad value is reported and its default is used,
// so that reading goes on. Keys that nothing asked for are reported when the section ends.
#pragma once

#include <initializer_list>
#include <optional>
#include <utility>

#include "host/common/numbers.hpp"
#include "host/input/document.hpp"

namespace shoal {

struct Range {
  double low = -1e15, high = 1e15;  // beyond these, single precision would overflow in products
  bool open_below = false;

  bool holds(double x) const { return (open_below ? x > low : x >= low) && x <= high; }
  std::string describe() const;
};

inline constexpr Range kAnyNumber{};
inline constexpr Range kPositive{0, 1e15, true};
inline constexpr Range kNotNegative{0, 1e15};
inline constexpr Range kShare{0, 1};

// Calendar years, both included.
struct YearSpan {
  int first = 0, last = 0;
  bool holds(int year) const { return year >= first && year <= last; }
};

class Section {
 public:
  // A null node reads as an empty table at `fallback`.
  Section(const Node* node, std::string path, Problems& problems, const Place& fallback = {});
  ~Section();
  Section(const Section&) = delete;
  Section& operator=(const Section&) = delete;

  const Node& node() const { return *node_; }
  Problems& problems() const { return problems_; }
  std::string path(std::string_view key) const;
  Place place(std::string_view key) const;
  void fail(std::string_view key, const std::string& message) const;

  const Node* find(std::string_view key);
  bool has(std::string_view key) { return find(key) != nullptr; }
  // Reports the key if it is absent. `example` is a value to show.
  const Node* require(std::string_view key, std::string_view example);
  Section child(std::string_view key);
  // The entries of a table whose keys are the user's own names.
  const std::vector<Node>& entries();

  std::optional<double> number(std::string_view key, Range range);
  std::optional<int> whole(std::string_view key, int least, int most);
  std::optional<int> year(std::string_view key);
  std::optional<std::string> text(std::string_view key);
  bool flag(std::string_view key, bool otherwise);
  // Empty if absent. A `length` of 0 allows any.
  std::vector<double> numbers(std::string_view key, Range range, int length = 0);
  std::optional<YearSpan> years(std::string_view key);
  // One text, or a list of them.
  Names texts(std::string_view key);
  // The position of the value among `names`. `what` says what they are names of.
  std::optional<int> one_of(std::string_view key, const Names& names, std::string_view what);

  // For enums whose values follow the order of `names`. The first is the default.
  template <class Enum>
  Enum choice(std::string_view key, const Names& names) {
    return static_cast<Enum>(one_of(key, names, "choice").value_or(0));
  }

  // These leave `value` as it is if the key is absent.
  void read(std::string_view key, float& value, Range range);
  void read(std::string_view key, int& value, int least, int most);

  std::optional<double> checked(const Node& value, std::string_view key, Range range) const;

 private:
  Node empty_;
  const Node* node_;
  std::string path_;
  Problems& problems_;
  Names asked_;
  bool all_asked_ = false;
};

}  // namespace shoal
