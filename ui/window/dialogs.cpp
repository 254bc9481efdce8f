#include "ui/window/dialogs.h"

#include <QFileDialog>
#include <QMessageBox>

namespace lucilia {
namespace {

QFileDialog* fileDialog(QWidget& parent, const QString& title, const QString& filters,
                        const PathUse& use)
{
    auto* dialog = new QFileDialog(&parent, title, {}, filters);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    // Queued, so that the file dialog has gone before a message appears.
    const auto chosen = [&parent, use](const QString& path) {
        attempt(parent, [&] { use(path); });
    };
    QObject::connect(dialog, &QFileDialog::fileSelected, &parent, chosen, Qt::QueuedConnection);
    return dialog;
}

} // namespace

void showProblem(QWidget& parent, const QString& problem)
{
    auto* box = new QMessageBox(QMessageBox::Warning, "Lucilia", {}, QMessageBox::Ok, &parent);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setTextFormat(Qt::PlainText);
    box->setText(problem.startsWith("cannot") ? "Lucilia " + problem : problem);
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

void chooseFileToWrite(QWidget& parent, const QString& title, const QString& name,
                       const QString& filters, const PathUse& use)
{
    QFileDialog* dialog = fileDialog(parent, title, filters, use);
    const auto followFilter = [dialog](const QString& filter) {
        dialog->setDefaultSuffix(filter.section("*.", 1).section(')', 0, 0));
    };
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog, followFilter);
    followFilter(filters);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->selectFile(name);
    dialog->open();
}

void chooseFileToRead(QWidget& parent, const QString& title, const QString& filters,
                      const PathUse& use)
{
    QFileDialog* dialog = fileDialog(parent, title, filters, use);
    dialog->setFileMode(QFileDialog::ExistingFile);
    dialog->open();
}

} // namespace lucilia
