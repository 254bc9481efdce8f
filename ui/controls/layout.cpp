#include "ui/controls/layout.h"

namespace lucilia {
namespace {

QBoxLayout* filled(QBoxLayout* box, std::initializer_list<BoxItem> items)
{
    for (const BoxItem& item : items) {
        if (item.widget != nullptr) {
            box->addWidget(item.widget, item.stretch, item.alignment);
        } else if (item.layout != nullptr) {
            box->addLayout(item.layout);
        } else {
            box->addStretch(item.stretch);
        }
    }
    return box;
}

} // namespace

QBoxLayout* sideBySide(std::initializer_list<BoxItem> items, QWidget* owner)
{
    return filled(new QHBoxLayout(owner), items);
}

QBoxLayout* stacked(std::initializer_list<BoxItem> items, QWidget* owner)
{
    return filled(new QVBoxLayout(owner), items);
}

QScrollArea* scrolling(QWidget* page)
{
    auto* area = new QScrollArea;
    area->setWidget(page);
    area->setWidgetResizable(true);
    return area;
}

void retire(QWidget& widget)
{
    for (QObject* child : widget.findChildren<QObject*>()) {
        child->blockSignals(true);
        child->setObjectName({});
    }
    widget.hide();
    widget.deleteLater();
}

} // namespace lucilia
