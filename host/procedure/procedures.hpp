// The management procedures of a study. A grid is expanded only when one of its members is needed.
#pragma once

#include <functional>
#include <span>

#include "host/language/wording.hpp"

namespace shoal {

struct GridAxis {
  Names path;  // of the key that varies
  std::vector<Node> values;
  std::string label() const { return join(path, "."); }
};

// One entry under [mp].
struct Family {
  Node entry;  // its key is the name
  std::vector<GridAxis> axes;
  Wording wording{};  // its own: `like` copies none

  int size() const;
  // The position along each axis. The last varies fastest.
  std::vector<int> choice(int member) const;
  Node member(int member) const;
  std::string name(int member) const;
  // A few members that together take every value of every axis.
  std::vector<int> spread() const;
  // One member for each combination of the values that are not numbers.
  std::vector<int> variants() const;
};

class Procedures {
 public:
  Procedures() = default;
  explicit Procedures(std::vector<Family> families);

  int size() const { return count_of(members_); }
  const std::vector<Family>& families() const { return shared_->families; }
  const Family& family(int procedure) const { return families()[members_[procedure].family]; }
  int family_number(int procedure) const { return members_[procedure].family; }
  std::string name(int procedure) const {
    return family(procedure).name(members_[procedure].member);
  }
  Node entry(int procedure) const { return family(procedure).member(members_[procedure].member); }
  // The entries of some neighbours in turn, which is quicker than asking for each.
  void visit_entries(int first, int count, const std::function<void(const Node&)>& visit) const;
  std::vector<int> choice(int procedure) const {
    return family(procedure).choice(members_[procedure].member);
  }
  Names names() const;
  // One that fishes on the true stock, or never fishes, is a reference and not a candidate.
  bool is_reference(int procedure) const;
  // Throws InputError, naming the nearest, if there is none.
  int find(const std::string& name) const;

  // The numeric keys that the entries state, and one procedure's values for them (or missing).
  const Names& parameters() const { return shared_->parameters; }
  std::vector<double> coordinates(int procedure) const { return coordinates(entry(procedure)); }
  std::vector<double> coordinates(const Node& entry) const;

  // A grid's name stands for all its members, and no name for every procedure.
  std::vector<int> named(const Names& wanted) const;
  void keep(const Names& wanted) { *this = only(named(wanted)); }
  Procedures only(const std::vector<int>& chosen) const;
  // So many, spread evenly through them, and repeated if there are fewer.
  Procedures sample(int count) const;

 private:
  struct Member {
    int family = 0, member = 0;
  };
  struct Shared {
    std::vector<Family> families;
    Names parameters;
  };
  std::shared_ptr<const Shared> shared_ = std::make_shared<const Shared>();
  std::vector<Member> members_;
};

Procedures read_procedures(Section& root);

}  // namespace shoal
