#include "ui/window/shell/help.h"

#include "ui/controls/layout.h"
#include "ui/controls/text_label.h"
#include "ui/plot/theme.h"

#include <QApplication>
#include <QDialog>
#include <QLineEdit>
#include <QMenu>
#include <QMessageBox>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextTable>
#include <QToolButton>

namespace lucilia {

namespace {

/// Adds space between the blocks of a page and lightens its tables, since Qt's Markdown is cramped.
void loosen(QTextDocument& page)
{
    for (QTextBlock block = page.begin(); block.isValid(); block = block.next()) {
        QTextCursor cursor(block);
        QTextBlockFormat format = block.blockFormat();
        if (cursor.currentTable() == nullptr && !format.hasProperty(QTextFormat::BlockCodeFence)) {
            format.setTopMargin(format.headingLevel() > 1 ? 20 : 8);
            format.setBottomMargin(8);
            cursor.setBlockFormat(format);
        }
    }
    for (QTextFrame* frame : page.rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame)) {
            QTextTableFormat format = table->format();
            format.setBorderCollapse(true);
            format.setBorderStyle(QTextFrameFormat::BorderStyle_Solid);
            format.setBorderBrush(Theme::current()[Ink::Faint]);
            format.setCellPadding(5);
            table->setFormat(format);
        }
    }
}

QLayout* controlsFor(QTextBrowser* browser)
{
    QToolButton* back = quietButton("‹ Back", "The page before", QPalette::Link);
    auto* search = new QLineEdit;
    search->setPlaceholderText("Find on this page");
    search->setAccessibleName(search->placeholderText());
    search->setToolTip("Enter finds the next");
    back->hide();
    QObject::connect(back, &QToolButton::clicked, browser, &QTextBrowser::backward);
    QObject::connect(browser, &QTextBrowser::backwardAvailable, back, &QWidget::setVisible);
    QObject::connect(search, &QLineEdit::returnPressed, browser, [=] {
        if (!browser->find(search->text())) {
            browser->moveCursor(QTextCursor::Start);
            browser->find(search->text());
        }
    });
    return sideBySide({back, Spacer(), search});
}

void showHelp(QWidget& parent, const QString& page)
{
    auto* browser = parent.findChild<QTextBrowser*>("manual");
    if (browser == nullptr) {
        auto* dialog = new QDialog(&parent);
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        dialog->setWindowTitle("Lucilia's manual");
        dialog->resize(860, 680);
        browser = new QTextBrowser;
        browser->setObjectName("manual");
        browser->setAccessibleName("Manual");
        browser->document()->setDocumentMargin(18);
        QObject::connect(browser, &QTextBrowser::sourceChanged, browser,
                         [browser] { loosen(*browser->document()); });
        stacked({controlsFor(browser), browser}, dialog);
    }
    browser->setSource(QUrl("qrc:/docs/" + page + ".md"));
    browser->window()->show();
    browser->window()->raise();
}

void showAbout(QWidget& parent)
{
    auto* box = new QMessageBox(
        QMessageBox::NoIcon, "About Lucilia",
        "Lucilia " + QApplication::applicationVersion() +
            "\n\nA laboratory for delay differential equations, named after Nicholson's "
            "blowfly.\n\n"
            "Free software under the GNU General Public License, version 3 or later. "
            "It is built on Qt, Eigen, Highway, Boost, HarfBuzz, GIFLIB and CLI11.",
        QMessageBox::Ok, &parent);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setIconPixmap(QApplication::windowIcon().pixmap(64));
    box->open();
}

} // namespace

void addHelpActions(QMenu& menu, QWidget& window)
{
    const QList<std::pair<QString, QString>> pages = {{"window", "The &window and its panels"},
                                                      {"tutorial", "&Tutorial"},
                                                      {"figures", "Fi&gures"},
                                                      {"terms", "T&erms"},
                                                      {"language", "The model &language"},
                                                      {"printed", "Printe&d equations"},
                                                      {"data", "D&ata and fits"},
                                                      {"report", "The &report"},
                                                      {"inference", "What is &inferred"},
                                                      {"methods", "&Methods and their limits"},
                                                      {"errata", "Errata of the &papers"}};
    for (const auto& [page, title] : pages) {
        menu.addAction(title, &window, [&window, name = page] { showHelp(window, name); });
    }
    menu.actions().constFirst()->setShortcut(Qt::Key_F1);
    menu.addSeparator();
    menu.addAction("&About Lucilia", &window, [&window] { showAbout(window); });
}

} // namespace lucilia
