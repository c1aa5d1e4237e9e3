#include "host/import/source.hpp"

#include <fmt/format.h>
#include <lzma.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "host/common/size_caps.hpp"
#include "host/input/encoding.hpp"
#include "host/input/inputs.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kXzMagic =
    "\xfd"
    "7zXZ";

std::string unpack_xz(const std::string& packed, const Place& file) {
  lzma_stream stream = LZMA_STREAM_INIT;
  const std::unique_ptr<lzma_stream, decltype(&lzma_end)> ending(&stream, lzma_end);
  lzma_ret status = lzma_stream_decoder(&stream, size_caps::kAssessmentBytes, LZMA_CONCATENATED);
  stream.next_in = reinterpret_cast<const std::uint8_t*>(packed.data());
  stream.avail_in = packed.size();
  std::string text;
  std::array<std::uint8_t, 1 << 16> buffer{};
  while (status == LZMA_OK) {
    stream.next_out = buffer.data();
    stream.avail_out = buffer.size();
    status = lzma_code(&stream, LZMA_FINISH);
    text.append(reinterpret_cast<const char*>(buffer.data()), buffer.size() - stream.avail_out);
    if (text.size() > size_caps::kAssessmentBytes)
      throw InputError(file.say(fmt::format("it unpacks to more than the limit of {} MiB.",
                                            size_caps::kAssessmentBytes >> 20)));
  }
  if (status != LZMA_STREAM_END)
    throw InputError(file.say("it is cut off or damaged. Copy it again."));
  return text;
}

std::vector<fs::path> files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    if (entry.is_regular_file(ignored)) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::optional<fs::path> file_named(const fs::path& folder, std::string_view name) {
  for (const fs::path& file : files_in(folder)) {
    const std::string own = lower(file.filename().string());
    if (own == lower(name) || own == lower(name) + ".xz") return file;
  }
  return std::nullopt;
}

Source::Kind kind_by_its_start(const fs::path& file) {
  std::string start(4096, ' ');
  std::ifstream in(file, std::ios::binary);
  start.resize(in.read(start.data(), std::ssize(start)).gcount());
  std::erase(start, '\0');  // of UTF-16
  if (start.find('\n') >= start.find_last_not_of("\r\n")) std::ranges::replace(start, '\r', '\n');
  return Source{file, start}.kind();
}

// A title, a lone 1, and then the names of files.
bool is_lowestoft_index(const std::vector<std::string_view>& lines) {
  return lines.size() > 3 && trim(lines[1]) == "1" && words_of(lines[2]).size() == 1 &&
         !to_number(trim(lines[2]));
}

}  // namespace

std::vector<std::string_view> words_of(std::string_view line) {
  constexpr std::string_view kBlanks = " \t\r";
  std::vector<std::string_view> words;
  for (std::size_t at = line.find_first_not_of(kBlanks); at < line.size();
       at = line.find_first_not_of(kBlanks, at)) {
    words.push_back(line.substr(at, line.find_first_of(kBlanks, at) - at));
    at += words.back().size();
  }
  return words;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

Source Source::read(const fs::path& file) {
  Source source{file, read_file(file, size_caps::kAssessmentBytes)};
  if (source.text.starts_with(kXzMagic)) source.text = unpack_xz(source.text, source.place());
  source.text = decode_text(source.text, source.place());
  return source;
}

Source::Kind Source::kind() const {
  const std::string start = lower(std::string_view(text).substr(0, 4096));
  if (start.starts_with("#v3.") || lower(path.filename().string()).starts_with("report.sso"))
    return Kind::kStockSynthesis;
  const std::vector<std::string_view> lines = lines_of(start);
  for (const std::string_view line : lines) {
    const auto has = [&](const char* word) { return line.find(word) != std::string_view::npos; };
    if (has("slot") && has("year") && has("data")) return Kind::kFlStock;
  }
  return is_lowestoft_index(lines) ? Kind::kLowestoft : Kind::kUnknown;
}

Source Source::find(const fs::path& file_or_folder) {
  constexpr std::string_view kWanted =
      "Stock Synthesis Report.sso, FLStock saved as CSV, or index of Lowestoft files";
  if (std::error_code ignored; !fs::is_directory(file_or_folder, ignored)) {
    Source source = read(file_or_folder);
    if (source.kind() == Kind::kUnknown)
      throw InputError(source.place().say(fmt::format("this is no {}.", kWanted)));
    return source;
  }
  if (const std::optional<fs::path> report = file_named(file_or_folder, "Report.sso"))
    return read(*report);
  for (const Kind kind : {Kind::kFlStock, Kind::kLowestoft}) {
    Names found;
    for (const fs::path& file : files_in(file_or_folder)) {
      if (kind_by_its_start(file) == kind) found.push_back(file.string());
    }
    if (found.size() == 1) return read(found[0]);
    if (!found.empty())
      throw InputError(fmt::format("{} holds several stocks. Name the files that you want: {}.",
                                   file_or_folder.string(), join(found)));
  }
  throw InputError(fmt::format("{} holds no {}.", file_or_folder.string(), kWanted));
}

std::optional<Source> Source::beside(std::string_view name) const {
  const std::optional<fs::path> file =
      path.empty() ? std::nullopt : file_named(path.parent_path(), name);
  return file ? std::optional(read(*file)) : std::nullopt;
}

std::vector<Source> Source::neighbours(std::size_t most_bytes) const {
  std::vector<Source> others;
  for (const fs::path& file :
       path.empty() ? std::vector<fs::path>() : files_in(path.parent_path())) {
    Problems unreadable;  // and so not one of the set
    if (std::error_code ignored;
        file.filename() != path.filename() && fs::file_size(file, ignored) <= most_bytes)
      unreadable.attempt([&] { others.push_back(read(file)); });
  }
  return others;
}

}  // namespace shoal
