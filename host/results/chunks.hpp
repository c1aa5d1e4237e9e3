// HDF5's shuffle and deflate filters, applied outside the library so that every thread can share
// the work. The values are four bytes each.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace shoal {

// A compression of 0 leaves the bytes as they are.
std::string encode_chunk(std::span<const std::byte> values, int compression);
// False if the bytes are not a chunk of this size.
bool decode_chunk(std::string_view bytes, bool compressed, std::span<std::byte> values);

}  // namespace shoal
