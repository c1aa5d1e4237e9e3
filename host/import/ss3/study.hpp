// Writes a Stock Synthesis run as an operating model.
#pragma once

#include "host/import/ss3/run.hpp"

namespace shoal {

enum class ReplayOn { kF, kDeadCatch };

void write_ss3_model(const Ss3Run& run, const Ss3Draws& draws, ReplayOn replay, StudyText& study,
                     YearSpan history);

// A draw's value of the first label that has these letters, over the best fit's.
double ratio_of(const Ss3Draws& draws, std::string_view letters, int draw);
int count_draws(const Ss3Draws& draws);

double recruits_in(const Ss3Run& run, int year);
std::string recruits_table(const Ss3Run& run, int last_year, const Ss3Draws& draws = {});

inline constexpr int kLongestPause = 4;  // years, after which an index is taken to have ended
bool goes_on(const Ss3Run& run, const Ss3Index& index);
double residual_sd(const Ss3Index& index);
// Over its last few observations.
int usual_gap(const Ss3Index& index);

}  // namespace shoal
