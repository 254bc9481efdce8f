#include "ui/window/shell/notice.h"

#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"

#include <QToolButton>

namespace lucilia {

Notice::Notice(QWidget* parent) : QWidget(parent), m_text(new QLabel)
{
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    m_text->setObjectName("notice");
    m_text->setTextFormat(Qt::PlainText);
    m_text->setWordWrap(true);
    QToolButton* close = quietButton("✕", "Close this notice");
    sideBySide({{m_text, 1}, {close, 0, Qt::AlignTop}}, this)->setContentsMargins(13, 6, 5, 6);
    connect(close, &QToolButton::clicked, this, &QWidget::hide);
    hide();
}

void Notice::setText(const QString& text)
{
    constexpr int mostCharacters = 900;
    m_text->setText(text.left(mostCharacters));
    setHidden(text.isEmpty());
}

} // namespace lucilia
