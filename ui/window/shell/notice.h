#pragma once

#include <QWidget>

class QLabel;

namespace lucilia {

/// A few lines above the panels that need no answer: a caption, or news of the file.
class Notice : public QWidget {
public:
    explicit Notice(QWidget* parent = nullptr);

    /// An empty text hides it.
    void setText(const QString& text);

private:
    QLabel* m_text;
};

} // namespace lucilia
