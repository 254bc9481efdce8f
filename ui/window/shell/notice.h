#pragma once

#include <QWidget>

class QLabel;

namespace lucilia {

/// A message above the panels that needs no answer, such as a caption or news about the file.
class Notice : public QWidget {
public:
    explicit Notice(QWidget* parent = nullptr);

    /// An empty text hides the notice.
    void setText(const QString& text);

private:
    QLabel* m_text;
};

} // namespace lucilia
