#pragma once

#include "core/jobs/job_queue.h"
#include "ui/plot/view/figure_view.h"
#include "ui/window/shell/main_window.h"

#include <QApplication>
#include <QTemporaryDir>

namespace lucilia {

class StabilitySlider;

/// The real window, with settings of its own, and a user's hands.
class Driver {
public:
    explicit Driver(const QString& model = "ricker");
    ~Driver();

    /// Keeps the user's settings and recovered work out of reach, for as long as the folder lives.
    static void isolate(const QTemporaryDir& folder);

    MainWindow& window() { return *m_window; }
    template <typename Widget> Widget& find(const QString& name = {})
    {
        auto* widget = m_window->findChild<Widget*>(name);
        if (widget == nullptr) {
            qFatal("There is no widget '%s'", qPrintable(name));
        }
        return *widget;
    }
    StabilitySlider& slider(const QString& parameter);
    FigureView& view(const QString& panel);
    double value(const std::string& parameter);
    QString verdict();

    bool isBusy() const;
    /// Until every result is on screen. False if that takes minutes.
    bool settle();
    void type(const QString& field, const QString& text);
    /// The menu entry that starts with this text, without its accelerator mark.
    void choose(const QString& entry);
    /// In the menu that is open. False if it has no such entry.
    static bool clickEntry(const QString& text);
    /// In its middle.
    void rightClick(QWidget& widget);
    /// Presses at the first pixel, moves through the others, and releases.
    static void drag(QWidget& widget, const std::vector<QPointF>& pixels,
                     const std::function<void()>& afterEach = {});
    static void turnWheel(QWidget& widget, QPointF pixel, int clicks);

private:
    std::unique_ptr<MainWindow> m_window;
};

} // namespace lucilia
