#pragma once

#include <QBoxLayout>
#include <QScrollArea>

namespace lucilia {

/// An empty space that takes the room that is left over.
struct Spacer {
    int stretch = 0;
};

/// One entry of a row or a column. The entries share any spare room in proportion to `stretch`.
struct BoxItem {
    BoxItem(QWidget* part, int share = 0, Qt::Alignment side = {})
        : widget(part)
        , stretch(share)
        , alignment(side)
    {
    }
    BoxItem(QLayout* part) : layout(part) {}
    BoxItem(Spacer spacer) : stretch(spacer.stretch) {}

    QWidget* widget = nullptr;
    QLayout* layout = nullptr;
    int stretch = 0;
    Qt::Alignment alignment;
};

/// A row and a column. With an `owner`, they become its layout.
QBoxLayout* sideBySide(std::initializer_list<BoxItem> items, QWidget* owner = nullptr);
QBoxLayout* stacked(std::initializer_list<BoxItem> items, QWidget* owner = nullptr);

/// Makes `page` fill a scroll area, and scroll if it needs more room.
QScrollArea* scrolling(QWidget* page);

/// Hides a widget and deletes it later, since the change that removes it may have come from one of
/// its parts. Until then its parts send no signals, and are not found by name.
void retire(QWidget& widget);

} // namespace lucilia
