#include "host/report/report.hpp"
namespace shoal {
std::string make_report(const ResultsFile&, const ReportOptions&, Engine&) {
  throw InputError("todo");
}
}  // namespace shoal
