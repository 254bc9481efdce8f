#pragma once

#include "ui/export/sheet.h"

#include <QWidget>

class QComboBox;
class QDoubleSpinBox;
class QFormLayout;

namespace lucilia {

/// Gives a control its tooltip, and the name by which tests and screen readers find it.
template <typename Control>
Control* named(Control* control, const QString& name, const QString& tip)
{
    control->setObjectName(name);
    control->setAccessibleName(name);
    control->setToolTip(tip);
    return control;
}

/// The format, size and look of an export.
class ExportForm : public QWidget {
    Q_OBJECT

public:
    ExportForm();

    /// The chosen options, with the defaults of the given format.
    ExportOptions options(const QString& format) const;
    QString format() const;
    bool hasLikeAxes() const { return m_hasLikeAxes; }

    void setFormat(const QString& format);
    /// Chooses between a grid and the rows that the panels have in the window.
    void keepRows(bool isOn);
    /// Shows the resulting size, font size and DPI, including those that the user has not set.
    void showSizeOf(const Sheet& sheet);

signals:
    void changed();

private:
    void addLookControls(QFormLayout& form);
    void addSizeControls(QFormLayout& form);
    void addFlags(QFormLayout& form);

    ExportOptions m_options;
    QComboBox* m_columns;
    QComboBox* m_format;
    QComboBox* m_preset;
    QComboBox* m_unit;
    QDoubleSpinBox* m_width;
    QDoubleSpinBox* m_height;
    QDoubleSpinBox* m_fontSize;
    QDoubleSpinBox* m_dpi;
    bool m_hasLikeAxes = true;
};

} // namespace lucilia
