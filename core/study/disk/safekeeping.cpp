#include "core/study/disk/safekeeping.h"

#include "core/base/names.h"
#include "core/study/disk/file_name.h"
#include "core/study/disk/seal.h"
#include "core/study/option_keys.h"

#include <filesystem>

namespace lucilia {
namespace {

namespace fs = std::filesystem;

bool isInput(const Writer& writer, const QString& path)
{
    return std::ranges::any_of(writer.inputs, [&](const QString& input) {
        std::error_code ignored;
        return fs::equivalent(bytesOfPath(input), bytesOfPath(path), ignored);
    });
}

/// Whether writing would destroy nothing: the path is missing, empty, or a stream such as a pipe.
bool isVacant(const QString& path)
{
    std::error_code ignored;
    const fs::path name = bytesOfPath(path);
    return !fs::is_regular_file(name, ignored) || fs::is_empty(name, ignored) ||
           isStandardOutput(path);
}

bool isOwn(const Writer& writer, const QString& path, const QByteArray& old)
{
    return !old.isEmpty() && !isInput(writer, path) &&
           (writer.command.isEmpty() ? digestOf(old) == writer.known
                                     : sealOn(old, writer.command) == Seal::Intact);
}

/// Whether the file looks like a placeholder: a few words on one line, with no digit, `=`, comma,
/// semicolon or tab. A user who names such a file to a command means to replace it.
bool isPlaceholder(const Writer& writer, const QString& path, const QByteArray& old)
{
    constexpr int longest = 80;
    return !writer.command.isEmpty() && !old.isEmpty() && old.size() <= longest &&
           !isInput(writer, path) &&
           old.trimmed().toStdString().find_first_of("0123456789=,;\t\r\n") == std::string::npos;
}

void refuse(const Writer& writer, const QStringList& paths)
{
    if (paths.empty() || writer.isForced) {
        return;
    }
    std::vector<std::string> reasons;
    for (const QString& path : paths) {
        reasons.push_back(inQuotes(readablePath(path).toStdString()) +
                          (isInput(writer, path)
                               ? " is an input of this command"
                               : " was not written by `" + writer.command.toStdString() +
                                     "`, or has changed since"));
    }
    throw WorkAtStake(
        InputError("nothing was written, as work could be lost: " + joined(reasons, "; "), {},
                   std::string("Give another --out, or add --force to replace ") +
                       (paths.size() > 1 ? "them." : "it.")),
        paths);
}

void checkAll(const Writer& writer, QStringList paths)
{
    paths.removeIf([&](const QString& path) {
        // A file without a seal is not refused yet, as it may turn out to equal the new contents.
        return isVacant(path) || (!isInput(writer, path) &&
                                  sealOn(presentContentsOf(path), writer.command) != Seal::Broken);
    });
    refuse(writer, paths);
}

/// Seals the files and returns them, ready to write. Throws if any of them would destroy work.
Files cleared(const Writer& writer, Files files, bool areNamed)
{
    QStringList atStake;
    for (auto& [path, contents] : files) {
        const bool isFree = isVacant(path);
        const QByteArray old = isFree ? QByteArray() : presentContentsOf(path);
        const QByteArray plain = contents;
        // An input that would stay the same gets no seal, which would mark it as the command's own.
        if (!writer.command.isEmpty() && !(old == plain && isInput(writer, path))) {
            contents = sealed(contents, writer.command);
        }
        if (!isFree && old != plain && old != contents && !isOwn(writer, path, old) &&
            !(areNamed && isPlaceholder(writer, path, old))) {
            atStake << path;
        }
    }
    refuse(writer, atStake);
    return files;
}

} // namespace

void Writer::check(const QString& path) const
{
    checkAll(*this, {path});
}

void Writer::check(const QString& folder, const QStringList& names) const
{
    checkFolder(folder);
    QStringList paths;
    std::ranges::for_each(names, [&](const QString& name) { paths << pathIn(folder, name); });
    checkAll(*this, paths);
}

void Writer::write(const QString& path, const QByteArray& contents) const
{
    writeFile(path, cleared(*this, {{path, contents}}, true)[0].second);
}

void Writer::write(const QString& folder, Files files, const QStringList& obsolete) const
{
    std::ranges::for_each(files, [&](auto& file) { file.first = pathIn(folder, file.first); });
    writeFolder(folder, cleared(*this, files, false));
    for (const QString& name : obsolete) {
        const QString path = pathIn(folder, name);
        if (std::ranges::count(files, path, &Files::value_type::first) == 0 &&
            isOwn(*this, path, presentContentsOf(path))) {
            std::error_code ignored;
            fs::remove(bytesOfPath(path), ignored);
        }
    }
}

QByteArray presentContentsOf(const QString& path)
try {
    // Larger than any figure.
    constexpr qint64 mostBytes = 500'000'000;
    const fs::path name = bytesOfPath(path);
    return fs::is_regular_file(name) && fs::file_size(name) <= mostBytes ? readFile(path, mostBytes)
                                                                         : QByteArray();
} catch (const std::runtime_error&) {
    return {};
}

bool hasWorkToLose(const Study& study, const Study& kept, bool keepsAll)
{
    const auto workOf = [](const Study& any) {
        return std::tie(any.modelText, any.draft, any.data, any.fit);
    };
    return keepsAll ? study != kept
                    : workOf(study) != workOf(kept) ||
                          (kept.panels && lastingPanelsOf(study) != lastingPanelsOf(kept));
}

std::optional<std::vector<PanelState>> lastingPanelsOf(const Study& study)
{
    std::optional<std::vector<PanelState>> panels = study.panels;
    for (std::size_t i = 0; panels && i < panels->size(); ++i) {
        for (const char* name :
             {key::x.name, key::y.name, key::z.name, key::pinned.name, key::period.name}) {
            (*panels)[i].options.remove(name);
        }
    }
    return panels;
}

} // namespace lucilia
