#pragma once

#include <QString>

#include <functional>

class QWidget;

namespace lucilia {

/// None of these blocks: each opens its dialog and returns.

void showProblem(QWidget& parent, const QString& problem);

/// Runs `action`, and shows any error. True if there was none.
bool attempt(QWidget& parent, const std::function<void()>& action);

using PathUse = std::function<void(const QString& path)>;

/// `use` is attempted with the path. A name without an ending gets that of the chosen filter.
void chooseFileToWrite(QWidget& parent, const QString& title, const QString& name,
                       const QString& filters, const PathUse& use);
void chooseFileToRead(QWidget& parent, const QString& title, const QString& filters,
                      const PathUse& use);

} // namespace lucilia
