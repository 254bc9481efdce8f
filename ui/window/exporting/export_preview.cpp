#include "ui/window/exporting/export_preview.h"

#include "ui/controls/text_label.h"
#include "ui/export/caption.h"
#include "ui/export/formats.h"
#include "ui/window/exporting/export_form.h"

#include <QClipboard>
#include <QGridLayout>
#include <QGuiApplication>
#include <QPlainTextEdit>
#include <QToolButton>

namespace lucilia {

ExportPreview::ExportPreview()
    : m_pause(this, 30, [this] { draw(); })
    , m_picture(
          named(paragraphLabel({}, QPalette::Text), "Preview", "The figure as it will be exported"))
    , m_captionText(named(new QPlainTextEdit, "Caption", "A caption for this figure"))
{
    m_picture->setAlignment(Qt::AlignCenter);
    m_picture->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    m_captionText->setReadOnly(true);
    m_captionText->setFrameShape(QFrame::NoFrame);
    m_captionText->setTabChangesFocus(true);
    m_captionText->setFixedHeight((3 * fontMetrics().lineSpacing()) + 12);
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(m_picture, 0, 0, 1, 2);
    layout->addWidget(m_captionText, 1, 0, 2, 1);
    layout->setRowStretch(0, 1);
    for (const bool isLatex : {false, true}) {
        QToolButton* copy = quietButton(isLatex ? "Copy as LaTeX" : "Copy the caption",
                                        "Put the caption on the clipboard", QPalette::Link);
        copy->setObjectName(copy->text());
        layout->addWidget(copy, isLatex ? 2 : 1, 1);
        connect(copy, &QToolButton::clicked, this, [this, isLatex] {
            if (m_sheet) {
                QGuiApplication::clipboard()->setText(isLatex ? latexCaption(m_caption)
                                                              : m_captionText->toPlainText());
                emit copied("The caption is on the clipboard.");
            }
        });
    }
}

void ExportPreview::setSheet(const Sheet& sheet, const AnnotatedModel& model)
{
    m_sheet = sheet;
    m_caption = captionOf(sheet, model);
    m_captionText->setPlainText(toQt(plainText(m_caption)));
    m_pause.start();
}

void ExportPreview::setOptions(const ExportOptions& options)
{
    m_options = options;
    m_pause.start();
}

void ExportPreview::setMessage(const QString& message)
{
    m_sheet.reset();
    m_captionText->clear();
    m_picture->setText(message);
}

void ExportPreview::draw()
try {
    if (m_sheet) {
        const QSizeF inches = m_sheet->size(m_options) / millimetresPerInch;
        ExportOptions scaled = m_options;
        scaled.dpi = std::max(1, static_cast<int>(devicePixelRatioF() *
                                                  std::min(m_picture->width() / inches.width(),
                                                           m_picture->height() / inches.height())));
        QPixmap picture = QPixmap::fromImage(toImage(*m_sheet, scaled));
        picture.setDevicePixelRatio(devicePixelRatioF());
        m_picture->setPixmap(picture);
    }
} catch (const std::runtime_error& error) {
    m_picture->setText(capitalised(QString::fromUtf8(error.what())));
}

void ExportPreview::resizeEvent(QResizeEvent* /*event*/)
{
    m_pause.start();
}

} // namespace lucilia
