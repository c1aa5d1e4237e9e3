// The series that the report draws through time. The chosen procedures are projected again from the
// stored conditioning, so a file that holds only metrics gets the same figures.
#include "host/common/parallel.hpp"
#include "host/report/data.hpp"

namespace shoal::report {
namespace {

constexpr int kSingles = 3, kKobePoints = 150, kMostIndices = 12;
constexpr double kMajuroLimit = 0.2;  // of unfished biomass

// A series, or the ratio of two. Its axis is a key of the words, or empty for the owner's name.
struct Panel {
  std::string kind, owner, axis, top, bottom;
};

// A stock's panels come in fours: status, fishing, catch and depletion. Those of a unit's
// management cycle come in sixes: the true, estimated and forecast SSB; the catch, and the two
// TACs.
std::vector<Panel> panels_of(const Study& study) {
  const ModelSpec& spec = study.models[0].spec;
  const Names& used = study.models[0].metrics.series_used;
  const bool dynamic = std::any_of(used.begin(), used.end(), [](const std::string& name) {
    return name.starts_with("dynamic_ssb_msy");
  });

  std::vector<Panel> panels;
  for (const StockSpec& stock : spec.stocks) {
    const std::string own = spec.stocks.size() > 1 ? "." + stock.name : "",
                      owner = own.empty() ? "" : stock.name;
    const bool target = spec.target_depletion.has_value();
    if (stock.pooled) {
      panels.push_back({"biomass", owner, "residual_biomass", "ssb", ""});
      panels.push_back({"rate", owner, "exploitation_rate", "f", ""});
    } else {
      panels.push_back({"status", owner,
                        target    ? "target_status"
                        : dynamic ? "dynamic_status"
                                  : "status",
                        "ssb" + own,
                        (target    ? "ssb_target"
                         : dynamic ? "dynamic_ssb_msy"
                                   : "ssb_msy") +
                            own});
      panels.push_back({"fishing", owner, target ? "target_fishing" : "fishing", "f" + own,
                        (target ? "f_target" : "f_msy") + own});
    }
    panels.push_back({"catch", owner, "catch", "catch" + own, ""});
    if (!stock.pooled)
      panels.push_back(
          {"depletion", owner, "", "ssb" + own, (dynamic ? "dynamic_ssb0" : "ssb0") + own});
  }
  int indices = 0;
  for (const IndexSpec& index : spec.indices) {
    if (index.future && ++indices <= kMostIndices)
      panels.push_back({"index", index.name, "index", "index." + index.name, ""});
  }
  for (const std::vector<ControlSlot>& slots : study.models[0].layout.controls) {
    for (const ControlSlot& slot : slots)
      panels.push_back({"control", slot.series, "", slot.series, ""});
  }
  const Layout& layout = study.models[0].layout;
  for (int u = 0; u < layout.model.units && (spec.needs.estimates || spec.needs.banking); ++u) {
    const std::string own = layout.model.units > 1 ? "." + spec.units[u].name : "";
    const std::string stock =
        spec.stocks.size() > 1 ? "" : "ssb";  // it is not known which one is assessed
    for (const std::string& series :
         Names{stock, "estimated_ssb" + own, "forecast_ssb" + own,
               own.empty() ? "catch" : "area_catch" + own, "tac" + own, "available_tac" + own})
      panels.push_back({"cycle", spec.units[u].name, "", series, ""});
  }
  return panels;
}

int replicates_drawn(const Study& study) {
  return std::min(study.replicates,
                  std::clamp(8000 / count_of(study.models), kernel::kRowWidth, 500));
}

// One panel's values by [model][replicate][year].
class PanelValues {
 public:
  PanelValues(int models, int replicates, int years)
      : replicates_(replicates),
        years_(years),
        values_(static_cast<std::size_t>(models) * replicates * years, NAN) {}
  float& at(int model, int replicate, int year) {
    return values_[(static_cast<std::size_t>(model) * replicates_ + replicate) * years_ + year];
  }
  float at(int model, int replicate, int year) const {
    return values_[(static_cast<std::size_t>(model) * replicates_ + replicate) * years_ + year];
  }
  int years() const { return years_; }

  // Every model's values in a year, in rising order, with the model of each.
  std::vector<std::pair<float, int>> sorted(int year) const {
    std::vector<std::pair<float, int>> seen;
    for (std::size_t i = year; i < values_.size(); i += years_) {
      if (std::isfinite(values_[i]))
        seen.emplace_back(values_[i], static_cast<int>(i / years_ / replicates_));
    }
    std::sort(seen.begin(), seen.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    return seen;
  }

 private:
  int replicates_, years_;
  std::vector<float> values_;
};

struct Member {
  int model, replicate;
  double weight;
};

class TimeSeriesBuilder {
 public:
  explicit TimeSeriesBuilder(const Context& context)
      : context_(context),
        study_(context.study()),
        panels_(panels_of(study_)),
        models_(count_of(study_.models)),
        replicates_(replicates_drawn(study_)),
        kept_(models_),
        history_(panels_.size(), PanelValues(models_, replicates_, study_.time().history_years)),
        future_(context.detailed.size(),
                std::vector(panels_.size(),
                            PanelValues(models_, replicates_, study_.time().future_years()))) {
    std::vector<Family> families;
    for (const int p : context.detailed) families.push_back({study_.procedures.entry(p), {}});
    Projector projector(study_, context.scores.results().fits(), context.engine);
    const Procedures procedures(families);
    parallel_for(context.engine.threads(), models_, [&](std::size_t model) {
      project(projector, procedures, static_cast<int>(model));
    });
    for (const View& view : context.views) {
      std::vector<double>& weights = weights_.emplace_back(models_);
      std::vector<Member>& members = members_.emplace_back();
      for (std::size_t i = 0; i < view.set.models.size(); ++i) {
        const int model = view.set.models[i];
        weights[model] = view.set.weights[i] / std::max(count_of(kept_[model]), 1);
        for (const int replicate : kept_[model])
          members.push_back({model, replicate, weights[model]});
      }
    }
  }

  Json paint() const {
    Json panels = Json::array();
    for (const Panel& panel : panels_)
      panels.push_back({{"kind", panel.kind},
                        {"owner", panel.owner},
                        {"axis", panel.axis},
                        {"observed", observed(panel)}});
    std::vector<Json> procedures(future_.size());
    parallel_for(context_.engine.threads(), future_.size(), [&](std::size_t p) {
      procedures[p] = {{"series", series(future_[p])}, {"kobe", kobe(future_[p])}};
    });
    return {{"panels", panels},
            {"history", series(history_)},
            {"procedures", procedures},
            {"replicates", replicates_},
            {"majuroLimit", kMajuroLimit}};
  }

 private:
  void project(Projector& projector, const Procedures& procedures, int model) {
    Names tops;
    for (const Panel& panel : panels_) add_once(tops, panel.top);
    const Replicates range{0, replicates_};
    const Outcome outcome =
        projector.project({model, range, {0, procedures.size()}}, procedures, tops, replicates_);
    const std::shared_ptr<const OmRows> om = projector.om(model, range);
    const Layout& layout = study_.models[model].layout;
    const int past = study_.time().history_years, future = study_.time().future_years();
    for (int r = 0; r < replicates_; ++r) {
      if (om->status[r] == FitStatus::kKept) kept_[model].push_back(r);
    }
    for (std::size_t i = 0; i < panels_.size(); ++i) {
      const Series *top = layout.find(panels_[i].top), *bottom = layout.find(panels_[i].bottom);
      if (top == nullptr || (bottom == nullptr && !panels_[i].bottom.empty())) continue;
      const Series* past_top =
          panels_[i].kind == "index" ? layout.find("fitted." + panels_[i].owner) : top;
      const std::vector<float>& projected = outcome.series[position(tops, top->name)];
      for (const int r : kept_[model]) {
        const auto divisor = [&](int year) {
          return bottom == nullptr ? 1 : om->at(bottom->row + year, r);
        };
        for (int y = 0; y < past; ++y)
          history_[i].at(model, r, y) = om->at(past_top->row + y, r) / divisor(y);
        for (std::size_t p = 0; p < future_.size(); ++p) {
          for (int y = 0; y < future; ++y)
            future_[p][i].at(model, r, y) =
                projected[(p * replicates_ + r) * future + y] / divisor(past + y);
        }
      }
    }
  }

  Json observed(const Panel& panel) const {
    Json points = Json::array();
    if (panel.kind != "index") return points;
    const ModelSpec& spec = study_.models[0].spec;
    for (const auto& [year, seen] :
         spec.data->indices[position(names_of(spec.indices), panel.owner)])
      points.push_back({year, rounded(seen.value)});
    return points;
  }

  // Members at evenly spaced points of the cumulative weight, so each stands for an equal share.
  std::vector<Member> sample(std::size_t view, int count) const {
    std::vector<Member> chosen;
    double reached = 0;
    for (const Member& member : members_[view]) {
      for (reached += member.weight;
           count_of(chosen) < count && reached * count >= count_of(chosen) + 0.5;)
        chosen.push_back(member);
    }
    return chosen;
  }

  // By view: the bands, and a few single replicates.
  Json bands(const PanelValues& cloud, std::size_t views) const {
    std::vector<std::array<std::vector<double>, kBands.size()>> points(views);
    for (int year = 0; year < cloud.years(); ++year) {
      const std::vector<std::pair<float, int>> sorted = cloud.sorted(year);
      for (std::size_t v = 0; v < views; ++v) {
        double total = 0, reached = 0;
        for (const auto& entry : sorted) total += weights_[v][entry.second];
        std::size_t i = 0;
        for (std::size_t band = 0; band < kBands.size(); ++band) {
          while (i < sorted.size() && reached < kBands[band] * total)
            reached += weights_[v][sorted[i++].second];
          points[v][band].push_back(i == 0 ? kMissing : sorted[i - 1].first);
        }
      }
    }
    Json all = Json::array();
    for (std::size_t v = 0; v < views; ++v) {
      Json own{{"singles", Json::array()}};
      for (const std::vector<double>& band : points[v])
        own["bands"].push_back(rounded_all(band, 3));
      for (const Member& member : sample(v, kSingles)) {
        std::vector<double> values(cloud.years());
        for (int year = 0; year < cloud.years(); ++year)
          values[year] = cloud.at(member.model, member.replicate, year);
        own["singles"].push_back(rounded_all(values, 3));
      }
      all.push_back(own);
    }
    return all;
  }

  Json series(const std::vector<PanelValues>& clouds) const {
    Json all = Json::array();
    for (std::size_t i = 0; i < panels_.size(); ++i)
      all.push_back(bands(clouds[i], panels_[i].kind == "depletion" ? 0
                                     : panels_[i].kind == "index"   ? 1
                                                                    : members_.size()));
    return all;
  }

  Json quadrants(const PanelValues& status, const PanelValues& fishing,
                 const PanelValues& depletion, std::size_t view) const {
    Json own{{"points", Json::array()}};
    for (int year = 0; year < status.years(); ++year) {
      std::array<double, 4> kobe{};    // green, yellow, orange, red
      std::array<double, 3> majuro{};  // white, orange, red
      for (const auto& [model, replicate, weight] : members_[view]) {
        const bool overfishing = !kernel::clearly_less(fishing.at(model, replicate, year), 1.0F);
        kobe[(overfishing ? 2 : 0) +
             (kernel::clearly_less(1.0F, status.at(model, replicate, year)) ? 0 : 1)] += weight;
        majuro[depletion.at(model, replicate, year) < kMajuroLimit ? 2
               : overfishing                                       ? 1
                                                                   : 0] += weight;
      }
      for (std::size_t q = 0; q < kobe.size(); ++q)
        own["kobe"][q].push_back(std::lround(1000 * kobe[q]));
      for (std::size_t q = 0; q < majuro.size(); ++q)
        own["majuro"][q].push_back(std::lround(1000 * majuro[q]));
    }
    const int last = status.years() - 1;
    for (const Member& member : sample(view, kKobePoints)) {
      own["points"].push_back({rounded(status.at(member.model, member.replicate, last), 3),
                               rounded(fishing.at(member.model, member.replicate, last), 3)});
    }
    return own;
  }

  // By stock and view. Shares are in thousandths.
  Json kobe(const std::vector<PanelValues>& clouds) const {
    Json all = Json::array();
    for (std::size_t i = 0; i < panels_.size(); ++i) {
      if (panels_[i].kind != "status") continue;
      Json views = Json::array();
      for (std::size_t v = 0; v < members_.size(); ++v)
        views.push_back(quadrants(clouds[i], clouds[i + 1], clouds[i + 3], v));
      all.push_back(views);
    }
    return all;
  }

  const Context& context_;
  const Study& study_;
  std::vector<Panel> panels_;
  int models_, replicates_;
  std::vector<std::vector<int>> kept_;  // by model
  std::vector<PanelValues> history_;
  std::vector<std::vector<PanelValues>> future_;  // [procedure][panel]
  std::vector<std::vector<double>> weights_;      // [view][model], of one replicate
  std::vector<std::vector<Member>> members_;      // by view
};

}  // namespace

// As many as keep the page under a few megabytes, and the work within some hundreds.
int most_detailed(const Study& study, int views) {
  const double years = study.time().future_years(), panels = count_of(panels_of(study)),
               stocks = count_of(study.models[0].spec.stocks);
  const double in_page = years * 8 * panels + views * stocks * (31 * years + 2 * kKobePoints);
  const double in_memory = years * panels * count_of(study.models) * replicates_drawn(study);
  return static_cast<int>(std::clamp(std::min(8e5 / in_page, 6e7 / in_memory), 2.0,
                                     study.procedures.size() > 60 ? 12.0 : 60.0));
}

Json through_time(const Context& context) { return TimeSeriesBuilder(context).paint(); }

}  // namespace shoal::report
