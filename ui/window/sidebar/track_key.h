#pragma once

#include "ui/plot/figure.h"

#include <QWidget>

namespace lucilia {

/// What the colours on the tracks mean.
class TrackKey : public QWidget {
public:
    using Entries = std::vector<std::pair<Fill, QString>>;

    void setEntries(const Entries& entries);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    /// Draws, if there is a painter, and returns the height.
    int layOut(QPainter* painter) const;

    Entries m_entries;
};

} // namespace lucilia
