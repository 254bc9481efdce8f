#include "ui/window/dialogs.h"

#include "core/study/disk/file_name.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>

namespace lucilia {
namespace {

/// Takes the folder of an earlier report, which a dialog for saving would enter like any other.
class ReportFolderDialog : public QFileDialog {
public:
    using QFileDialog::QFileDialog;

    void accept() override
    {
        const QString path = selectedFiles().value(0);
        // This dialog is hidden where the desktop has its own, which reports the choice itself.
        if (testAttribute(Qt::WA_DontShowOnScreen) || !fileExists(pathIn(path, "report.html"))) {
            QFileDialog::accept();
        } else {
            emit fileSelected(path);
            done(Accepted);
        }
    }
};

void open(QFileDialog* dialog, const std::function<void(const QString&)>& use)
{
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    // Queued, so that the file dialog has gone before a message appears.
    QObject::connect(dialog, &QFileDialog::fileSelected, dialog->parent(), use,
                     Qt::QueuedConnection);
    dialog->open();
}

void prepareToWrite(QFileDialog& dialog, const QString& name)
{
    // The writer decides, as only it sees the name with its ending.
    dialog.setOption(QFileDialog::DontConfirmOverwrite);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.selectFile(name);
}

QMessageBox* messageBox(QWidget& parent, QMessageBox::Icon icon, const QString& text)
{
    auto* box = new QMessageBox(icon, "Lucilia", {}, QMessageBox::NoButton, &parent);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setTextFormat(Qt::PlainText);
    box->setText(text);
    return box;
}

QString questionAbout(const QStringList& paths, const Writer& writer)
{
    QStringList names;
    for (const QString& path : paths) {
        names << "“" + fileNameOf(path) + "”";
    }
    const bool isOne = names.size() == 1;
    const QString why = !writer.command.isEmpty() ? " may hold work of yours"
                        : writer.known.isEmpty()  ? " exists already"
                                                  : " was changed by another program or window";
    return names.join(", ") + why + (isOne ? ". Replace it?" : ". Replace them?");
}

} // namespace

QString fileNameOf(const QString& path)
{
    return QFileInfo(readablePath(path)).fileName();
}

void showProblem(QWidget& parent, const QString& problem)
{
    QMessageBox* box = messageBox(parent, QMessageBox::Warning,
                                  problem.startsWith("cannot") ? "Lucilia " + problem : problem);
    box->addButton(QMessageBox::Ok);
    box->open();
}

bool attempt(QWidget& parent, const std::function<void()>& action)
{
    try {
        action();
        return true;
    } catch (const std::exception& error) {
        showProblem(parent, QString::fromUtf8(error.what()));
        return false;
    }
}

QWidget* askBeforeLoss(QWidget& parent, const QString& question, const QString& keep,
                       const QString& drop, const std::function<void()>& proceed)
{
    QMessageBox* box = messageBox(parent, QMessageBox::Question, question);
    box->setDefaultButton(box->addButton(keep, QMessageBox::RejectRole));
    QObject::connect(box->addButton(drop, QMessageBox::DestructiveRole), &QPushButton::clicked,
                     &parent, proceed, Qt::QueuedConnection);
    box->open();
    return box;
}

void writeOrAsk(QWidget& parent, const QString& path, const Writer& writer, const Writing& write)
{
    attempt(parent, [&] {
        try {
            write(path, writer);
        } catch (const WorkAtStake& refusal) {
            Writer forced = writer;
            forced.isForced = true;
            askBeforeLoss(parent, questionAbout(refusal.paths(), writer), "Cancel", "Replace",
                          [=, &parent] { writeOrAsk(parent, path, forced, write); });
        }
    });
}

void chooseFileToWrite(QWidget& parent, const QString& title, const QString& name,
                       const QString& filters, const Writing& write)
{
    auto* dialog = new QFileDialog(&parent, title, {}, filters);
    const auto chosen = std::make_shared<QString>(filters);
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog,
                     [chosen](const QString& filter) { *chosen = filter; });
    prepareToWrite(*dialog, name);
    open(dialog, [=, &parent](const QString& path) {
        const bool hasEnding =
            filters.contains("(*." + QFileInfo(path).suffix() + ")", Qt::CaseInsensitive);
        writeOrAsk(parent, hasEnding ? path : path + chosen->section("(*", 1).section(')', 0, 0),
                   {}, write);
    });
}

void chooseReportFolder(QWidget& parent, const QString& name, const Writer& writer,
                        const Writing& write)
{
    auto* dialog = new ReportFolderDialog(&parent, "Name the report's folder", {}, "Folders (*)");
    prepareToWrite(*dialog, name);
    open(dialog, [=, &parent](const QString& path) { writeOrAsk(parent, path, writer, write); });
}

void chooseFileToRead(QWidget& parent, const QString& title, const QString& filters,
                      const std::function<void(const QString&)>& use)
{
    auto* dialog = new QFileDialog(&parent, title, {}, filters);
    dialog->setFileMode(QFileDialog::ExistingFile);
    open(dialog, [&parent, use](const QString& path) { attempt(parent, [&] { use(path); }); });
}

} // namespace lucilia
