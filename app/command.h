#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace lucilia {

class Request;
struct Report;

struct Flag {
    /// Whether only the last value counts if the flag is given several times, or all of them.
    enum Repetition : unsigned char { Once, Repeated };

    std::string name; ///< without its dashes
    std::string form; ///< the form of its value, for the help; empty if it takes none
    std::string help;
    Repetition repetition = Once;
};

/// One subcommand: its help, its own flags, and what it does.
struct Command {
    std::string name;
    std::string help;
    std::vector<Flag> flags;
    std::function<Report(const Request&)> run;
    bool takesModel = true;
    bool draws = false;
    /// The kind of panel that shows the same result. The study's panel fills in what the flags
    /// omit.
    std::string panel = {};
};

Command verdictCommand();
Command reportCommand();
Command simulateCommand();
Command stabilityCommand();
Command switchesCommand();
Command chartCommand();
Command sweepCommand();
Command mapCommand();
Command lyapunovCommand();
Command orbitsCommand();
Command theoryCommand();
Command fitCommand();
Command figureCommand();
Command galleryCommand();
Command convertCommand();

/// What was typed.
struct Invocation {
    const Command* command = nullptr; ///< none: open the window
    std::string model;
    std::map<std::string, std::vector<std::string>> flags;
};

} // namespace lucilia
