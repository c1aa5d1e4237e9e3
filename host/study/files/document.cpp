#include "host/study/files/document.hpp"

#include <fmt/core.h>

// toml++ asserts on some malformed input that it also reports as an error, and with NDEBUG it turns
// those assertions into assumptions.
#pragma push_macro("NDEBUG")
#undef NDEBUG
#define TOML_ASSERT(expression) static_cast<void>(0)
#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>
#pragma pop_macro("NDEBUG")

#include <algorithm>
#include <utility>

#include "host/study/files/encoding.hpp"

namespace shoal {
namespace {

constexpr int kDeepest = 40;

// "data\tables\catch.csv" is a path, though TOML would read \t as a tab and refuse \c.
void mend_windows_paths(std::string& text) {
  const std::string lowered = lower(text);
  for (const char* ending : {".csv\"", ".tsv\"", ".txt\""}) {
    for (std::size_t end = 0; (end = lowered.find(ending, end + 1)) != std::string::npos;) {
      for (std::size_t i = end; i > 0 && text[i] != '"' && text[i] != '\n'; --i) {
        if (text[i] == '\\') text[i] = '/';
      }
    }
  }
}

// toml++ limits the nesting of values, but would follow a key of endless parts off the stack.
void refuse_endless_keys(std::string_view text, const Place& file) {
  int line = 1, dots = 0;
  for (const char c : text) {
    if (c == '\n') std::tie(line, dots) = std::pair(line + 1, 0);
    if (c == '.' && ++dots > 5000)
      throw InputError(
          file.at(line).say("this line is too long. Split it, or put its values in a table."));
  }
}

Node convert(const toml::node& source, const Place& file, int depth) {
  Node node;
  node.place = file.at(static_cast<int>(source.source().begin.line));
  if (depth > kDeepest)
    throw InputError(node.place.say(fmt::format("keys are nested more than {} deep.", kDeepest)));
  if (const toml::table* table = source.as_table()) {
    node.braced = table->is_inline();
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [key, value] : *table) entries.emplace_back(&key, &value);
    std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    for (const auto& [key, value] : entries) {
      node.items.push_back(convert(*value, file, depth + 1));
      node.items.back().key = key->str();
    }
  } else if (const toml::array* array = source.as_array()) {
    node.kind = Node::Kind::kArray;
    for (const toml::node& item : *array) node.items.push_back(convert(item, file, depth + 1));
  } else if (source.is_number()) {
    node.kind = Node::Kind::kNumber;
    node.number = source.is_integer() ? static_cast<double>(source.as_integer()->get())
                                      : source.as_floating_point()->get();
  } else if (source.is_boolean()) {
    node.kind = Node::Kind::kFlag;
    node.number = source.as_boolean()->get() ? 1 : 0;
  } else if (source.is_string()) {
    node.kind = Node::Kind::kText;
    node.text = source.as_string()->get();
  } else {
    node.kind = Node::Kind::kDate;
  }
  return node;
}

std::string toml_text(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += static_cast<unsigned char>(c) < ' ' ? fmt::format("\\u{:04x}", static_cast<int>(c))
                                                  : std::string(1, c);
  }
  return quoted + '"';
}

}  // namespace

const Node* Node::find(std::string_view name) const {
  if (!is(Kind::kTable)) return nullptr;
  const auto found =
      std::find_if(items.begin(), items.end(), [&](const Node& item) { return item.key == name; });
  return found == items.end() ? nullptr : &*found;
}

Node* Node::find(std::string_view name) {
  return const_cast<Node*>(std::as_const(*this).find(name));
}

void Node::remove(std::string_view name) {
  std::erase_if(items, [&](const Node& item) { return item.key == name; });
}

Node& Node::reach(const Names& path) {
  Node* node = this;
  for (const std::string& name : path) {
    if (!node->is(Kind::kTable))
      node->assign(Node{Kind::kTable, "", node->place, 0, "", {}, false});
    Node* child = node->find(name);
    node = child != nullptr
               ? child
               : &node->items.emplace_back(Node{Kind::kTable, name, node->place, 0, "", {}, false});
  }
  return *node;
}

void Node::assign(const Node& value) {
  Node copy = value;  // it may lie within this node
  copy.key = key;
  *this = std::move(copy);
}

void Node::overlay(const Node& changes) {
  for (const Node& change : changes.items) {
    Node* own = find(change.key);
    if (own == nullptr) {
      items.push_back(change);
    } else if (change.is(Kind::kTable) && !change.braced && own->is(Kind::kTable)) {
      own->overlay(change);
    } else {
      *own = change;
    }
  }
}

Node number_node(double value, const Place& place) {
  return {Node::Kind::kNumber, "", place, value, "", {}, false};
}

Node parse_document(std::string_view bytes, const Place& file) {
  std::string text = decode_text(bytes, file);
  mend_windows_paths(text);
  refuse_endless_keys(text, file);
  try {
    Node root = convert(toml::parse(text), file, 0);
    root.place = file;
    return root;
  } catch (const toml::parse_error& error) {
    const auto& at = error.source().begin;
    throw InputError(file.at(static_cast<int>(at.line))
                         .say(fmt::format("this is not valid TOML (column {}). {}.", at.column,
                                          error.description())));
  }
}

std::string toml_key(const std::string& key) {
  const bool bare = !key.empty() && std::all_of(key.begin(), key.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '-';
  });
  return bare ? key : toml_text(key);
}

std::string to_toml(const Node& node) {
  Names parts;
  for (const Node& item : node.items)
    parts.push_back((node.is(Node::Kind::kTable) ? toml_key(item.key) + " = " : "") +
                    to_toml(item));
  switch (node.kind) {
    case Node::Kind::kTable:
      return "{ " + join(parts) + " }";
    case Node::Kind::kArray:
      return "[" + join(parts) + "]";
    case Node::Kind::kNumber:
      return fmt::format("{}", node.number);
    case Node::Kind::kText:
      return toml_text(node.text);
    case Node::Kind::kFlag:
      return node.number != 0 ? "true" : "false";
    case Node::Kind::kDate:
      break;
  }
  return "a date";
}

}  // namespace shoal
