#include "host/platform/durable.hpp"
#include "host/platform/folder_lock.hpp"
#include "tests/support/basics.hpp"

namespace shoal::test {
namespace {

TEST(Files, AWriteThatFailsLeavesTheOldFileAndNothingElse) {
  const Folder folder;
  const std::string file = folder.write("a.txt", "old");
  const auto give_up = [](std::ostream& out) {
    out << "half";
    throw InputError("gave up");
  };
  EXPECT_EQ(refusal([&] { write_output(file, true, give_up); }), "gave up");
  EXPECT_EQ(contents(file), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder / ""), {}), 1);
}

TEST(Files, ASealShowsDamageAndAnotherName) {
  std::string sealed = seal("piece-1", "values");
  EXPECT_EQ(unseal("piece-1", sealed), "values");
  EXPECT_FALSE(unseal("piece-2", sealed));
  sealed[0] = 'V';
  EXPECT_FALSE(unseal("piece-1", sealed));
}

TEST(Files, AFolderHasOneLockAtATime) {
  const Folder folder;
  {
    const FolderLock held(folder / "work");
    EXPECT_THAT(refusal([&] { const FolderLock second(folder / "work"); }),
                HasSubstr("another run"));
  }
  FolderLock next(folder / "work");
  next.remove_folder();
  EXPECT_FALSE(fs::exists(folder / "work"));
}

}  // namespace
}  // namespace shoal::test
