// Stock reduction analysis (appendix B of DFO Research Document 2021/007): one penalised-likelihood
// fit for one draw of one stock.
#pragma once

#include "host/model/fit.hpp"

namespace shoal {

// Fills the stock's part of `fit`, and rejects it if need be.
void fit_sra(const DrawnModel& drawn, int stock, double f_msy, Fit& fit);

}  // namespace shoal
