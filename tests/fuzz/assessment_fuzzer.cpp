// A Stock Synthesis report, an FLStock, or the files of a Lowestoft set with form feeds between
// them.
#include <fmt/core.h>
#include <unistd.h>

#include <fstream>

#include "host/import/import.hpp"
#include "tests/fuzz/fuzzing.hpp"

namespace {

namespace fs = std::filesystem;

// A set is read from a folder.
class SetOnDisk {
 public:
  explicit SetOnDisk(const shoal::Names& files) {
    fs::create_directory(folder_);
    for (std::size_t i = 0; i < files.size(); ++i) {
      std::ofstream(folder_ / std::to_string(i)) << files[i];
      index_ += fmt::format("{}\n", i);
    }
  }
  ~SetOnDisk() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }
  SetOnDisk(const SetOnDisk&) = delete;
  SetOnDisk& operator=(const SetOnDisk&) = delete;

  shoal::Source index() const { return {folder_ / "index.txt", index_}; }

 private:
  fs::path folder_ = fs::temp_directory_path() / fmt::format("shoal-fuzz-{}", getpid());
  std::string index_ = "A set\n1\n";
};

shoal::Assessment read_any(const std::string& text, const shoal::ImportOptions& options) {
  if (const shoal::Names files = shoal::split(text, '\f'); files.size() > 1 && files.size() < 20)
    return shoal::read_lowestoft(SetOnDisk(files).index(), options);
  const shoal::Source source{{}, text};
  return source.kind() == shoal::Source::Kind::kFlStock
             ? shoal::read_flstock(source, options)
             : shoal::read_stock_synthesis(source, options);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  shoal::ImportOptions options;
  options.replicates = 2;
  try {
    const shoal::Assessment assessment = read_any(shoal::test::as_text(data, size), options);
    shoal::study_of({&assessment, 1}, options);
  } catch (const shoal::InputError&) {
  }
  return 0;
}
