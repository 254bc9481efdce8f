#include "app/command_line.h"

#include "core/base/names.h"

#include <CLI/CLI.hpp>

namespace lucilia {
namespace {

const std::vector<Flag> modelFlags = {
    {"set", "NAME=VALUE", "Give a parameter a value; may be repeated", Flag::Repeated},
    {"history", "NAME=FORMULA", "Give a variable a history; may be repeated", Flag::Repeated},
    {"answer", "QUESTION=N", "Settle a guess about printed equations, as its note says",
     Flag::Repeated},
    {"max-step", "H", "The longest step of any run"},
    {"plain", "", "Infer nothing that the model's text leaves open"},
};

const std::vector<Flag> commandFlags = {
    {"threads", "N", "Use at most N threads (default: one for each core)"},
    {"budget", "FACTOR", "Allow each analysis so many times its usual work and memory"},
    {"csv", "", "Print CSV in full precision"},
    {"json", "", "Print JSON in full precision"},
};

const Flag forceFlag = {
    "force", "", "Let --out replace a file that is an input, or not as this command left it"};

void addFlags(CLI::App& app, const std::vector<Flag>& flags, Invocation& invocation)
{
    for (const Flag& flag : flags) {
        const auto keep = [&invocation, name = flag.name](const CLI::results_t& values) {
            auto& kept = invocation.flags[name];
            kept.insert(kept.end(), values.begin(), values.end());
            return true;
        };
        if (flag.form.empty()) {
            app.add_flag_callback("--" + flag.name, [keep] { keep({}); }, flag.help);
        } else {
            app.add_option("--" + flag.name, keep, flag.help)
                ->type_name(flag.form)
                ->multi_option_policy(flag.repetition == Flag::Repeated
                                          ? CLI::MultiOptionPolicy::TakeAll
                                          : CLI::MultiOptionPolicy::TakeLast);
        }
    }
}

} // namespace

std::variant<Invocation, ExitStatus> parseCommandLine(int count, const char* const* words,
                                                      const std::vector<Command>& commands)
{
    const std::string modelHelp = "A built-in name such as ricker, or a file";
    Invocation invocation;
    CLI::App app("Lucilia: a laboratory for delay differential equations.\n"
                 "With no command it opens its window.",
                 "lucilia");
    app.set_version_flag("--version", "Lucilia " LUCILIA_VERSION);
    app.footer("Exit status: 0 done, 1 computing or writing failed, 2 bad input.");
    app.require_subcommand(0, 1);
    app.add_option("MODEL", invocation.model, modelHelp)->type_name("");
    addFlags(app, modelFlags, invocation);
    std::vector<std::string> names;
    for (const Command& command : commands) {
        CLI::App& sub = *app.add_subcommand(command.name, command.help);
        sub.callback([&] { invocation.command = &command; });
        addFlags(sub, command.flags, invocation);
        if (std::ranges::count(command.flags, "out", &Flag::name) > 0) {
            addFlags(sub, {forceFlag}, invocation);
        }
        if (command.takesModel) {
            sub.add_option("MODEL", invocation.model, modelHelp)->type_name("")->required();
            addFlags(sub, modelFlags, invocation);
        }
        addFlags(sub, commandFlags, invocation);
        sub.get_option("--csv")->excludes("--json");
        names.push_back(command.name);
    }
    try {
        app.parse(count, words);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return Done;
    } catch (const CLI::ParseError& error) {
        const std::string fix =
            count > 1 && app.get_subcommands().empty() ? suggestion(words[1], names) : "";
        std::cerr << "lucilia: " << error.what() << "\n"
                  << (fix.empty() ? "Run with --help to see what it takes." : fix) << "\n";
        return BadInput;
    }
    return invocation;
}

} // namespace lucilia
