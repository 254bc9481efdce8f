#include "ui/window/shell/gallery_browser.h"

#include "core/study/library.h"
#include "ui/controls/checked_field.h"
#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/export/formats.h"
#include "ui/panels/sheet_of.h"

#include <QListWidget>
#include <QPushButton>

namespace lucilia {
namespace {

constexpr QSize thumbnail(171, 108);
constexpr QSize cell(184, 138);
constexpr int perRow = 6;

QString paperOf(const Study& study)
{
    return study.title.section(", Fig", 0, 0);
}

} // namespace

GalleryBrowser::GalleryBrowser(QWidget* parent)
    : QDialog(parent)
    , m_jobs(this)
    , m_undrawn(galleryNames())
    , m_caption(paragraphLabel({}, QPalette::NoRole))
{
    setWindowTitle("Gallery");
    auto* page = new QWidget;
    page->setBackgroundRole(QPalette::Base);
    auto* papers = new QVBoxLayout(page);
    QPixmap blank(thumbnail);
    blank.fill(palette().color(QPalette::AlternateBase));
    QString paper;
    for (const QString& name : galleryNames()) {
        const Study study = openStudy(name);
        if (std::exchange(paper, paperOf(study)) != paperOf(study)) {
            addPaper(paper, *papers);
        }
        QListWidget* list = m_lists.back();
        auto* item = new QListWidgetItem(blank, study.title.mid(paper.size() + 2), list);
        item->setData(Qt::UserRole, name);
        item->setData(Qt::AccessibleDescriptionRole,
                      study.title + ". " + study.caption + "\nTry this: " + study.hint);
        item->setToolTip(plainTip(study.caption));
        list->setFixedSize((perRow * cell.width()) + 8,
                           (((list->count() + perRow - 1) / perRow) * cell.height()) + 4);
    }
    QScrollArea* scroller = scrolling(page);
    scroller->setFocusPolicy(Qt::NoFocus);
    m_caption->setAlignment(Qt::AlignTop);
    m_caption->setFixedHeight(5 * fontMetrics().height());
    auto* open = new QPushButton("Open");
    open->setToolTip("Open this figure, to explore it with the sliders");
    open->setDefault(true);
    stacked({scroller, sideBySide({{m_caption, 1}, {open, 0, Qt::AlignBottom}})}, this);
    resize((perRow * cell.width()) + 72, 690);
    m_lists.front()->setCurrentRow(0);

    connect(open, &QPushButton::clicked, this, &QDialog::accept);
    connect(this, &QDialog::accepted, this, [this] { emit chosen(m_selected); });
    connect(&m_jobs, &JobQueue::delivered, this, [this](const Delivery& delivery) {
        const QString name = m_undrawn.takeFirst();
        const auto* sheet = std::any_cast<Sheet>(&delivery.result);
        for (const QListWidget* list : m_lists) {
            for (int row = 0; row < list->count() && sheet != nullptr; ++row) {
                if (list->item(row)->data(Qt::UserRole) == name) {
                    const QImage image = toImage(
                        *sheet, {.width = 95, .height = 60, .dpi = 160, .withTitles = false});
                    const QPixmap picture = QPixmap::fromImage(
                        image.scaled(thumbnail * devicePixelRatio(), Qt::KeepAspectRatio,
                                     Qt::SmoothTransformation));
                    QIcon icon(picture);
                    icon.addPixmap(picture, QIcon::Selected);
                    list->item(row)->setIcon(icon);
                }
            }
        }
        drawNextThumbnail();
    });
}

void GalleryBrowser::addPaper(const QString& paper, QLayout& layout)
{
    QListWidget* list = m_lists.emplace_back(new QListWidget);
    list->setAccessibleName(paper);
    list->setToolTip("Double-click a figure to open it");
    list->setViewMode(QListView::IconMode);
    list->setMovement(QListView::Static);
    list->setIconSize(thumbnail);
    list->setGridSize(cell);
    list->setFrameShape(QFrame::NoFrame);
    list->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    layout.addWidget(new TextLabel(TextLabel::Style::Heading, paper));
    layout.addWidget(list);
    connect(list, &QListWidget::itemSelectionChanged, this, [this, list] { select(list); });
    connect(list, &QListWidget::itemDoubleClicked, this, &QDialog::accept);
}

void GalleryBrowser::select(QListWidget* list)
{
    if (list->selectedItems().empty()) {
        return;
    }
    m_selected = list->selectedItems().front()->data(Qt::UserRole).toString();
    m_caption->setText(
        list->selectedItems().front()->data(Qt::AccessibleDescriptionRole).toString());
    for (QListWidget* other : m_lists) {
        if (other != list) {
            other->clearSelection();
        }
    }
}

void GalleryBrowser::drawNextThumbnail()
{
    if (m_undrawn.empty()) {
        return;
    }
    m_jobs.submit([name = m_undrawn.front()](const Progress& progress, const JobQueue::Publish&) {
        const Study study = openStudy(name);
        return std::any(sheetOf(study, setupOf(study), {study.panels.value().front()}, 0, progress,
                                {2 * thumbnail.width()}));
    });
}

void GalleryBrowser::showEvent(QShowEvent* event)
{
    QDialog::showEvent(event);
    m_jobs.cancel();
    drawNextThumbnail();
}

void GalleryBrowser::hideEvent(QHideEvent* event)
{
    QDialog::hideEvent(event);
    m_jobs.cancel();
}

} // namespace lucilia
