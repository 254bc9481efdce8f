#pragma once

#include "core/base/range.h"

#include <QWidget>

class QCheckBox;

namespace lucilia {

class CheckedField;

/// Edits the two ends of a range, and whether it is logarithmic.
class RangeEditor : public QWidget {
    Q_OBJECT

public:
    RangeEditor(const QString& name, const Range& range);

signals:
    void changed(const lucilia::Range& range);
    void scaleChanged(const lucilia::Range& range);

private:
    void take(const Range& range);
    void showRange();

    Range m_range;
    CheckedField* m_min;
    CheckedField* m_max;
    QCheckBox* m_log;
};

/// A small window under `anchor` that closes, and deletes itself, on a click elsewhere.
QWidget* popupAt(QWidget& anchor, QLayout* layout, std::optional<QPoint> pixel = {});

} // namespace lucilia
