#include "app/request.h"

#include "core/analysis/inference.h"
#include "core/base/names.h"
#include "core/base/number_text.h"
#include "core/language/misreadings.h"
#include "core/study/disk/file_name.h"
#include "core/study/library.h"
#include "core/study/plain_defaults.h"
#include "core/study/revision.h"
#include "core/text/qt_text.h"

namespace lucilia {
namespace {

/// The import's notes. A note on a guess also says how to choose otherwise.
Notes withChoices(const Import& import)
{
    Notes notes;
    for (Note note : import.notes) {
        const Question* question = questionOf(note, import.questions);
        for (int i = 0; question != nullptr && i < question->choices.size(); ++i) {
            const QString answer = question->id + "=" + QString::number(i + 1);
            note.text += i == question->chosen
                             ? ""
                             : (". For “" + question->choices[i] + "” add --answer " +
                                (answer.contains('(') ? "'" + answer + "'" : answer))
                                   .toStdString();
        }
        notes.add(note);
    }
    return notes;
}

Request::Interval parseInterval(const std::string& flag, const std::string& text)
{
    if (text.find('=') == std::string::npos) {
        return {text, std::nullopt};
    }
    return Request::reading(flag, [&] {
        const auto [name, bounds] = splitAssignment(text);
        return Request::Interval{name, parseRange(bounds)};
    });
}

} // namespace

std::pair<std::string, std::string> splitAssignment(const std::string& text)
{
    const QString whole = toQt(text);
    if (!whole.contains('=')) {
        throw InputError(inQuotes(text) + " has no '='", {}, "Write NAME=VALUE.");
    }
    return {whole.section('=', 0, 0).trimmed().toStdString(), whole.section('=', 1).toStdString()};
}

Vector parseNumbers(const std::string& list)
{
    Vector values;
    for (const QString& item : toQt(list).split(',')) {
        values.push_back(parseNumber(item.toStdString()));
    }
    return values;
}

Range parseRange(const std::string& text)
{
    const QStringList parts = toQt(text).split(':');
    if (parts.size() != 2 && (parts.size() != 3 || parts[2] != "log")) {
        throw InputError(inQuotes(text) + " is not a range", {}, "Write FROM:TO, or FROM:TO:log.");
    }
    const Range range{parseNumber(parts[0].toStdString()), parseNumber(parts[1].toStdString()),
                      parts.size() == 3};
    if (!range.isValid()) {
        throw range.min < range.max && range.log
            ? InputError("a logarithmic range must be positive")
        : range.min < range.max
            ? InputError("the range " + text + " is too wide to compute with")
            : InputError("the range " + text + " is empty", {}, "Put the lower end first.");
    }
    return range;
}

Request::Request(Invocation invocation, Progress progress)
    : m_invocation(std::move(invocation))
    , m_progress(std::move(progress))
    , m_study(open())
    , m_setup(setupOf(m_study))
{
    readPanel();
    for (const std::string& assignment : texts("set")) {
        reading("set " + assignment, [&] {
            const auto [name, value] = splitAssignment(assignment);
            const int index = model().parameterIndex(name);
            if (model().parameters[index].blank) {
                fillBlank(index, parseNumber(value));
            } else {
                m_study.values[model().parameters[index].name] = parseNumber(value);
            }
            for (const Note& note : likelyMisreadings(value)) {
                m_notes.add({note.kind, "in --set, " + note.text});
            }
        });
    }
    const Study opened = m_study;
    for (const std::string& assignment : texts("history")) {
        reading("history " + assignment, [&] {
            const auto [name, formula] = splitAssignment(assignment);
            m_study.histories[model().variables[model().variableIndex(name)].name] = formula;
        });
    }
    if (has("max-step")) {
        m_study.longestStep = number("max-step", 1e-100, 1e100);
    }
    if (has("plain")) {
        makePlain(m_study);
        // A fit may leave a range that nobody gave.
        m_study.ranges = m_invocation.command != nullptr && m_invocation.command->name == "fit"
                             ? opened.ranges
                             : m_study.ranges;
    }
    m_study.dropStaleFit(opened);
    m_setup = setupOf(m_study, m_study.hasModelOf(opened) ? m_setup.model : nullptr,
                      has("plain") ? plainInference(model()) : nullptr);
    m_notes.add(model().notes);
    if (m_invocation.command != nullptr && m_invocation.command->name != "convert") {
        requireValues();
    }
    if (!model().otherStarts.empty() && m_invocation.command != nullptr &&
        !m_invocation.command->draws) {
        m_notes.add({Note::Kind::Limit,
                     "only the first of the histories is used; `figure` draws them all"});
    }
    threads();
}

Study Request::open()
{
    Import import;
    for (const std::string& assignment : texts("answer")) {
        reading("answer " + assignment, [&] {
            const auto [id, choice] = splitAssignment(assignment);
            import.answers[toQt(id)] = toQt(choice).toInt() - 1;
        });
    }
    Study study;
    try {
        study = openStudy(m_invocation.model.empty() ? startingModel
                                                     : pathFromBytes(m_invocation.model),
                          &import);
    } catch (const InputError& error) {
        const std::string open = withChoices(import).warnings().text();
        throw InputError(error.what() + (open.empty() ? "" : "\n" + open));
    }
    for (const QString& id : import.answers.keys()) {
        const auto question = std::ranges::find(import.questions, id, &Question::id);
        if (question == import.questions.end()) {
            throw InputError("--answer: the text raises no question " + inQuotes(id.toStdString()));
        }
        if (!question->isAnswered) {
            throw InputError("--answer: " + inQuotes(id.toStdString()) +
                             " takes a number from 1 to " +
                             std::to_string(question->choices.size()));
        }
    }
    m_notes = withChoices(import);
    return study;
}

void Request::fillBlank(int parameter, double value)
{
    m_study = withBlanksFilled(m_study, model(), {{parameter, value}});
    m_setup = setupOf(m_study);
    m_setup.inference = has("plain") ? plainInference(model()) : nullptr;
}

/// A parameter that is fitted, or varied over a given range, needs no value of its own.
void Request::requireValues()
{
    const auto isNamed = [](const std::string& name, const Interval& given) {
        return symbolText(name) == symbolText(given.name);
    };
    for (const char* flag : {"vary", "x", "y"}) {
        const Interval given = interval(flag).value_or(Interval());
        for (const std::string& name : model().blanks()) {
            if (given.range && isNamed(name, given)) {
                const double middle = given.range->at(0.5);
                fillBlank(model().parameterIndex(name), middle);
                m_notes.add({Note::Kind::Assumption, name + " has no value, so it stands at " +
                                                         numberText(middle) +
                                                         ", in the middle of its range"});
            }
        }
    }
    std::vector<std::string> blanks = model().blanks();
    std::erase_if(blanks, [&](const std::string& name) {
        return has("free") ? std::ranges::any_of(intervals("free"), std::bind_front(isNamed, name))
                           : m_invocation.command->name == "fit" && m_study.free.contains(name);
    });
    if (!blanks.empty()) {
        const std::string guesses = m_notes.warnings().text();
        throw InputError("the text gives no value for " + joined(blanks), {},
                         "Add --set " + joined(blanks, "=… --set ") + "=…" +
                             (guesses.empty() ? "" : "\n" + guesses));
    }
}

Context Request::context() const
{
    return {.setup = m_setup,
            .progress = m_progress,
            .threads = threads(),
            .note =
                [this](const Notes& more) {
                    const std::scoped_lock lock(m_noting);
                    m_notes.add(more);
                },
            .effort = Effort::Thorough};
}

QJsonObject Request::optionsOf(const QString& kind, const QJsonObject& own) const
{
    return has("plain") ? plainOptions(kind, own, m_setup) : own;
}

PanelRequest Request::panel() const
{
    return {m_setup, optionsOf(toQt(m_invocation.command->panel), m_panel.value_or(QJsonObject()))};
}

Writer Request::writer() const
{
    return {.command = toQt(m_invocation.command->name),
            .inputs = {pathFromBytes(m_invocation.model), path("data")},
            .isForced = has("force")};
}

std::vector<std::string> Request::texts(const std::string& flag) const
{
    return has(flag) ? m_invocation.flags.at(flag) : std::vector<std::string>();
}

std::optional<std::string> Request::text(const std::string& flag) const
{
    return has(flag) ? std::optional(texts(flag).back()) : std::nullopt;
}

QString Request::path(const std::string& flag) const
{
    return pathFromBytes(text(flag).value_or(""));
}

std::optional<QString> Request::choice(const std::string& flag, const QStringList& words) const
{
    const std::optional<std::string> word = text(flag);
    if (word && !words.contains(toQt(*word))) {
        throw InputError("--" + flag + ": " + inQuotes(*word) + " is not among " +
                         words.join(", ").toStdString());
    }
    return word ? std::optional(toQt(*word)) : std::nullopt;
}

std::optional<double> Request::number(const std::string& flag, double least, double most) const
{
    if (!has(flag)) {
        return std::nullopt;
    }
    return reading(flag, [&] {
        const double value = parseNumber(*text(flag));
        if (value < least || value > most) {
            throw InputError(numberText(value) + " is not between " + numberText(least, 10) +
                             " and " + numberText(most, 10));
        }
        return value;
    });
}

std::optional<int> Request::whole(const std::string& flag, int least, int most) const
{
    const std::optional<double> value = number(flag, least, most);
    if (value && *value != std::floor(*value)) {
        throw InputError("--" + flag + ": " + numberText(*value) + " is not a whole number");
    }
    return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

Vector Request::numbers(const std::string& flag) const
{
    Vector values;
    for (const std::string& list : texts(flag)) {
        std::ranges::copy(reading(flag, [&] { return parseNumbers(list); }),
                          std::back_inserter(values));
    }
    return values;
}

std::optional<Request::Interval> Request::interval(const std::string& flag) const
{
    return has(flag) ? std::optional(parseInterval(flag, texts(flag).back())) : std::nullopt;
}

std::vector<Request::Interval> Request::intervals(const std::string& flag) const
{
    std::vector<Interval> all;
    for (const std::string& list : texts(flag)) {
        for (const QString& item : toQt(list).split(',', Qt::SkipEmptyParts)) {
            all.push_back(parseInterval(flag, item.trimmed().toStdString()));
        }
    }
    return all;
}

std::optional<int> Request::parameter(const std::string& flag) const
{
    const std::optional<Interval> given = interval(flag);
    return given ? std::optional(reading(flag, [&] { return model().parameterIndex(given->name); }))
                 : std::nullopt;
}

ParameterRange Request::varied() const
{
    const SavedOptions shown = panel().saved();
    const std::optional<int> named = parameter("vary");
    if (const std::optional<Range> given = range("vary"); named && given) {
        return {*named, *given};
    }
    const std::optional<int> chosen = named ? named : shown[key::parameter];
    // Inference takes time, so infer only what is left open.
    const Setup setup = !chosen ? withFocusInferred(m_study, m_setup, threads(), m_progress)
                        : m_setup.isRangeGiven[*chosen] ? m_setup
                                                        : inferredSetup();
    const int index = chosen.value_or(setup.focus);
    if (index < 0) {
        throw InputError("the model has too few parameters to vary");
    }
    const bool isOfPanel = index == shown[key::parameter].value_or(setup.focus);
    return {index, isOfPanel ? shown[key::x].of(setup.ranges[index]) : setup.ranges[index]};
}

void Request::readPanel()
{
    std::vector<PanelState> panels = m_study.panels.value_or(std::vector<PanelState>());
    std::erase_if(panels, [&](const PanelState& each) {
        return m_invocation.command == nullptr || each.kind != toQt(m_invocation.command->panel);
    });
    if (panels.empty()) {
        return;
    }
    m_panel = panels[0].options;
    const auto agrees = [&](const PanelState& each) {
        return SavedOptions(each.options)[key::ownValues] == SavedOptions(*m_panel)[key::ownValues];
    };
    if (!std::ranges::all_of(panels, agrees)) {
        m_notes.add({Note::Kind::Assumption, "the study's panels have different values of their "
                                             "own, so those of its sliders are used"});
        return;
    }
    PanelRequest own = panel();
    const std::string named = plainText(own.takeOwnValues());
    for (int i = 0; i < sizeOf(own.setup.values); ++i) {
        if (own.setup.values[i] != m_setup.values[i]) {
            m_study.values[model().parameters[i].name] = own.setup.values[i];
            m_notes.add(
                {Note::Kind::Assumption,
                 "the study's panel has values of its own, which hold unless --set changes them" +
                     (": " + named.substr(2))});
        }
    }
}

} // namespace lucilia
