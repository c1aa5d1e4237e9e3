#include "tests/support/studies.hpp"

namespace shoal::test {

Study small_study(const std::string& changes, const Files& more) {
  Files files = more;
  files.merge(small_files());
  StudyOptions options;
  if (changes.find("method") == std::string::npos)
    options.settings.emplace_back("conditioning.method = \"depletion\"\nstock.depletion = 0.5");
  if (changes.find("mp.") == std::string::npos && changes.find("[mp]") == std::string::npos)
    options.settings.emplace_back("mp.steady = { rule = \"constant_catch\" }");
  options.settings.push_back(changes);
  return load_study({"study.toml", files}, options);
}

Study scenario(const std::string& name, const StudyOptions& options, const std::string& file) {
  return load_study(Inputs::from_disk(source_path("scenarios/" + name + "/" + file)), options);
}

std::string refusal_of(const std::string& changes, const Files& files) {
  return refusal([&] { small_study(changes, files); });
}

}  // namespace shoal::test
