#include "app/command_line.h"
#include "app/report.h"
#include "app/request.h"
#include "app/window.h"
#include "core/base/platform.h"
#include "core/study/disk/file_name.h"
#include "core/study/disk/text_file.h"

#include <QCoreApplication>
#include <QJsonDocument>

#include <atomic>
#include <iostream>

namespace lucilia {
namespace {

/// Shows a percentage on standard error while it lives, if that is a terminal.
class Percentage {
public:
    Percentage() = default;
    Percentage(const Percentage&) = delete;
    Percentage& operator=(const Percentage&) = delete;
    ~Percentage() { std::cerr << (m_percent > 0 ? "\r     \r" : ""); }

    Progress progress()
    {
        if (!isTerminal(stderr)) {
            return {};
        }
        return {.onAdvance = [this](double fraction) {
            if (const auto now = static_cast<int>(100 * fraction); m_percent.exchange(now) != now) {
                std::cerr << "\r" + std::to_string(now) + "% ";
            }
        }};
    }

private:
    std::atomic<int> m_percent = 0;
};

void setBudget(const Request& request, const Command& command)
{
    // A user who gives the length or the number of the runs is willing to wait this much longer.
    constexpr double ifSized = 20;
    const bool isSized = request.has("until") || request.has("count") ||
                         (request.has("at") && command.name == "simulate");
    const double factor = request.number("budget", 1e-6, 1e6).value_or(isSized ? ifSized : 1);
    Budget& budget = *request.progress().budget;
    budget.work *= factor;
    // The limit on memory grows more slowly than that on work, since memory is scarcer than time.
    budget.memory *= std::sqrt(std::max(factor, 1.0));
}

ExitStatus print(Report report, const Invocation& invocation)
{
    if (invocation.flags.contains("json")) {
        Json::Array sentences;
        Json::Array details;
        for (const Note& note : report.notes) {
            sentences.emplace_back(note.sentence());
            details.emplace_back(jsonOf(note));
        }
        report.json.insert({{"notes", sentences}, {"note_details", details}});
        if (!report.failure.empty()) {
            report.json["error"] = report.failure;
        }
        const QByteArray json = QJsonDocument(toQtJson(std::move(report.json)).toObject())
                                    .toJson(QJsonDocument::Compact);
        report.text = json.toStdString() + '\n';
        if (report.printMoreJson) {
            std::cout << json.chopped(1).toStdString() << ',';
            report.printMoreJson();
            report.text = "}\n";
        }
    }
    // A file that went to standard output is not followed by its name.
    if (const auto out = invocation.flags.find("out");
        out != invocation.flags.end() && isStandardOutput(pathFromBytes(out->second.back()))) {
        report.text.clear();
    }
    if (!(std::cout << report.text << std::flush)) {
        report.failure = "the output could not be written";
    }
    for (const Note& note : report.notes) {
        std::cerr << "note: " << note.sentence() << '\n';
    }
    if (!report.failure.empty()) {
        std::cerr << "lucilia: " << report.failure << '\n';
    }
    return report.failure.empty() ? Done : ComputationFailed;
}

int run(const Invocation& invocation, const std::vector<Command>& commands, char* program)
{
    int count = 1;
    if (invocation.command == nullptr) {
        return runWindow(invocation, commands, count, &program);
    }
    const auto application = invocation.command->draws
                                 ? headlessApplication(count, &program)
                                 : std::make_unique<QCoreApplication>(count, &program);
    const auto compute = [&] {
        Percentage percentage;
        const Request request(invocation, percentage.progress());
        setBudget(request, *invocation.command);
        Report report = invocation.command->run(request);
        report.notes.add(std::exchange(report.notes, request.notes()));
        return report;
    };
    return print(compute(), invocation);
}

} // namespace
} // namespace lucilia

int main(int count, char** words)
{
    using namespace lucilia;
    surviveFileSizeLimit();
    limitFreeMemory();
    try {
        const std::vector commands = {verdictCommand(),   reportCommand(),   simulateCommand(),
                                      stabilityCommand(), switchesCommand(), chartCommand(),
                                      theoryCommand(),    sweepCommand(),    mapCommand(),
                                      lyapunovCommand(),  orbitsCommand(),   fitCommand(),
                                      figureCommand(),    galleryCommand(),  convertCommand()};
        const auto parsed = parseCommandLine(count, words, commands);
        if (const auto* status = std::get_if<ExitStatus>(&parsed)) {
            return *status;
        }
        return run(std::get<Invocation>(parsed), commands, words[0]);
    } catch (const InputError& error) {
        std::cerr << "lucilia: " << error.what() << '\n';
        return BadInput;
    } catch (const Spent& error) {
        std::cerr << "lucilia: " << error.what() << ". Allow more with --budget 10.\n";
        return ComputationFailed;
    } catch (const std::exception& error) {
        std::cerr << "lucilia: " << error.what() << '\n';
        return ComputationFailed;
    }
}
