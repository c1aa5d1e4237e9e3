#include "host/results/chunks.hpp"

#include <libdeflate.h>

#include <cstring>
#include <memory>
#include <vector>

namespace shoal {

std::string encode_chunk(std::span<const std::byte> values, int compression) {
  if (compression == 0) return {reinterpret_cast<const char*>(values.data()), values.size()};
  const std::size_t count = values.size() / 4;
  std::vector<std::byte> shuffled(values.size());
  const std::byte* __restrict from = values.data();
  std::byte* __restrict to = shuffled.data();
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t place = 0; place < 4; ++place) to[place * count + i] = from[4 * i + place];
  }
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(compression), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  const std::size_t room = libdeflate_zlib_compress_bound(compressor.get(), shuffled.size());
  const auto packed = std::make_unique_for_overwrite<char[]>(room);
  return {packed.get(), libdeflate_zlib_compress(compressor.get(), shuffled.data(), shuffled.size(),
                                                 packed.get(), room)};
}

bool decode_chunk(std::string_view bytes, bool compressed, std::span<std::byte> values) {
  if (!compressed) {
    if (bytes.size() == values.size()) std::memcpy(values.data(), bytes.data(), bytes.size());
    return bytes.size() == values.size();
  }
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)>
      decompressor(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!decompressor) throw std::bad_alloc();
  std::vector<std::byte> shuffled(values.size());
  if (libdeflate_zlib_decompress(decompressor.get(), bytes.data(), bytes.size(), shuffled.data(),
                                 shuffled.size(), nullptr) != LIBDEFLATE_SUCCESS)
    return false;
  const std::size_t count = values.size() / 4;
  const std::byte* __restrict from = shuffled.data();
  std::byte* __restrict to = values.data();
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t place = 0; place < 4; ++place) to[4 * i + place] = from[place * count + i];
  }
  return true;
}

}  // namespace shoal
