// The few things that Shoal needs of HDF5. Files are written so as to be netCDF-4 as well: every
// array has named dimensions, as dimension scales in its own group.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <variant>

#include "host/common/text.hpp"

namespace shoal::h5 {

using Extent = std::vector<std::size_t>;

template <class... Sizes>
Extent extent(Sizes... sizes) {
  return {static_cast<std::size_t>(sizes)...};
}

enum class Type { kFloat, kDouble, kInt32, kInt64, kByte };

template <class T>
constexpr Type type_of() {
  if constexpr (std::is_same_v<T, float>) return Type::kFloat;
  if constexpr (std::is_same_v<T, double>) return Type::kDouble;
  if constexpr (std::is_same_v<T, int>) return Type::kInt32;
  return std::is_same_v<T, std::int64_t> ? Type::kInt64 : Type::kByte;
}

using Labels = std::variant<Names, std::vector<int>, std::vector<double>>;

struct ArraySpec {
  Type type = Type::kFloat;
  Names dimensions;  // which its group must already have
  Extent chunk;      // for write_chunk; empty gives small chunks with checksums
  int compression = 0;
};

// Paths start at the root, as in "/projection/ssb". Any thread may call. A file being read fails
// with an InputError of one line, and one being written with a std::runtime_error.
class File {
 public:
  enum class Mode { kRead, kCreate };
  // Messages name the file as `shown`, if that is given.
  File(const std::filesystem::path& path, Mode mode, const std::string& shown = "");
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  const std::string& name() const;
  void close();

  void add_dimension(const std::string& path, const Labels& labels);
  void add_dimension(const std::string& path, std::size_t size);
  void add_labels(const std::string& path, const std::string& dimension, const Labels& labels);
  void add_array(const std::string& path, const ArraySpec& spec);
  void set(const std::string& path, const std::string& attribute, const std::string& text);
  void set(const std::string& path, const std::string& attribute, const std::vector<int>& numbers);
  template <class T>
  void write(const std::string& path, const Extent& offset, const Extent& count, const T* values) {
    write(path, offset, count, type_of<T>(), values);
  }
  void write_chunk(const std::string& path, const Extent& offset, std::string_view bytes);

  bool has(const std::string& path) const;
  Names children(const std::string& group) const;
  Extent shape(const std::string& path) const;
  Extent chunk_shape(const std::string& path) const;
  bool is_compressed(const std::string& path) const;
  std::optional<std::string> text(const std::string& path, const std::string& attribute) const;
  std::optional<int> number(const std::string& path, const std::string& attribute) const;
  template <class T>
  std::vector<T> read(const std::string& path, const Extent& offset, const Extent& count) const {
    std::vector<T> values(checked_size(path, offset, count));
    read(path, offset, count, type_of<T>(), values.data());
    return values;
  }
  std::string read_chunk(const std::string& path, const Extent& offset) const;

  [[noreturn]] void fail(const std::string& doing) const;

 private:
  void write(const std::string& path, const Extent& offset, const Extent& count, Type type,
             const void* values);
  void read(const std::string& path, const Extent& offset, const Extent& count, Type type,
            void* values) const;
  std::size_t checked_size(const std::string& path, const Extent& offset,
                           const Extent& count) const;

  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace shoal::h5
