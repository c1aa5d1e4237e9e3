#include "tests/support/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "host/results/hdf5.hpp"
#include "tests/support/build.hpp"

namespace shoal::test {

Child::Child(const Names& command) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (folder_ / "out").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (folder_ / "err").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  std::vector<char*> arguments;
  for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  const int error = posix_spawnp(&id_, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + command[0]);
}

Child::~Child() {
  signal(SIGKILL);
  if (!status_) waitpid(id_, nullptr, 0);
}

bool Child::running() {
  if (int status = 0; !status_ && waitpid(id_, &status, WNOHANG) == id_) status_ = status;
  return !status_;
}

void Child::signal(int number) {
  if (running()) kill(id_, number);
}

Exit Child::wait() {
  if (int status = 0; !status_ && waitpid(id_, &status, 0) == id_) status_ = status;
  return {WIFSIGNALED(*status_) ? -WTERMSIG(*status_) : WEXITSTATUS(*status_),
          contents(folder_ / "out"), contents(folder_ / "err")};
}

// Naming another build's program shows whether a test would have caught that build's fault.
std::string program() {
  const char* other = std::getenv("SHOAL_PROGRAM");
  return other == nullptr ? build::kProgram : other;
}

std::string python() { return build::kPython; }
std::string mpiexec() { return build::kMpiexec; }
bool has_emulated_gpu() { return build::kHasEmulatedGpu; }

Exit run_program(Names arguments) {
  arguments.insert(arguments.begin(), program());
  return Child(arguments).wait();
}

std::string output_of(const Names& arguments) {
  const Exit exit = run_program(arguments);
  EXPECT_EQ(exit.status, 0) << join(arguments, " ") << "\n" << exit.err;
  return exit.out;
}

// CTest empties the folder before the tests start.
fs::path scenario_results(const std::string& name) {
  const fs::path folder = build::kResults;
  fs::path file = folder / (name + ".h5");
  fs::create_directories(folder);
  const int lock = open((folder / (name + ".lock")).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  flock(lock, LOCK_EX);
  if (!fs::exists(file))
    output_of({"run", source_path("scenarios/" + name + "/study.toml"), "-o", file, "--restart"});
  close(lock);
  return file;
}

Names differences(const fs::path& a, const fs::path& b) {
  const h5::File one(a, h5::File::Mode::kRead), other(b, h5::File::Mode::kRead);
  Names different;
  int compared = 0;
  for (const std::string group : {"/history", "/reference", "/parameters", "/fit", "/conditioning",
                                  "/events", "/projection", "/metrics", "/summary"}) {
    if (one.children(group) != other.children(group)) different.push_back(group);
    for (const std::string& name : one.children(group)) {
      const std::string path = fmt::format("{}/{}", group, name);
      if (!other.has(path) || (one.shape(path).size() < 2 && name != "satisfactory")) continue;
      const auto read = [&](const h5::File& file) {
        return file.read<double>(path, h5::Extent(file.shape(path).size()), file.shape(path));
      };
      const std::vector<double> x = read(one), y = read(other);
      if (x.size() != y.size() || std::memcmp(x.data(), y.data(), x.size() * sizeof(double)) != 0)
        different.push_back(path);
      ++compared;
    }
  }
  if (compared < 8) different.emplace_back("too few arrays to compare");
  return different;
}

}  // namespace shoal::test
