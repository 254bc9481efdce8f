#pragma once

#include "ui/controls/countdown.h"
#include "ui/export/sheet.h"

#include <QWidget>

class QLabel;
class QPlainTextEdit;

namespace lucilia {

/// A sheet as it will be exported, and its caption, to be copied as text or as LaTeX.
class ExportPreview : public QWidget {
    Q_OBJECT

public:
    ExportPreview();

    void setSheet(const Sheet& sheet, const AnnotatedModel& model);
    void setOptions(const ExportOptions& options);
    /// Shows a message in place of the sheet.
    void setMessage(const QString& message);

signals:
    void copied(const QString& news);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void draw();

    std::optional<Sheet> m_sheet;
    ExportOptions m_options;
    Formula m_caption;
    Countdown m_pause;
    QLabel* m_picture;
    QPlainTextEdit* m_captionText;
};

} // namespace lucilia
