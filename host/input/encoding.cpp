#include "host/input/encoding.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <optional>

namespace shoal {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size() + 4, '\0');
  char* in = const_cast<char*>(bytes.data());  // iconv does not write through it
  char* out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

// With no byte-order mark, UTF-16 shows as zeros in every other byte.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() < 4) return nullptr;
  if (bytes[1] == 0 && bytes[3] == 0) return "UTF-16LE";
  return bytes[0] == 0 && bytes[2] == 0 ? "UTF-16BE" : nullptr;
}

}  // namespace

std::string compose_accents(const std::string& text) {
  if (std::none_of(text.begin(), text.end(), [](char c) { return c == '\xCC'; })) return text;
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> composed(
      utf8proc_NFC(reinterpret_cast<const utf8proc_uint8_t*>(text.c_str())), &std::free);
  return composed ? reinterpret_cast<const char*>(composed.get()) : text;
}

std::string decode_text(std::string_view bytes, const Place& file) {
  if (bytes.starts_with("PK\x03\x04"))
    throw InputError(file.say("this is a workbook or an archive, and text is needed here."));
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError(
        file.say("this is an old .xls workbook, or one with a password. Save the sheet as .xlsx or "
                 "as CSV."));
  const char* wide = wide_encoding(bytes);
  std::optional<std::string> decoded = to_utf8(bytes, wide == nullptr ? "UTF-8" : wide);
  if (!decoded && wide == nullptr) decoded = to_utf8(bytes, "WINDOWS-1252");
  if (!decoded || decoded->find('\0') != std::string::npos) {
    throw InputError(
        file.say("this is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8."));
  }
  std::string_view rest = *decoded;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  // DOS's end of file, which may be repeated or have a line end after it.
  rest = rest.substr(0, rest.find('\x1A', rest.find_last_not_of("\x1A\r\n ") + 1));
  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r') {
      text += rest[i];
    } else if (i + 1 == rest.size() || rest[i + 1] != '\n') {
      text += '\n';
    }
  }
  return compose_accents(text);
}

}  // namespace shoal
