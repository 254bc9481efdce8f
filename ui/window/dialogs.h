#pragma once

#include "core/study/disk/safekeeping.h"

#include <functional>

class QWidget;

namespace lucilia {

/// A file's name as messages and titles show it.
QString fileNameOf(const QString& path);

/// None of these blocks: each opens its dialog and returns.

void showProblem(QWidget& parent, const QString& problem);

/// Runs `action`, and shows any error. True if there was none.
bool attempt(QWidget& parent, const std::function<void()>& action);

/// Asks before something is dropped. `proceed` runs if the user picks `drop`; Enter and Escape pick
/// `keep`.
QWidget* askBeforeLoss(QWidget& parent, const QString& question, const QString& keep,
                       const QString& drop, const std::function<void()>& proceed);

using Writing = std::function<void(const QString& path, const Writer& writer)>;

/// Attempts `write`. If the writer refuses, it asks, and on a yes attempts it again with force.
void writeOrAsk(QWidget& parent, const QString& path, const Writer& writer, const Writing& write);

/// These end in `writeOrAsk`. A name with none of the filters' endings gets that of the chosen one.
void chooseFileToWrite(QWidget& parent, const QString& title, const QString& name,
                       const QString& filters, const Writing& write);
void chooseReportFolder(QWidget& parent, const QString& name, const Writer& writer,
                        const Writing& write);

/// `use` is attempted with the path.
void chooseFileToRead(QWidget& parent, const QString& title, const QString& filters,
                      const std::function<void(const QString& path)>& use);

} // namespace lucilia
