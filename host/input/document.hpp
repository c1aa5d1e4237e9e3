// A TOML document as a tree that keeps the order and the line of everything in it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/common/problems.hpp"

namespace shoal {

struct Node {
  enum class Kind { kTable, kArray, kNumber, kText, kFlag, kDate };

  Kind kind = Kind::kTable;
  std::string key;  // within its table
  Place place;
  double number = 0;  // 0 or 1 for a flag
  std::string text;
  std::vector<Node> items;
  bool braced = false;  // written as { ... }

  bool is(Kind other) const { return kind == other; }
  const Node* find(std::string_view name) const;
  Node* find(std::string_view name);
  void remove(std::string_view name);
  // The value at a path of keys, with the tables that lead to it made if need be.
  Node& reach(const Names& path);
  // Takes another's value and place, and keeps its own key.
  void assign(const Node& value);
  // Keys of `changes` replace these. Tables merge, but a { ... } value is replaced whole.
  void overlay(const Node& changes);
};

Node number_node(double value, const Place& place = {});
Node text_node(const std::string& text, const Place& place = {});
Node parse_document(std::string_view bytes, const Place& file);
// On one line, as TOML.
std::string to_toml(const Node& node);
std::string toml_key(const std::string& key);

}  // namespace shoal
