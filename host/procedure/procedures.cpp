#include "host/procedure/procedures.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "host/common/size_caps.hpp"
#include "host/procedure/kinds.hpp"

namespace shoal {
namespace {

constexpr int kMostSteps = 100'000;

std::vector<Node> read_axis(Section& grid) {
  if (const Node* list = grid.find("each")) {
    std::set<std::string> distinct;
    for (const Node& item : list->items) distinct.insert(to_toml(item));
    if (list->is(Node::Kind::kArray) && !list->items.empty() &&
        distinct.size() == list->items.size())
      return list->items;
    grid.fail("each", "must be a list of different values, as in [0.3, 0.5].");
    return {number_node(1, list->place)};
  }
  grid.require("from", "0.5");
  grid.require("to", "1.5");
  grid.require("steps", "11");
  const double from = grid.number("from", kAnyNumber).value_or(1),
               to = grid.number("to", kAnyNumber).value_or(2);
  const int steps = grid.whole("steps", 1, kMostSteps).value_or(1);
  if (steps > 1 && std::abs(to - from) <= 1e-10 * steps * std::abs(from))
    grid.fail("to", "must differ from `from`.");
  std::vector<Node> values;
  for (int i = 0; i < steps; ++i) {
    const double value = steps == 1 ? from : (from * (steps - 1 - i) + to * i) / (steps - 1);
    values.push_back(number_node(*to_number(fmt::format("{:.12g}", value)),
                                 grid.node().place));  // 0.61, not 0.6100000000000001
  }
  return values;
}

void find_axes(const Node& table, Names& path, const std::string& name, Family& family,
               double& size, Problems& problems) {
  for (const Node& item : table.items) {
    if (!item.is(Node::Kind::kTable) || size > size_caps::kProcedures) continue;
    path.push_back(item.key);
    if (item.find("each") != nullptr || item.find("steps") != nullptr ||
        (item.find("from") != nullptr && item.find("to") != nullptr)) {
      Section grid(&item, name + "." + join(path, "."), problems);
      family.axes.push_back({path, read_axis(grid)});
      size *= static_cast<double>(family.axes.back().values.size());
    } else {
      find_axes(item, path, name, family, size, problems);
    }
    path.pop_back();
  }
}

// Unlike an operating model's overrides, `like` merges braces too: a procedure is all braces.
void merge(Node& base, const Node& changes) {
  for (const Node& change : changes.items) {
    Node* own = base.find(change.key);
    const auto is_plain_table = [](const Node& node) {
      return node.is(Node::Kind::kTable) && node.find("each") == nullptr &&
             node.find("steps") == nullptr;
    };
    if (own != nullptr && is_plain_table(*own) && is_plain_table(change) &&
        change.key != "indices") {
      merge(*own, change);
    } else {
      base.reach({change.key}).assign(change);
    }
  }
}

template <class Visit>
void visit_numbers(const Node& table, const std::string& prefix, const Visit& visit) {
  for (const Node& item : table.items) {
    if (item.is(Node::Kind::kNumber)) visit(prefix + item.key, item.number);
    if (item.is(Node::Kind::kTable) && item.key != "indices")
      visit_numbers(item, prefix + item.key + ".", visit);
  }
}

}  // namespace

int Family::size() const {
  int size = 1;
  for (const GridAxis& axis : axes) size *= count_of(axis.values);
  return size;
}

std::vector<int> Family::choice(int member) const {
  std::vector<int> positions(axes.size());
  for (int a = count_of(axes) - 1; a >= 0; member /= count_of(axes[a].values), --a)
    positions[a] = member % count_of(axes[a].values);
  return positions;
}

Node Family::member(int member) const {
  Node result = entry;
  const std::vector<int> positions = choice(member);
  for (std::size_t a = 0; a < axes.size(); ++a)
    result.reach(axes[a].path).assign(axes[a].values[positions[a]]);
  return result;
}

std::string Family::name(int member) const {
  if (axes.empty()) return entry.key;
  Names parts;
  const std::vector<int> positions = choice(member);
  for (std::size_t a = 0; a < axes.size(); ++a) {
    const Node& value = axes[a].values[positions[a]];
    parts.push_back(axes[a].label() + "=" +
                    (value.is(Node::Kind::kText) ? value.text : to_toml(value)));
  }
  return fmt::format("{}[{}]", entry.key, join(parts, ","));
}

std::vector<int> Family::spread() const {
  std::set<int> members{0, size() - 1};
  int stride = 1;
  for (int a = count_of(axes) - 1; a >= 0; stride *= count_of(axes[a].values), --a) {
    for (int i = 0; i < count_of(axes[a].values); ++i)
      members.insert({i * stride, size() - 1 - i * stride});
  }
  return {members.begin(), members.end()};
}

std::vector<int> Family::variants() const {
  std::vector<int> members{0};
  int stride = 1;
  for (int a = count_of(axes) - 1; a >= 0; stride *= count_of(axes[a].values), --a) {
    const std::vector<int> earlier = std::exchange(members, {});
    bool has_number = false;
    for (int i = 0; i < count_of(axes[a].values); ++i) {
      if (axes[a].values[i].is(Node::Kind::kNumber) && std::exchange(has_number, true)) continue;
      for (const int member : earlier) members.push_back(member + i * stride);
    }
  }
  return members;
}

Procedures::Procedures(std::vector<Family> families) {
  Names parameters;
  for (int f = 0; f < count_of(families); ++f) {
    const int size = families[f].size();
    for (int member = 0; member < size; ++member) members_.push_back({f, member});
    visit_numbers(families[f].member(0), "",
                  [&](const std::string& key, double /*value*/) { add_once(parameters, key); });
  }
  shared_ = std::make_shared<const Shared>(Shared{std::move(families), std::move(parameters)});
}

void Procedures::visit_entries(int first, int count,
                               const std::function<void(const Node&)>& visit) const {
  Node current;
  std::vector<int> before;
  for (int p = first; p < first + count; ++p) {
    std::vector<int> positions = choice(p);
    if (p == first || family_number(p) != family_number(p - 1)) {
      current = entry(p);
      before = positions;
    }
    for (std::size_t a = 0; a < positions.size(); ++a) {
      const GridAxis& axis = family(p).axes[a];
      if (positions[a] != before[a]) current.reach(axis.path).assign(axis.values[positions[a]]);
    }
    before = std::move(positions);
    visit(current);
  }
}

Names Procedures::names() const {
  Names all;
  all.reserve(members_.size());
  for (int p = 0; p < size(); ++p) all.push_back(name(p));
  return all;
}

int Procedures::find(const std::string& wanted) const {
  for (int p = 0; p < size(); ++p) {
    if (wanted.starts_with(family(p).entry.key) && name(p) == wanted) return p;
  }
  Names valid;
  for (int p = 0; p < size() && valid.size() < 2000; ++p) valid.push_back(name(p));
  throw InputError(
      fmt::format("there is no procedure {}. {}", quote(wanted), suggest(wanted, valid)));
}

std::vector<double> Procedures::coordinates(const Node& entry) const {
  std::vector<double> values(parameters().size(), kMissing);
  visit_numbers(entry, "", [&](const std::string& key, double value) {
    if (const int column = position(parameters(), key); column >= 0) values[column] = value;
  });
  return values;
}

std::vector<int> Procedures::named(const Names& wanted) const {
  std::vector<bool> kept(members_.size(), wanted.empty());
  for (const std::string& name : wanted) {
    bool whole_family = false;
    for (int p = 0; p < size(); ++p) {
      if (family(p).entry.key == name) kept[p] = whole_family = true;
    }
    if (!whole_family) kept[find(name)] = true;
  }
  std::vector<int> chosen;
  for (int p = 0; p < size(); ++p) {
    if (kept[p]) chosen.push_back(p);
  }
  return chosen;
}

Procedures Procedures::only(const std::vector<int>& chosen) const {
  Procedures few;
  few.shared_ = shared_;
  for (const int p : chosen) few.members_.push_back(members_[p]);
  return few;
}

Procedures Procedures::sample(int count) const {
  std::vector<Family> families;
  families.reserve(count);
  for (int i = 0; i < count; ++i)
    families.push_back({entry(static_cast<int>((i + 0.5) * size() / count)), {}});
  return Procedures(families);
}

Procedures read_procedures(Section& root) {
  Section all = root.child("mp");
  std::vector<Family> families;
  std::map<std::string, int> earlier;
  double total = 0;
  for (Node entry : all.entries()) {
    const Wording wording = wording_in(entry);
    if (entry.is(Node::Kind::kTable)) std::erase_if(entry.items, is_wording);
    Section own(&entry, all.path(entry.key), root.problems());
    own.entries();  // its keys are checked with its rule
    if (!entry.is(Node::Kind::kTable)) continue;
    Family family{entry, {}, wording};
    if (const std::optional<std::string> like = own.text("like");
        like && !earlier.contains(*like)) {
      Names above;
      for (const Family& other : families) above.push_back(other.entry.key);
      own.one_of("like", above, "procedure above this one");
      continue;
    } else if (like) {
      family.entry.items = families[earlier[*like]].entry.items;
      merge(family.entry, entry);
    }
    family.entry.remove("like");
    Names path;
    double size = 1;
    find_axes(family.entry, path, all.path(entry.key), family, size, root.problems());
    if ((total += size) > size_caps::kProcedures) {
      throw InputError(entry.place.say(fmt::format(
          "with {} there are more than {} procedures, which is the limit. Use fewer steps.",
          all.path(entry.key), with_commas(size_caps::kProcedures))));
    }
    earlier[entry.key] = count_of(families);
    families.push_back(std::move(family));
  }
  return Procedures(std::move(families));
}

namespace {

// A procedure is a reference if its rule is, or any area's.
bool is_reference_entry(const Node& keys, bool is_whole) {
  const RuleKind* kind = rule_kind_named(keys.find("rule"));
  return (kind != nullptr && kind->is_reference != nullptr && kind->is_reference(keys, is_whole)) ||
         std::ranges::any_of(keys.items, [](const Node& item) {
           return item.is(Node::Kind::kTable) && is_reference_entry(item, false);
         });
}

}  // namespace

// The members of a grid of numbers are all references or all candidates.
bool Procedures::is_reference(int procedure) const {
  const Family& own = family(procedure);
  const bool varies_rule = std::ranges::any_of(
      own.axes, [](const GridAxis& axis) { return axis.path.back() == "rule"; });
  return varies_rule ? is_reference_entry(entry(procedure), false)
                     : is_reference_entry(own.entry, true);
}

}  // namespace shoal
