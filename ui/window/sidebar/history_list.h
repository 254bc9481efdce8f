#pragma once

#include "ui/window/workspace.h"

#include <QWidget>

class QFormLayout;

namespace lucilia {

class CheckedField;

/// A field for each variable's histories.
class HistoryList : public QWidget {
    Q_OBJECT

public:
    explicit HistoryList(Workspace& workspace);

    void refresh();

private:
    void addField(QFormLayout& form, const std::string& name);

    Workspace& m_workspace;
    std::vector<CheckedField*> m_fields;
};

} // namespace lucilia
