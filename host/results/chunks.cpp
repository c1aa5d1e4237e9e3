#include "host/results/chunks.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

namespace shoal {

namespace {

using Bytes = std::span<const std::byte>;

class Deflater {
 public:
  explicit Deflater(int level)
      : compressor_(libdeflate_alloc_compressor(level), libdeflate_free_compressor) {
    if (!compressor_) throw std::bad_alloc();
  }

  // The last blocks of a stream.
  std::string deflate(Bytes bytes) const {
    const std::size_t room = libdeflate_deflate_compress_bound(compressor_.get(), bytes.size());
    const auto packed = std::make_unique_for_overwrite<char[]>(room);
    return {packed.get(), libdeflate_deflate_compress(compressor_.get(), bytes.data(), bytes.size(),
                                                      packed.get(), room)};
  }

  // Judged by samples from along its length.
  bool is_noise(Bytes bytes) const {
    constexpr std::size_t kSamples = 4, kEach = 512;
    if (bytes.size() < 4 * kSamples * kEach) return false;
    std::vector<std::byte> sample(kSamples * kEach);
    for (std::size_t i = 0; i < kSamples; ++i)
      std::memcpy(&sample[i * kEach], &bytes[i * (bytes.size() - kEach) / (kSamples - 1)], kEach);
    return 10 * deflate(sample).size() > 9 * sample.size();
  }

 private:
  std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor_;
};

void add_stored_blocks(Bytes bytes, std::string& stream) {
  while (!bytes.empty()) {
    const std::size_t size = std::min<std::size_t>(bytes.size(), 0xffff);
    for (const std::size_t byte : {std::size_t{0}, size, size >> 8, ~size, ~size >> 8})
      stream += static_cast<char>(byte);
    stream.append(reinterpret_cast<const char*>(bytes.data()), size);
    bytes = bytes.subspan(size);
  }
}

// A zlib stream (RFC 1950 and 1951). The lowest bytes of computed values are noise, on which the
// compressor would spend most of its time, so those planes are stored as they are.
std::string deflate_planes(Bytes planes, int level) {
  const Deflater deflater(level);
  const std::size_t each = planes.size() / 4;
  std::size_t noise = 0;
  while (level == 1 && noise < 3 * each && deflater.is_noise(planes.subspan(noise, each)))
    noise += each;
  const std::string rest = deflater.deflate(planes.subspan(noise));
  std::string stream = "\x78\x01";
  stream.reserve(noise + noise / 10'000 + rest.size() + 16);
  add_stored_blocks(planes.first(noise), stream);
  stream += rest;
  const std::uint32_t checksum = libdeflate_adler32(1, planes.data(), planes.size());
  for (const int shift : {24, 16, 8, 0}) stream += static_cast<char>(checksum >> shift);
  return stream;
}

}  // namespace

std::string encode_chunk(std::span<const std::byte> values, int compression) {
  if (compression == 0) return {reinterpret_cast<const char*>(values.data()), values.size()};
  const std::size_t count = values.size() / 4;
  std::vector<std::byte> shuffled(values.size());
  const std::byte* __restrict from = values.data();
  std::byte* __restrict to = shuffled.data();
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t place = 0; place < 4; ++place) to[place * count + i] = from[4 * i + place];
  }
  return deflate_planes(shuffled, compression);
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
