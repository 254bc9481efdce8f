#pragma once

class QMenu;
class QWidget;

namespace lucilia {

/// Adds an entry for each page of the manual, which is built into the program, and one about the
/// program itself.
void addHelpActions(QMenu& menu, QWidget& window);

} // namespace lucilia
