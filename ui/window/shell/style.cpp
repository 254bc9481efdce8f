#include "ui/window/shell/style.h"

#include "ui/plot/theme.h"
#include "ui/window/shell/desktop_theme.h"

#include <QApplication>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>

namespace lucilia {
namespace {

/// Qt's Fusion style, with plain gutters between the panels.
class CalmStyle : public QProxyStyle {
public:
    CalmStyle() : QProxyStyle("Fusion") {}

    int pixelMetric(PixelMetric metric, const QStyleOption* option,
                    const QWidget* widget) const override
    {
        if (metric == PM_DockWidgetFrameWidth) {
            return 2;
        }
        return metric == PM_DockWidgetSeparatorExtent || metric == PM_SplitterWidth
                   ? gutter
                   : QProxyStyle::pixelMetric(metric, option, widget);
    }

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override
    {
        if (element != PE_IndicatorDockWidgetResizeHandle && element != PE_FrameStatusBarItem) {
            QProxyStyle::drawPrimitive(element, option, painter, widget);
        }
        // Fusion's outline of a check box is darker than the background, and so lost on a dark one.
        if (element == PE_IndicatorCheckBox && Theme::current().kind() == Theme::Kind::Dark) {
            painter->save();
            painter->setPen(option->palette.color(QPalette::PlaceholderText));
            painter->setBrush(Qt::NoBrush);
            painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
            painter->restore();
        }
    }

    void drawControl(ControlElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override
    {
        if (element != CE_Splitter) {
            QProxyStyle::drawControl(element, option, painter, widget);
        }
    }
};

} // namespace

void styleApplication()
{
    // The theme must read the desktop's palette before the style replaces it.
    auto* theme = new DesktopTheme(qApp);
    QApplication::setStyle(new CalmStyle);
    QFont font("DejaVu Sans");
    font.setPixelSize(13);
    QApplication::setFont(font);
    theme->choose(DesktopTheme::choice());
}

} // namespace lucilia
