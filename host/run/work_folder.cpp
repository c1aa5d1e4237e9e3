#include "host/run/work_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/input/inputs.hpp"
#include "host/platform/durable.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLargestBlob = std::size_t{2} << 30;

bool is_saved_work(const std::string& name) {
  return name.starts_with("fits") || name.starts_with("piece") || name.starts_with("summary");
}

}  // namespace

fs::path work_folder(const fs::path& output) { return output.string() + ".work"; }

Checkpoints::Found Checkpoints::load(const std::string& name) const {
  if (std::error_code error; !fs::exists(folder_ / name, error)) return {};
  Found found;
  try {
    found.bytes = unseal(name + mark_, read_file(folder_ / name, kLargestBlob));
  } catch (const InputError&) {
    found.bytes.reset();  // a piece that cannot be read is done again
  }
  found.damaged = !found.bytes;
  return found;
}

void Checkpoints::save(const std::string& name, std::string bytes) const {
  write_durably(folder_ / name, seal(name + mark_, std::move(bytes)));
}

WorkFolder::WorkFolder(const fs::path& output, const std::string& manifest,
                       EarlierWork earlier_work)
    : folder_(work_folder(output)), lock_(folder_) {
  const Checkpoints checkpoints(output);
  const std::optional<std::string> earlier = checkpoints.load("manifest").bytes;
  resumed_ = earlier == manifest && earlier_work != EarlierWork::kDiscard;
  const bool has_work = std::any_of(
      fs::directory_iterator(folder_), {},
      [](const fs::directory_entry& entry) { return is_saved_work(entry.path().filename()); });
  // Work with no manifest at all was left behind by a run that finished.
  if (has_work && !resumed_ && earlier_work == EarlierWork::kResumeOrRefuse &&
      fs::exists(folder_ / "manifest")) {
    throw InputError(fmt::format(
        "{} holds the work of an unfinished run that differs from this one: {}. Undo the change "
        "to resume it, or add --restart to discard it.",
        folder_.string(),
        earlier ? join(changed_lines(*earlier, manifest), "; ") : "its manifest is damaged"));
  }
  resumed_ = resumed_ && has_work;
  clear(!resumed_);
  if (!resumed_) checkpoints.save("manifest", manifest);
}

WorkFolder::~WorkFolder() {
  if (std::error_code ignored; lock_.is_held()) fs::remove(unfinished_file(), ignored);
}

// Only what a run would have put there. The manifest goes last, so no piece outlives it.
void WorkFolder::clear(bool everything) const {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, error)) {
    const std::string name = entry.path().filename();
    if (name.ends_with(".tmp") || name == "unfinished" || (everything && is_saved_work(name)))
      fs::remove(entry.path(), error);
  }
  if (everything) fs::remove(folder_ / "manifest", error);
}

double WorkFolder::bytes_held() const {
  double bytes = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_))
    bytes += entry.is_regular_file() ? static_cast<double>(entry.file_size()) : 0;
  return bytes;
}

void WorkFolder::remove() {
  clear(true);
  lock_.remove_folder();
}

}  // namespace shoal
