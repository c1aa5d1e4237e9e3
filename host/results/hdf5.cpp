#include "host/results/hdf5.hpp"

#include <fmt/core.h>
#include <hdf5_hl.h>

#include <cstring>
#include <functional>
#include <map>
#include <numeric>

#include "host/results/hdf5_handles.hpp"
#include "shoal/errors.hpp"

namespace shoal::h5 {
namespace {

std::string group_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

// Whole rows of about 4,096 values, so that a small write rewrites little.
Extent small_chunk(const Extent& whole) {
  Extent chunk(whole.size(), 1);
  chunk.back() = std::min<std::size_t>(whole.back(), 1 << 18);
  if (const std::size_t rank = whole.size(); rank > 1)
    chunk[rank - 2] = std::clamp<std::size_t>(4096 / chunk.back(), 1, whole[rank - 2]);
  return chunk;
}

}  // namespace

class File::Impl {
 public:
  Impl(const std::filesystem::path& path, Mode mode, std::string shown)
      : name(std::move(shown)), reading(mode == Mode::kRead), file(open(path)) {}

  [[noreturn]] void fail(const std::string& doing) const {
    if (reading)
      throw InputError(
          fmt::format("{}: the file is damaged or incomplete (it failed on {}). Restore it, or run "
                      "the study again.",
                      name, doing));
    throw std::runtime_error(
        fmt::format("cannot write {}: {}.", name,
                    errno == 0 ? "HDF5 failed on " + doing : std::strerror(errno)));
  }

  template <class Status>
  Status check(Status status, const std::string& doing) const {
    if (status < 0) fail(doing);
    return status;
  }

  // Arrays that are being read stay open, since their chunks are cached with them.
  hid_t array(const std::string& path) {
    if (const auto known = arrays.find(path); known != arrays.end()) return known->second;
    if (arrays.size() > 64) arrays.clear();
    const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
    H5Pset_chunk_cache(access, 101, reading ? std::size_t{8} << 20 : 0, 1);
    return arrays.emplace(path, Handle(check(H5Dopen2(file, path.c_str(), access), path)))
        .first->second;
  }

  Handle create(const std::string& path, hid_t type, const Extent& shape, hid_t list) {
    const std::string group = group_of(path);
    if (group != "/" && H5Lexists(file, group.c_str(), H5P_DEFAULT) <= 0) {
      const Handle made(check(
          H5Gcreate2(file, group.c_str(), H5P_DEFAULT, ordered(H5P_GROUP_CREATE), H5P_DEFAULT),
          group));
    }
    return Handle(
        check(H5Dcreate2(file, path.c_str(), type, space_of(shape), H5P_DEFAULT, list, H5P_DEFAULT),
              path));
  }

  Handle create(const std::string& path, const Labels& labels) {
    return std::visit(
        [&]<class T>(const std::vector<T>& values) {
          const Handle type = std::is_same_v<T, std::string>
                                  ? text_type(H5T_VARIABLE)
                                  : Handle(H5Tcopy(native(type_of<T>())));
          Handle made = create(path, type, {values.size()}, ordered(H5P_DATASET_CREATE));
          std::vector<const char*> texts;
          if constexpr (std::is_same_v<T, std::string>) {
            for (const std::string& value : values) texts.push_back(value.c_str());
          }
          check(H5Dwrite(made, type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                         texts.empty() ? static_cast<const void*>(values.data()) : texts.data()),
                path);
          return made;
        },
        labels);
  }

  void attach(hid_t made, const std::string& path, const Names& dimensions) {
    for (unsigned axis = 0; axis < dimensions.size(); ++axis)
      check(H5DSattach_scale(made, array(group_of(path) + dimensions[axis]), axis), path);
  }

  void set(const std::string& path, const std::string& attribute, hid_t type, const Extent& shape,
           const void* value) const {
    const Handle made(
        check(H5Acreate_by_name(file, path.c_str(), attribute.c_str(), type, space_of(shape),
                                H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
              attribute));
    check(H5Awrite(made, type, value), attribute);
  }

  // Nothing unless it has one value of this class. Text of variable length is never read: it lies
  // in a heap with no checksum, and on a damaged one HDF5 crashes or takes all the memory there is.
  std::optional<Handle> find(const std::string& path, const std::string& attribute,
                             H5T_class_t kind) const {
    if (check(H5Aexists_by_name(file, path.c_str(), attribute.c_str(), H5P_DEFAULT), path) == 0)
      return std::nullopt;
    Handle found(
        check(H5Aopen_by_name(file, path.c_str(), attribute.c_str(), H5P_DEFAULT, H5P_DEFAULT),
              attribute));
    const Handle type(H5Aget_type(found));
    if (H5Tget_class(type) != kind || H5Tis_variable_str(type) != 0 ||
        H5Sget_simple_extent_npoints(Handle(H5Aget_space(found))) != 1)
      return std::nullopt;
    return found;
  }

  Handle select(const std::string& path, const Extent& offset, const Extent& count) {
    Handle space(check(H5Dget_space(array(path)), path));
    check(H5Sselect_hyperslab(space, H5S_SELECT_SET, sizes(offset).data(), nullptr,
                              sizes(count).data(), nullptr),
          path);
    return space;
  }

  std::string name;
  bool reading;
  Handle file;
  std::map<std::string, Handle> arrays;

 private:
  Handle open(const std::filesystem::path& path) const {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    // A run holds its own lock, and finished files never change.
    H5Pset_file_locking(access, false, true);
    errno = 0;
    if (!reading) {
      // The oldest format in which the indexes of chunks have checksums.
      H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
      return Handle(check(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, ordered(H5P_FILE_CREATE), access),
                          "creating it"));
    }
    if (std::error_code error; !std::filesystem::is_regular_file(path, error))
      throw InputError(fmt::format("{}: there is no such file.", name));
    const htri_t is_hdf5 = H5Fis_hdf5(path.c_str());
    if (is_hdf5 < 0)
      throw InputError(fmt::format("cannot read {}: {}.", name, std::strerror(errno)));
    if (is_hdf5 == 0)
      throw InputError(fmt::format(
          "{}: this is not a Shoal results file. Name a file that `shoal run` wrote.", name));
    return Handle(check(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), "opening it"));
  }
};

File::File(const std::filesystem::path& path, Mode mode, const std::string& shown) {
  const auto lock = lock_library();
  impl_ = std::make_unique<Impl>(path, mode, shown.empty() ? path.string() : shown);
}

File::~File() {
  const auto lock = lock_library();
  impl_.reset();
}

const std::string& File::name() const { return impl_->name; }
void File::fail(const std::string& doing) const { impl_->fail(doing); }

void File::close() {
  const auto lock = lock_library();
  impl_->check(H5Fflush(impl_->file, H5F_SCOPE_GLOBAL), "flushing it");
  impl_->arrays.clear();
  if (!impl_->file.release()) fail("closing it");
}

void File::add_dimension(const std::string& path, const Labels& labels) {
  const auto lock = lock_library();
  impl_->check(H5DSset_scale(impl_->create(path, labels), path.substr(path.rfind('/') + 1).c_str()),
               path);
}

void File::add_dimension(const std::string& path, std::size_t size) {
  const auto lock = lock_library();
  const std::string marker = fmt::format(
      "This is a netCDF dimension but not a netCDF variable.{:10}", size);  // as netCDF-4 requires
  impl_->check(
      H5DSset_scale(impl_->create(path, H5T_NATIVE_FLOAT, {size}, ordered(H5P_DATASET_CREATE)),
                    marker.c_str()),
      path);
}

void File::add_labels(const std::string& path, const std::string& dimension, const Labels& labels) {
  const auto lock = lock_library();
  impl_->attach(impl_->create(path, labels), path, {dimension});
}

void File::add_array(const std::string& path, const ArraySpec& spec) {
  const auto lock = lock_library();
  Extent whole;
  for (const std::string& dimension : spec.dimensions)
    whole.push_back(shape(group_of(path) + dimension)[0]);
  const Handle list = ordered(H5P_DATASET_CREATE);
  if (!spec.chunk.empty()) {
    H5Pset_chunk(list, count_of(spec.chunk), sizes(spec.chunk).data());
    if (spec.compression > 0) {
      H5Pset_shuffle(list);
      H5Pset_deflate(list, spec.compression);
    }
  } else if (std::count(whole.begin(), whole.end(), 0) == 0) {
    H5Pset_chunk(list, count_of(whole), sizes(small_chunk(whole)).data());
    // The checksum would pass a chunk that is wiped with zeros. Deflate's framing does not.
    H5Pset_deflate(list, 0);
    H5Pset_fletcher32(list);
  }
  impl_->attach(impl_->create(path, native(spec.type), whole, list), path, spec.dimensions);
}

void File::set(const std::string& path, const std::string& attribute, const std::string& text) {
  const auto lock = lock_library();
  impl_->set(path, attribute, text_type(text.size() + 1), {}, text.c_str());
}

void File::set(const std::string& path, const std::string& attribute,
               const std::vector<int>& numbers) {
  const auto lock = lock_library();
  impl_->set(path, attribute, H5T_NATIVE_INT32,
             numbers.size() == 1 ? Extent{} : Extent{numbers.size()}, numbers.data());
}

void File::write(const std::string& path, const Extent& offset, const Extent& count, Type type,
                 const void* values) {
  const auto lock = lock_library();
  const Handle selection = impl_->select(path, offset, count);
  impl_->check(
      H5Dwrite(impl_->array(path), native(type), space_of(count), selection, H5P_DEFAULT, values),
      path);
}

void File::write_chunk(const std::string& path, const Extent& offset, std::string_view bytes) {
  const auto lock = lock_library();
  impl_->check(H5Dwrite_chunk(impl_->array(path), H5P_DEFAULT, 0, sizes(offset).data(),
                              bytes.size(), bytes.data()),
               path);
}

bool File::has(const std::string& path) const {
  const auto lock = lock_library();
  return impl_->check(H5LTpath_valid(impl_->file, path.c_str(), true), path) > 0;
}

// HDF5 is not asked to sort them: when it does so for a damaged group, it crashes.
Names File::children(const std::string& group) const {
  const auto lock = lock_library();
  using InOrder = std::multimap<std::int64_t, std::string>;
  InOrder links;
  const auto note = [](hid_t /*group*/, const char* name, const H5L_info_t* info, void* list) {
    static_cast<InOrder*>(list)->emplace(info->corder, name);
    return herr_t{0};
  };
  if (has(group))
    impl_->check(H5Literate_by_name(impl_->file, group.c_str(), H5_INDEX_NAME, H5_ITER_NATIVE,
                                    nullptr, note, &links, H5P_DEFAULT),
                 group);
  Names names;
  for (const auto& link : links) names.push_back(link.second);
  return names;
}

Extent File::shape(const std::string& path) const {
  const auto lock = lock_library();
  const Handle space(impl_->check(H5Dget_space(impl_->array(path)), path));
  std::vector<hsize_t> extent(impl_->check(H5Sget_simple_extent_ndims(space), path));
  if (extent.empty()) fail(path);
  H5Sget_simple_extent_dims(space, extent.data(), nullptr);
  return {extent.begin(), extent.end()};
}

Extent File::chunk_shape(const std::string& path) const {
  const auto lock = lock_library();
  std::vector<hsize_t> extent(shape(path).size());
  const bool chunked = H5Pget_chunk(Handle(H5Dget_create_plist(impl_->array(path))),
                                    count_of(extent), extent.data()) >= 0;
  return chunked ? Extent(extent.begin(), extent.end()) : Extent{};
}

bool File::is_compressed(const std::string& path) const {
  const auto lock = lock_library();
  return H5Pget_nfilters(Handle(H5Dget_create_plist(impl_->array(path)))) > 0;
}

std::optional<std::string> File::text(const std::string& path, const std::string& attribute) const {
  const auto lock = lock_library();
  const std::optional<Handle> found = impl_->find(path, attribute, H5T_STRING);
  if (!found) return std::nullopt;
  const Handle type(H5Aget_type(*found));
  std::string text(H5Tget_size(type), '\0');
  impl_->check(H5Aread(*found, type, text.data()), attribute);
  return text.substr(0, text.find('\0'));
}

std::optional<int> File::number(const std::string& path, const std::string& attribute) const {
  const auto lock = lock_library();
  const std::optional<Handle> found = impl_->find(path, attribute, H5T_INTEGER);
  if (!found) return std::nullopt;
  int value = 0;
  impl_->check(H5Aread(*found, H5T_NATIVE_INT32, &value), attribute);
  return value;
}

std::size_t File::checked_size(const std::string& path, const Extent& offset,
                               const Extent& count) const {
  const Extent whole = shape(path);
  if (whole.size() != count.size()) fail(path);
  for (std::size_t axis = 0; axis < whole.size(); ++axis) {
    if (offset[axis] + count[axis] > whole[axis]) fail(path);
  }
  return std::accumulate(count.begin(), count.end(), std::size_t{1}, std::multiplies<>());
}

void File::read(const std::string& path, const Extent& offset, const Extent& count, Type type,
                void* values) const {
  const auto lock = lock_library();
  if (values == nullptr) return;
  const Handle selection = impl_->select(path, offset, count);
  impl_->check(
      H5Dread(impl_->array(path), native(type), space_of(count), selection, H5P_DEFAULT, values),
      path);
}

std::string File::read_chunk(const std::string& path, const Extent& offset) const {
  const auto lock = lock_library();
  hsize_t size = 0;
  impl_->check(H5Dget_chunk_storage_size(impl_->array(path), sizes(offset).data(), &size), path);
  if (size > hsize_t{1} << 30) fail(path);
  std::string bytes(size, '\0');
  std::uint32_t skipped_filters = 0;
#if H5_VERSION_GE(2, 0, 0)
  std::size_t room = bytes.size();
  const herr_t status = H5Dread_chunk2(impl_->array(path), H5P_DEFAULT, sizes(offset).data(),
                                       &skipped_filters, bytes.data(), &room);
#else
  const herr_t status = H5Dread_chunk(impl_->array(path), H5P_DEFAULT, sizes(offset).data(),
                                      &skipped_filters, bytes.data());
#endif
  impl_->check(status, path);
  return bytes;
}

}  // namespace shoal::h5
