// Sizes past which a study is refused. All lie well above real use; docs/study-file.md lists them.
#pragma once

#include <cstddef>

namespace shoal::size_caps {

inline constexpr std::size_t kStudyBytes = std::size_t{4} << 20;
inline constexpr std::size_t kTableBytes = std::size_t{32} << 20;
inline constexpr std::size_t kAssessmentBytes = std::size_t{512} << 20;
inline constexpr std::size_t kWorkbookPartBytes = std::size_t{256} << 20;  // once unpacked
inline constexpr std::size_t kWorkbookTreeBytes = std::size_t{1} << 30;    // once parsed
inline constexpr std::size_t kTableCells = 4'000'000;
inline constexpr std::size_t kAssessmentCells = 100'000'000;
inline constexpr int kAges = 500;
inline constexpr int kYears = 2000;  // history and projection together
inline constexpr int kLatestYear = 9999;
inline constexpr int kSeasons = 12;
inline constexpr int kLengthBins = 500;
inline constexpr int kAgeDraws = 2000;
inline constexpr int kReplicates = 10'000'000;
inline constexpr int kModels = 5000;
inline constexpr int kProcedures = 2'000'000;
inline constexpr int kMetrics = 200;
inline constexpr int kFormulaLength = 4000;
inline constexpr int kFormulaDepth = 100;
inline constexpr int kFormulaSteps = 5000;
inline constexpr int kValuesPerReplicate = 1'500'000;  // biology, noise and series
inline constexpr int kProblemsShown = 50;

}  // namespace shoal::size_caps
