#pragma once

#include <QList>
#include <QString>

class QWidget;

namespace lucilia {

/// The pages of the manual, which is built into the program: each file's name with its title.
QList<std::pair<QString, QString>> helpPages();
void showHelp(QWidget& parent, const QString& page);
void showAbout(QWidget& parent);

} // namespace lucilia
