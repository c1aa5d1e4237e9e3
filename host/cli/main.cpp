// The command line: its flags, and how errors become messages and exit statuses.
#include <CLI/CLI.hpp>
#include <charconv>
#include <csignal>
#include <iostream>

#include "commands.hpp"
#include "mpi_ranks.hpp"

namespace shoal::cli {
namespace {

constexpr int kBadInput = 2, kFailure = 1;

// The parser would take a leading 0 for octal, and a number too large for the largest.
std::string as_decimal(std::string& text) {
  const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  const bool hexadecimal = text.compare(start, 2, "0x") == 0;
  while (!hexadecimal && text.size() > start + 1 && text[start] == '0') text.erase(start, 1);
  std::uint64_t value = 0;
  const char* end = text.data() + text.size();
  const auto read = std::from_chars(text.data() + start + (hexadecimal ? 2 : 0), end, value,
                                    hexadecimal ? 16 : 10);
  if (read.ec == std::errc::result_out_of_range) return text + " is too large";
  return read.ec == std::errc() && read.ptr == end ? "" : text + " is not a whole number";
}

class CommandLine {
 public:
  explicit CommandLine(Arguments& arguments) : a_(arguments) {
    app_.set_version_flag("--version", "shoal " + version());
    app_.require_subcommand(1);
    add_running_commands();
    add_advising_commands();
    add_reference_points();
    add_reading_commands();
    add_other_commands();
    for (CLI::App* command : app_.get_subcommands({})) {
      for (CLI::Option* option : command->get_options()) {
        const std::string type = option->get_type_name();
        if (type.starts_with("INT") || type.starts_with("UINT"))
          option->transform(CLI::Validator(as_decimal, ""));
      }
    }
  }

  int go(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& done) {
      return app_.exit(done);
    } catch (const CLI::ParseError& error) {
      throw InputError(explain(error, argc, argv));
    }
    return actions_.at(app_.get_subcommands().front())(a_);
  }

 private:
  std::string explain(const CLI::ParseError& error, int argc, char** argv) const {
    Names valid;
    if (app_.get_subcommands().empty()) {
      for (const auto& action : actions_) valid.push_back(action.first->get_name());
      std::sort(valid.begin(), valid.end());
      return argc < 2 ? "give a command.\n\n" + app_.help()
                      : "there is no command " + quote(argv[1]) + ". " + suggest(argv[1], valid);
    }
    const CLI::App& command = *app_.get_subcommands().front();
    for (const CLI::Option* option : command.get_options()) {
      for (const std::string& name : option->get_lnames()) valid.push_back("--" + name);
    }
    for (const std::string& extra : command.remaining()) {
      if (extra.starts_with("--"))
        return "shoal " + command.get_name() + " has no flag " + quote(extra) + ". " +
               suggest(extra, valid);
    }
    return std::string(error.what()) + ". See `shoal " + command.get_name() + " --help`.";
  }

  CLI::App& command(const char* name, const char* job, int (*action)(Arguments&)) {
    CLI::App* added = app_.add_subcommand(name, job);
    actions_[added] = action;
    added->add_flag("-q,--quiet", a_.quiet, "Print no progress or notes");
    return *added;
  }

  static CLI::Option* repeatable(CLI::App& c, const char* flag, Names& values, const char* help) {
    return c.add_option(flag, values, help)->allow_extra_args(false);
  }

  void choices(CLI::App& c) {
    repeatable(c, "--om", a_.study.oms, "Only this operating model (repeatable)");
    repeatable(c, "--mp", a_.study.mps, "Only this procedure, or grid of them (repeatable)");
  }

  void study_settings(CLI::App& c) {
    c.add_option("--replicates", a_.study.replicates, "In place of the study's number");
    c.add_option("--seed", a_.study.seed, "In place of the study's seed")
        ->check(CLI::NonNegativeNumber);
    repeatable(c, "--set", a_.study.settings,
               "A line of TOML laid over the study, as in 'stock.m = 0.3' (repeatable)");
  }

  void study(CLI::App& c) {
    c.add_option("study", a_.input, "The study's TOML file")->required();
    choices(c);
    study_settings(c);
    engine(c);
  }

  void threads(CLI::App& c) {
    c.add_option("--threads", a_.run.engine.threads, "Default: all that the scheduler allows")
        ->check(CLI::Range(1, 4096));
  }

  void engine(CLI::App& c) {
    threads(c);
    c.add_option("--backend", a_.run.engine.backend,
                 "auto, cpu, scalar, cuda or emulated; or one of avx512, avx2 and neon");
    c.add_option("--precision", a_.precision, "double is the check on rounding")
        ->check(CLI::IsMember({"single", "double"}));
  }

  void storage(CLI::App& c) {
    c.add_option("--store", a_.store, "What to keep of each trajectory")
        ->check(CLI::IsMember({"trajectories", "metrics", "summary"}));
    repeatable(c, "--series", a_.run.storage.series, "Keep only these series, as in ssb,catch")
        ->delimiter(',');
    c.add_option("--store-replicates", a_.run.storage.replicates,
                 "Keep series for only the first N replicates");
    c.add_option("--compression", a_.run.storage.compression,
                 "0 (none, the fastest) to 9; default 1");
  }

  CLI::Option* output(CLI::App& c, const char* help) {
    c.add_flag("--force", a_.run.force, "Replace the output if it exists");
    return c.add_option("-o,--output", a_.output, help);
  }

  void conditioned(CLI::App& c) {
    c.add_option("--conditioned", a_.run.conditioned, "Reuse the conditioning in this file");
  }

  void update(CLI::App& c) {
    c.add_flag("--update", a_.run.update,
               "Do nothing if the output already holds this very run, and discard any other run's "
               "unfinished work");
  }
  void resumable(CLI::App& c) {
    output(c, "The results file (.h5)")->required();
    c.add_option("--shard", a_.shard, "I/N: do only part I of N, for `shoal merge`");
    c.add_flag("--restart", a_.run.restart,
               "Discard the work of an unfinished run with this output");
    update(c);
    c.add_flag("!--no-checkpoints", a_.run.checkpoints, "Save no work along the way");
  }

  void tables(CLI::App& c) {
    c.add_option("--tables", a_.tables, "Also write the figures as CSV files in this folder");
    if (c.get_option_no_throw("--force") == nullptr)
      c.add_flag("--force", a_.run.force, "Replace those files if they exist");
  }

  void results(CLI::App& c) { c.add_option("file", a_.input, "A results file")->required(); }
  void where(CLI::App& c) {
    repeatable(c, "--where", a_.table.selection.where,
               "FACTOR=LEVEL, PARAMETER=VALUE or PARAMETER=LOW:HIGH (repeatable)");
  }

  void add_running_commands() {
    CLI::App& running =
        command("run", "Condition, project, store, and print the performance table", run);
    study(running);
    resumable(running);
    storage(running);
    conditioned(running);

    CLI::App& checking =
        command("check", "Validate a study, and state its size, time, memory and disk", check);
    study(checking);
    storage(checking);

    CLI::App& conditioning =
        command("condition", "Only fit the operating models to the data", condition);
    study(conditioning);
    resumable(conditioning);
    conditioning
        .add_option("--retrospective", a_.run.retrospective,
                    "Also refit without the last 1 to N years, and give Mohn's rho")
        ->check(CLI::Range(1, 100));

    CLI::App& merging = command("merge", "Join the parts that shards wrote", merge);
    merging.add_option("parts", a_.parts, "The parts, in any order")->required();
    output(merging, "The results file (.h5)")->required();
    threads(merging);
    update(merging);
  }

  void add_advising_commands() {
    CLI::App& tuning = command("tune", "Find the parameter values that meet a goal", tune);
    tuning.add_option("study", a_.input, "The study's TOML file")->required();
    tuning.add_option("--mp", a_.tune.procedure, "The procedure to tune")->required();
    repeatable(tuning, "--om", a_.study.oms, "Only this operating model (repeatable)");
    repeatable(tuning, "--vary", a_.tune.vary, "KEY=LOW:HIGH (once or twice)")->required();
    repeatable(tuning, "--target", a_.tune.targets,
               "METRIC=VALUE, or several values with commas (repeatable)");
    tuning.add_option("--maximise,--maximize", a_.tune.maximise, "Seek the most of this metric");
    tuning.add_option("--minimise,--minimize", a_.tune.minimise, "Seek the least of this metric");
    repeatable(tuning, "--limit", a_.tune.limits,
               "'METRIC>VALUE' or 'METRIC<VALUE'; default: the study's limits (repeatable)");
    study_settings(tuning);
    engine(tuning);
    conditioned(tuning);
    tables(tuning);

    CLI::App& advising =
        command("advise", "Apply the procedures to the real data, and give the TAC", advise);
    study(advising);
    advising.add_option("--year", a_.advice.year,
                        "The year of the TAC; default: the first that the data allow");
    repeatable(advising, "--last-tac", a_.advice.last_tacs,
               "The TAC of the year before: TONNES, or AREA=TONNES (repeatable)");
    advising.add_flag("--off-cycle", a_.advice.off_cycle,
                      "Decide even in a year between a procedure's decisions");
    advising.add_option("--new-indices", a_.advice.new_indices, "A table of later index values");
    advising.add_option("--new-catch", a_.advice.new_catch, "A table of later catches");
    repeatable(advising, "--new-data", a_.advice.new_data,
               "KEY=FILE: a table of other later data, by its key in [data] (repeatable)");
    repeatable(advising, "--past-tac", a_.advice.past_tacs,
               "An earlier TAC: YEAR=TONNES, or AREA.YEAR=TONNES (repeatable)");
    CLI::Option* against =
        advising.add_option("--results", a_.advice.results,
                            "Check the new observations against this file's projections");
    advising
        .add_option("--level", a_.advice.level,
                    "The joint coverage of that check's intervals; default 0.95")
        ->check(CLI::Range(0.5, 0.9999));
    advising.add_flag("--csv", a_.table.csv, "The steps as CSV")->excludes(against);
    advising.add_option("--figure", a_.figure, "Draw that check in this file (.svg)")
        ->needs(against);
    tables(advising);
  }

  void add_reference_points() {
    CLI::App& c = command("reference-points",
                          "Find FMSY, its range, Fp05 and Flim by simulation, as ICES does",
                          reference_points);
    ReferencePointRequest& request = a_.points;
    c.add_option("study", a_.input, "The study's TOML file")->required();
    c.add_option("--blim", request.blim, "Default: the study's `blim`");
    c.add_option("--b-trigger", request.b_trigger, "Default: Bpa, 1.39 times Blim");
    c.add_option("--f-cv", request.f_cv, "The SD of the yearly error in F; default 0.212");
    c.add_option("--f-phi", request.f_phi, "Its autocorrelation; default 0.423");
    c.add_option("--ssb-cv", request.ssb_cv, "The log SD of the SSB that the rule sees; default 0");
    repeatable(c, "--curves", request.curves,
               "Fit these afresh: ricker, segmented, beverton_holt, segmented_at_blim")
        ->delimiter(',');
    c.add_option("--recruitment-years", request.recruitment_years,
                 "FIRST:LAST: fit afresh to these years' recruits");
    c.add_option("--f-max", request.f_max, "The top of the grid; default: enough for every point");
    c.add_option("--steps", request.steps, "The Fs in the grid; default 41");
    c.add_option("--years", request.years, "How long to project; default 200");
    c.add_option("--scored-years", request.scored_years, "How many of the last count; default 50");
    c.add_option("--stock", request.stock, "If the study has several");
    c.add_option("--figure", a_.figure, "Draw the yield and risk curves in this file (.svg)");
    repeatable(c, "--om", a_.study.oms, "Only this operating model (repeatable)");
    study_settings(c);
    engine(c);
    conditioned(c);
    tables(c);
  }

  void add_reading_commands() {
    CLI::App& tabling = command("table", "Print the performance table of a results file", table);
    results(tabling);
    choices(tabling);
    where(tabling);
    threads(tabling);
    CLI::Option* csv =
        tabling.add_flag("--csv", a_.table.csv, "Every value and its standard error, as CSV");
    tabling.add_option("--by", a_.table.group_by, "One table for each level of this factor");
    tabling.add_option("--rank", a_.table.rank_by, "The metric to rank by");
    tabling.add_option("--top", a_.table.top, "How many rows to print")
        ->check(CLI::Range(1, 10'000));
    repeatable(tabling, "--metric", a_.table.metrics, "Show and compare on only these metrics")
        ->delimiter(',');
    tabling.add_option(
        "--metrics", a_.table.new_metrics,
        "Compute new metrics from the stored series: a TOML file, or a shipped set such as ices");
    tabling
        .add_option("--compare", a_.table.compare, "Two procedures, with their paired differences")
        ->expected(2)
        ->allow_extra_args(false)
        ->excludes(csv);

    CLI::App& reporting = command("report", "Write a self-contained page of figures", report);
    results(reporting);
    output(reporting, "The page (.html)")->required();
    repeatable(reporting, "--mp", a_.report.detailed,
               "Give this procedure detailed figures (repeatable); default: the best");
    reporting.add_option("--rank", a_.report.rank_by, "The metric to rank by");
    reporting.add_option("--language", a_.report.language,
                         "Of the page's words and numbers: en, fr or es");
    threads(reporting);

    CLI::App& exporting =
        command("export", "Write series, quantiles or metrics as tidy CSV", export_results);
    results(exporting);
    output(exporting, "Default: standard output");
    choices(exporting);
    where(exporting);
    CLI::Option* series =
        repeatable(exporting, "--series", a_.exporting.series, "Default: ssb,catch,tac,f")
            ->delimiter(',');
    CLI::Option* quantiles = exporting
                                 .add_option("--quantiles", a_.exporting.quantiles,
                                             "Across replicates, as in 0.05,0.5,0.95")
                                 ->delimiter(',')
                                 ->allow_extra_args(false);
    exporting.add_flag("--metrics", a_.exporting.metrics, "Each replicate's metric values")
        ->excludes(series)
        ->excludes(quantiles);
    exporting.add_option("--replicates", a_.exporting.replicates, "Only the first so many");
    CLI::Option* about =
        exporting.add_option("--about", a_.topic, "Print a small table in place of those")
            ->check(CLI::IsMember(Results::topics()));
    for (const char* other : {"--output", "--om", "--mp", "--where", "--series", "--quantiles",
                              "--metrics", "--replicates"})
      about->excludes(other);

    CLI::App& replaying = command(
        "replay", "Recompute one trajectory, and show what the rule saw and decided", replay);
    results(replaying);
    choices(replaying);
    replaying.add_option("--replicate", a_.replicate, "Counted from 1")->required();
  }

  void add_other_commands() {
    CLI::App& starting = command("init", "Write a commented starter study", init);
    starting.add_option("folder", a_.input, "Where to put it")->required();
    starting.add_flag("--force", a_.run.force, "Replace files that exist");

    CLI::App& importing = command(
        "import", "Write a study from a Stock Synthesis run or an ICES stock", import_study);
    importing
        .add_option("sources", a_.parts,
                    "A folder or a file; several make a grid of operating models")
        ->required();
    output(importing, "The study's folder")->required();
    tables(importing);
    importing.add_option("--weights", a_.importing.weights, "One for each source, as in 2,1,1")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->check(CLI::NonNegativeNumber);
    importing.add_option("--fbar-ages,--fbar", a_.importing.fbar_ages,
                         "FIRST:LAST, which an ICES stock's files do not hold");
    importing
        .add_option("--draws", a_.importing.draws,
                    "Draw the replicates from covar.sso or from MCMC output")
        ->check(CLI::IsMember({"covar", "mcmc"}));
    importing
        .add_option("--replicates", a_.importing.replicates,
                    "The study's number, and that of its draws")
        ->check(CLI::Range(1, 5000));

    CLI::App& testing =
        command("selftest", "Compare every back end present with the scalar one", selftest);
    testing.add_option("study", a_.input, "Default: the built-in studies");
    choices(testing);
    study_settings(testing);
    threads(testing);

    CLI::App& timing = command("speed", "Print the GPU's throughput beside the CPU's", speed);
    study(timing);
    conditioned(timing);
    timing.add_option("--seconds", a_.seconds, "How long to time each; default 2")
        ->check(CLI::Range(0.0, 3600.0));
  }

  Arguments& a_;
  CLI::App app_{"Shoal: management strategy evaluation for fisheries, on GPUs and CPU vector lanes",
                "shoal"};
  std::map<const CLI::App*, int (*)(Arguments&)> actions_;
};

int complain(const std::string& message, int status) {
  std::cerr << "shoal: " + message + '\n';
  return status;
}

int run_program(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // so that a file-size limit is an error like a full disk
  Arguments arguments;
  try {
    const int status = CommandLine(arguments).go(argc, argv);
    return std::cout.flush() ? status : complain("cannot write the output.", kFailure);
  } catch (const InputError& error) {
    return complain(error.what(), kBadInput);
  } catch (const FailedElsewhere& failure) {
    return failure.status;
  } catch (const std::bad_alloc&) {
    return complain(
        "out of memory. Use fewer threads, or ask for more memory; a run resumes where it stopped.",
        kFailure);
  } catch (const std::exception& error) {
    return complain(error.what(), kFailure);
  }
}

}  // namespace
}  // namespace shoal::cli

int main(int argc, char** argv) { return shoal::cli::run_program(argc, argv); }
