#include "cli/options.h"

#include "analyzer/arith/numerals.h"
#include "analyzer/support/input_error.h"
#include "cli/configured_options.h"

#include <CLI/CLI.hpp>

#include <sched.h>

namespace tickbound::cli {
namespace {

constexpr const char* metricNames = "ticks, iterations, work, heap, stack, calls:NAME or variable:NAME";

constexpr const char* analysisFooter = R"(Other commands:
  tickbound verify FILE...               prove the assertions, or show a failing run
  tickbound diff OLD.json NEW.json       what became dearer or cheaper
  tickbound report REPORT.json...        merge reports, or render one again
  tickbound explain FUNCTION FILE...     where its cost comes from
  tickbound init -p BUILD_DIR            write a first .tickbound
  tickbound measure ...                  hold the bounds against real runs

Examples:
  tickbound sort.c                                 bounds of every function in a file
  tickbound sort.c --function sort --at n=1000     one function, at one input
  tickbound uart.c -- -Iinclude -m32               with the compiler's flags
  tickbound -p build --entry main                  a whole project, with figures in context
  tickbound -p build --format html -o bounds.html  a page to browse

|[a,b]| stands for max(0, b - a).

Exit status: 0 done, even if some function has no bound; 1 a budget is broken;
2 bad usage or input; 3 an internal fault.)";

constexpr const char* verifyFooter = R"(Examples:
  tickbound verify queue.c                     from main, or else for all inputs of each function
  tickbound verify -p build --entry task_main  a whole project, from that function
  tickbound verify divide.c --summaries        with bounds on what each function returns and writes

Exit status: 0 all assertions are proved; 1 one is violated or unknown;
2 bad usage or input; 3 an internal fault.)";

constexpr const char* diffFooter = R"(Examples:
  tickbound diff main.json branch.json
  tickbound diff main.json branch.json --threshold 10% --format markdown

Exit status: 0 no regression; 1 a regression; 2 bad usage or input; 3 an internal fault.)";

constexpr const char* reportFooter = R"(Examples:
  tickbound report bounds.json --at n=1000
  tickbound report library.json firmware.json --format html -o bounds.html

Exit status: 0 done; 1 a report holds a broken budget or an assertion that is not proved;
2 bad usage or input; 3 an internal fault.)";

constexpr const char* explainFooter = R"(Examples:
  tickbound explain sort sort.c --at n=1000
  tickbound explain parse -p build --metric work --at size=4096 --format folded
  tickbound explain sort sort.c --at n=8 --worst-input

Exit status: 0 done; 2 bad usage or input; 3 an internal fault.)";

constexpr const char* initFooter = R"(Example, at the project's root:
  tickbound init -p build
  tickbound -p build

Exit status: 0 done; 2 bad usage or input, and nothing is written; 3 an internal fault.)";

constexpr const char* measureFooter = R"(Example:
  tickbound src/*.c --format json -o bounds.json
  make clean test CC="tickbound measure build $PWD/bounds.json cc"
  tickbound measure check bounds.json

Exit status: 0 done; 1 a run broke a bound; 2 bad usage or input; 3 an internal fault.
`build` ends with the status of a compiler that fails.)";

unsigned usableProcessors() {
  cpu_set_t set;
  return sched_getaffinity(0, sizeof set, &set) == 0 ? static_cast<unsigned>(CPU_COUNT(&set)) : 1;
}

std::string trimmed(const std::string& text) { return CLI::detail::trim_copy(text); }

/// A comma within parentheses belongs to a name, as in `nodes(p, next)`.
std::vector<std::string> itemsOf(const std::string& list) {
  std::vector<std::string> items;
  for (const std::string& piece : CLI::detail::split(list, ',')) {
    if (items.empty() || std::ranges::count(items.back(), '(') <= std::ranges::count(items.back(), ')'))
      items.push_back(piece);
    else
      items.back() += "," + piece;
  }
  return items;
}

void addValues(Point& point, const std::string& list) {
  for (const std::string& item : itemsOf(list)) {
    const std::size_t equals = item.rfind('=');
    const std::string name = trimmed(item.substr(0, equals));
    const auto value = equals == std::string::npos
                           ? std::nullopt
                           : Rational::parse(withPlainNumbers(trimmed(item.substr(equals + 1))));
    if (name.empty() || !value || !value->isInteger())
      throw InputError("--at takes NAME=INTEGER, as in n=1000,m=8, and `" + item + "` is not of that form");
    point[name] = *value;
  }
}

Shard shardNamed(const std::string& text) {
  constexpr unsigned mostShards = 4096;
  const std::vector<std::string> parts = CLI::detail::split(text, '/');
  unsigned number = 0;
  unsigned count = 0;
  if (parts.size() != 2 || !CLI::detail::lexical_cast(parts[0], number) ||
      !CLI::detail::lexical_cast(parts[1], count) || number < 1 || number > count || count > mostShards)
    throw InputError("--shard takes I/N with 1 <= I <= N <= 4096, as in 2/8, not `" + text + "`");
  return {number - 1, count};
}

/// Declares a command's options on a parser.
class Declarations {
public:
  Declarations(CLI::App& app, Options& options) : app_(&app), options_(&options) {}

  void analysis() {
    app_->description(
        "Proves worst-case and best-case cost bounds of C functions, as formulas of their inputs.");
    app_->footer(analysisFooter);
    app_->set_version_flag("--version", "tickbound " + results::toolVersion() + "\nwith " +
                                            frontend::clangLibrary() + ", " + z3Library() + ", " +
                                            arithmeticLibraries());
    input("Report this function alone; repeatable",
          "Add each loop's and function's figure in runs from this function and its tasks; repeatable");
    dumps({{"code", Topic::Code},
           {"points-to", Topic::PointsTo},
           {"graph", Topic::Graph},
           {"dot", Topic::Dot},
           {"paths", Topic::Paths},
           {"summaries", Topic::Summaries}});
    rendering();
    app_->add_flag("--no-loops")->description("Save the time that the bounds of single loops take");
    each("--shard", "I/N", "Bound the I-th of N parts of the functions; `tickbound report` joins them",
         [options = options_](const std::string& part) { options->shard = shardNamed(part); });
  }

  void verification() {
    app_->description("Proves the assertions of C programs, or shows a run that fails one.");
    app_->footer(verifyFooter);
    options_->sources.marksChecks = true;
    input("Check the assertions of this function alone; repeatable",
          "Start runs at this function (default: main)");
    dumps({{"code", Topic::Code}, {"points-to", Topic::PointsTo}});
    app_->add_flag("--summaries", options_->showsSummaries, "Bound what each function returns and writes");
    output({{"text", Format::Text},
            {"json", Format::Json},
            {"sarif", Format::Sarif},
            {"markdown", Format::Markdown}});
    app_->add_flag("--cases", options_->text.showsCases, "In text, show every case of each bound");
    app_->add_flag("--assumptions", options_->text.showsAssumptions, "In text, show each assumption in full");
  }

  void diff() {
    app_->description("Compares the worst cases of two JSON reports.");
    app_->footer(diffFooter);
    app_->add_option("REPORT", options_->reports, "The old report, then the new one")->type_name("");
    each("--threshold", "LIMIT",
         "A regression is a rise of more than this at some input, as in 10%\n(default: 0%); with `growth`, a "
         "higher growth class alone",
         [options = options_](const std::string& text) {
           options->threshold = checks::Threshold::parse(text);
         });
    output({{"text", Format::Text}, {"json", Format::Json}, {"markdown", Format::Markdown}});
  }

  void report() {
    app_->description("Merges JSON reports and renders them again.");
    app_->footer(reportFooter);
    app_->add_option("REPORT", options_->reports, "Files written with --format json")
        ->type_name("")
        ->required();
    rendering();
  }

  void explanation() {
    app_->description("Shows the loops and calls of a function, with an upper bound on the share of each.");
    app_->footer(explainFooter);
    each("FUNCTION", "", "Its name, or FILE:NAME",
         [options = options_](const std::string& name) { options->functions.push_back(name); });
    app_->get_option("FUNCTION")->required();
    input("Explain this function too; repeatable", "");
    values("Evaluate the shares at these inputs");
    output({{"text", Format::Text},
            {"json", Format::Json},
            {"folded", Format::Folded},
            {"html", Format::Html},
            {"c", Format::C}});
    obstacles();
    app_->add_flag("--worst-input", options_->seeksWorstInput,
                   "Search for the dearest run at the small sizes of --at");
    options_->boundsLoops = true;
  }

  void initialization() {
    app_->description("Writes a first .tickbound, with a budget at each function's present growth.");
    app_->footer(initFooter);
    options_->sources.metric = options_->metric = Metric{Metric::Kind::Work, {}};
    input("Give a budget to this function alone; repeatable", "", "work");
    options_->outputFile = ".tickbound";
    text("-o,--output", "FILE", options_->outputFile,
         "A file that does not exist yet (default: .tickbound); - is the standard output");
    options_->boundsLoops = true;
  }

  void measurement() {
    app_->description(
        "Counts what the functions of a program cost in its own runs, and holds that against a report.");
    app_->require_subcommand(1);
    measureStep("build", Command::MeasureBuild, "REPORT COMPILER ARGUMENT...: compile with probes");
    Declarations copy =
        measureStep("copy", Command::MeasureCopy,
                    "REPORT --into FOLDER COMPILER ARGUMENT...: write the C files with probes");
    copy.text("--into", "FOLDER", options_->copiesFolder, "Where the preprocessed copies go");
    copy.app_->get_option("--into")->required();
    measureStep("check", Command::MeasureCheck, "REPORT: show broken bounds, and how near the runs came")
        .output({{"text", Format::Text}, {"json", Format::Json}, {"html", Format::Html}});
    app_->footer(measureFooter);
  }

private:
  Declarations measureStep(const std::string& name, Command command, const std::string& help) {
    Declarations step(*app_->add_subcommand(name, help), *options_);
    step.app_->callback([options = options_, command] { options->command = command; });
    step.app_
        ->add_option_function<std::string>(
            "REPORT", [options = options_](const std::string& path) { options->reports = {path}; },
            "A file written with --format json")
        ->type_name("")
        ->required();
    step.text("--records", "FILE", options_->recordsFile,
              "Where runs are recorded (default: REPORT.records)");
    return step;
  }

  /// Without `entryHelp` there is no --entry.
  void input(const std::string& functionHelp, const std::string& entryHelp,
             const std::string& defaultMetric =
                 "the configured one; else ticks if the input calls tick, else iterations") {
    frontend::FrontendRequest& sources = options_->sources;
    app_->add_option("FILE", sources.files, "C files that form one program; compiler flags follow --")
        ->type_name("");
    text("-p", "BUILD_DIR", sources.compileDatabase, "Take files and flags from compile_commands.json there");
    each("--query-driver", "GLOBS",
         "Run the build's compilers whose paths match, to learn their macros and folders",
         [&sources](const std::string& globs) {
           for (const std::string& glob : CLI::detail::split(globs, ','))
             sources.queriedDrivers.push_back(glob);
         });
    text("--config", "FILE", sources.configurationFile, "Use this file in place of the nearest .tickbound");
    app_->add_flag("--trust-loop-pragmas", sources.trustsLoopPragmas,
                   "Let `loopbound` pragmas limit their loops");
    each("--stack-usage", "PATH",
         "For --metric stack: a file that -fstack-usage wrote, or a folder of them; repeatable",
         [&sources](const std::string& path) { sources.stackUsage.push_back(path); });
    text("--elf", "FILE", sources.elfFile, "For --metric stack: the linked program, built with -g");
    each("--metric", "METRIC",
         std::string("What costs: ") + metricNames + "\n(default: " + defaultMetric + ")",
         [options = options_](const std::string& name) {
           options->sources.metric = options->metric = Metric::parse(name);
           if (!options->metric) throw InputError("unknown metric `" + name + "`; choose " + metricNames);
         });
    each("--function", "NAME", functionHelp,
         [options = options_](const std::string& name) { options->functions.push_back(name); });
    if (!entryHelp.empty())
      each("--entry", "NAME", entryHelp,
           [options = options_](const std::string& name) { options->entries.push_back(name); });
    app_->add_option("-j,--jobs", options_->jobs, "Worker processes (default: one per processor)")
        ->check(CLI::Range(1U, 4096U).description(""))
        ->type_name("N");
    app_->add_option_function<double>(
            "--timeout",
            [options = options_](double seconds) {
              if (!(seconds > 0 && seconds < 1e9))
                throw InputError("--timeout takes a positive number of seconds");
              options->timeout = seconds;
            },
            "Give up on a function after this long")
        ->type_name("SECONDS");
    app_->add_option("--memory-limit", options_->memoryLimit,
                     "Give up on a function that takes more (default: 1024)")
        ->check(CLI::Range(1U, 1U << 30U).description(""))
        ->type_name("MIB");
    text("--cache", "FOLDER", options_->cacheFolder, "Keep results there, and analyse only what has changed");
    app_->add_option("--cache-limit", options_->cacheLimit,
                     "Evict the oldest results beyond this size (default: 1024)")
        ->check(CLI::Range(1U, 1U << 30U).description(""))
        ->type_name("MIB");
    app_->add_flag("--timings", options_->showsTimings, "Print how long each phase takes, on standard error");
    solving();
  }

  void solving() {
    SolverOptions& solving = options_->solving;
    choice<Effort>("--effort", "LEVEL", solving.effort,
                   {{"normal", Effort::Normal}, {"low", Effort::Low}, {"high", Effort::High}});
    choice<bool>("--solver", "NAME", solving.usesZ3Alone, {{"auto", false}, {"z3", true}});
    app_->add_flag("--certify", solving.certifies, "Have Z3 confirm each refutation of the built-in solver");
    text("--smt-lib", "FOLDER", options_->smtLibFolder,
         "With --certify: write those queries there, for another solver");
    const auto topic = [this](const std::string& name, Topic shown, const std::string& help) {
      app_->add_flag_callback(name, [options = options_, shown] { options->topics.insert(shown); }, help);
    };
    topic("--trace", Topic::Strategies, "Print which strategy gave each result, and which limit was spent");
    topic("--statistics", Topic::Statistics, "Print each function's counts of queries");
  }

  void dumps(const std::map<std::string, Topic>& stages) {
    const std::string names = CLI::detail::join(stages, [](const auto& item) { return item.first; }, ", ");
    each("--dump", "STAGE", "Print one of " + names + "; repeatable",
         [=, options = options_](const std::string& given) {
           if (!stages.contains(given))
             throw InputError("--dump takes one of " + names + ", not `" + given + "`");
           options->topics.insert(stages.at(given));
         });
  }

  void each(const std::string& name, const std::string& placeholder, const std::string& help,
            const std::function<void(std::string)>& use) {
    app_->add_option(name, CLI::callback_t(), help)->type_name(placeholder)->take_all()->each(use);
  }

  void text(const std::string& name, const std::string& placeholder, std::optional<std::string>& target,
            const std::string& help) {
    app_->add_option_function<std::string>(
            name, [&target](const std::string& value) { target = value; }, help)
        ->type_name(placeholder);
  }

  template <class Value>
  void choice(const std::string& name, const std::string& placeholder, Value& target,
              const std::vector<std::pair<std::string, Value>>& choices) {
    const std::string names = CLI::detail::join(choices, [](const auto& item) { return item.first; }, ", ");
    each(name, placeholder, "One of " + names + " (default: " + choices.front().first + ")",
         [=, &target](const std::string& given) {
           const auto found = std::ranges::find(choices, given, [](const auto& item) { return item.first; });
           if (found == choices.end())
             throw InputError(name + " takes one of " + names + ", not `" + given + "`");
           target = found->second;
         });
  }

  void output(const std::vector<std::pair<std::string, Format>>& formats) {
    choice("--format", "FORMAT", options_->format, formats);
    text("-o,--output", "FILE", options_->outputFile,
         "Write to this file, whole or not at all; - is the standard output");
    choice<Colour>("--color", "WHEN", options_->colour,
                   {{"auto", Colour::Auto}, {"always", Colour::Always}, {"never", Colour::Never}});
  }

  void values(const std::string& help) {
    each("--at", "n=1000,m=8", help,
         [options = options_](const std::string& list) { addValues(options->at, list); });
  }

  void obstacles() {
    app_->add_flag("--obstacles", options_->text.showsObstacles,
                   "In text, show all obstacles of each function");
  }

  void rendering() {
    values("Evaluate the bounds at these inputs");
    output({{"text", Format::Text},
            {"json", Format::Json},
            {"html", Format::Html},
            {"sarif", Format::Sarif},
            {"markdown", Format::Markdown},
            {"bencher", Format::Bencher},
            {"github-benchmark", Format::GithubBenchmark}});
    app_->add_flag("--cases", options_->text.showsCases, "In text, show every case of each bound");
    app_->add_flag("--loops", options_->text.showsLoops, "In text, show each loop's bound");
    obstacles();
    app_->add_flag("--assumptions", options_->text.showsAssumptions, "In text, show each assumption in full");
  }

  CLI::App* app_;
  Options* options_;
};

/// Removes the command's name from the arguments.
Command takeCommand(std::vector<std::string>& arguments) {
  const std::map<std::string, Command> named{{"verify", Command::Verify}, {"diff", Command::Diff},
                                             {"report", Command::Report}, {"explain", Command::Explain},
                                             {"init", Command::Init},     {"measure", Command::MeasureCheck}};
  const auto found = arguments.empty() ? named.end() : named.find(arguments.front());
  if (found == named.end()) return Command::Analyze;
  arguments.erase(arguments.begin());
  return found->second;
}

/// Removes the compiler's command from the arguments of `measure`. It starts at the word after the report.
std::vector<std::string> takeCompilerCommand(std::vector<std::string>& arguments) {
  if (arguments.empty() || (arguments.front() != "build" && arguments.front() != "copy")) return {};
  auto word = arguments.begin() + 1;
  for (bool hasReport = false; word != arguments.end() && *word != "--"; ++word) {
    if ((*word == "--records" || *word == "--into") && word + 1 != arguments.end())
      ++word;
    else if (!word->starts_with('-') && std::exchange(hasReport, true))
      break;
  }
  std::vector<std::string> command(word != arguments.end() && *word == "--" ? word + 1 : word,
                                   arguments.end());
  arguments.erase(word, arguments.end());
  return command;
}

void completeAnalysis(Options& options, bool skipsLoops) {
  if (!options.entries.empty()) options.text.showsLoops = true;
  // Text and Markdown need them for open bounds.
  const bool usesLoops = options.format == Format::Json || options.format == Format::Html ||
                         options.format == Format::Text || options.format == Format::Markdown;
  options.boundsLoops = usesLoops && !skipsLoops;
}

} // namespace

std::optional<Options> parseOptions(std::vector<std::string> arguments) {
  Options options;
  options.arguments = arguments;
  options.jobs = usableProcessors();
  options.command = takeCommand(arguments);
  CLI::App app("", "tickbound");
  app.get_formatter()->column_width(28);
  Declarations declare(app, options);
  const bool readsSources = options.command == Command::Analyze || options.command == Command::Verify ||
                            options.command == Command::Explain || options.command == Command::Init;
  if (readsSources) {
    const auto divider = std::ranges::find(arguments, "--");
    if (divider != arguments.end()) options.sources.compilerFlags.assign(divider + 1, arguments.end());
    arguments.erase(divider, arguments.end());
  }
  if (options.command == Command::Analyze) {
    declare.analysis();
  } else if (options.command == Command::Verify) {
    app.name("tickbound verify");
    declare.verification();
  } else if (options.command == Command::Explain) {
    app.name("tickbound explain");
    declare.explanation();
  } else if (options.command == Command::Init) {
    app.name("tickbound init");
    declare.initialization();
  } else if (options.command == Command::Diff) {
    app.name("tickbound diff");
    declare.diff();
  } else if (options.command == Command::MeasureCheck) {
    app.name("tickbound measure");
    declare.measurement();
    options.compilerCommand = takeCompilerCommand(arguments);
  } else {
    app.name("tickbound report");
    declare.report();
  }
  try {
    // CLI11 takes its arguments from the back.
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& answer) {
    app.exit(answer);
    return std::nullopt;
  } catch (const CLI::ExtrasError& error) {
    throw InputError(error.what() + std::string(readsSources ? "; compiler flags go after `--`" : ""));
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see " + app.get_name() + " --help");
  }
  if (readsSources && options.sources.files.empty() && !options.sources.compileDatabase)
    throw InputError("no input: name C files, or a build folder with -p; see " + app.get_name() + " --help");
  if (options.command == Command::Analyze || options.command == Command::Explain)
    addConfiguredOptions(options, [&app](const std::string& name) { return app.count(name) > 0; });
  if (options.smtLibFolder && (!options.solving.certifies || options.solving.usesZ3Alone))
    throw InputError(
        "--smt-lib writes the built-in solver's refutations, so it needs --certify and --solver auto");
  if (options.smtLibFolder) options.topics.insert(Topic::SmtLib);
  // The lines of two workers would mix.
  if (options.topics.contains(Topic::Strategies) || options.topics.contains(Topic::Statistics))
    options.jobs = 1;
  if (options.format == Format::C) options.seeksWorstInput = true;
  if (options.outputFile == "-") options.outputFile.reset();
  if (!options.sources.queriedDrivers.empty() && !options.sources.compileDatabase)
    throw InputError("--query-driver needs -p, since the compile database names the compilers");
  if (options.sources.elfFile &&
      (options.command == Command::Verify || !options.metric || options.metric->kind != Metric::Kind::Stack))
    throw InputError("--elf gives the frames for --metric stack, and has no other use");
  if (options.sources.elfFile && !options.sources.stackUsage.empty())
    throw InputError("--elf and --stack-usage both give the frames; choose one");
  if (options.command == Command::Verify && options.entries.size() > 1)
    throw InputError("verify takes one --entry");
  if (options.command == Command::Analyze) completeAnalysis(options, app.count("--no-loops") > 0);
  if (options.command == Command::Diff && options.reports.size() != 2)
    throw InputError("diff takes two reports: tickbound diff OLD.json NEW.json");
  if ((options.command == Command::MeasureBuild || options.command == Command::MeasureCopy) &&
      options.compilerCommand.empty())
    throw InputError("the compiler's command must follow the report; see tickbound measure --help");
  return options;
}

} // namespace tickbound::cli
