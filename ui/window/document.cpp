#include "ui/window/document.h"

#include "core/study/library.h"
#include "core/study/study_file.h"
#include "core/study/text_file.h"
#include "ui/window/dialogs.h"
#include "ui/window/panel_area.h"

#include <QFileInfo>
#include <QMessageBox>
#include <QSettings>

namespace lucilia {

Document::Document(Workspace& workspace, PanelArea& panels, const QString& path, QWidget& window)
    : QObject(&window)
    , m_workspace(workspace)
    , m_panels(panels)
    , m_window(window)
{
    connect(&workspace, &Workspace::changed, this, &Document::showTitle);
    adopt(path);
}

QStringList Document::recentFiles()
{
    return QSettings().value("recent").toStringList();
}

void Document::adopt(const QString& path)
{
    const QString file =
        isBuiltIn(path) || path.isEmpty() ? QString() : QFileInfo(path).absoluteFilePath();
    m_studyPath = file.endsWith(".lucilia", Qt::CaseInsensitive) ? file : QString();
    m_saved = m_workspace.study();
    if (!file.isEmpty()) {
        constexpr int mostRecent = 10;
        QStringList recent = QStringList(file) + recentFiles();
        recent.removeDuplicates();
        QSettings().setValue("recent", recent.mid(0, mostRecent));
    }
    showTitle();
}

bool Document::hasUnsavedWork() const
{
    return m_studyPath.isEmpty() ? m_workspace.study().modelText != m_saved.modelText
                                 : m_workspace.study() != m_saved;
}

void Document::showTitle()
{
    const Study& study = m_workspace.study();
    const QString name = !m_studyPath.isEmpty()  ? QFileInfo(m_studyPath).fileName()
                         : study.title.isEmpty() ? study.modelName
                                                 : study.title;
    m_window.setWindowTitle(name + "[*] – Lucilia");
    m_window.setWindowModified(hasUnsavedWork());
}

void Document::afterAsking(const std::function<void()>& proceed)
{
    if (!hasUnsavedWork()) {
        proceed();
        return;
    }
    auto* box =
        new QMessageBox(QMessageBox::Question, "Lucilia", "Save the changes to this study?",
                        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &m_window);
    box->setAttribute(Qt::WA_DeleteOnClose);
    const auto answered = [this, proceed](int answer) {
        if (answer == QMessageBox::Save) {
            save(proceed);
        } else if (answer == QMessageBox::Discard) {
            proceed();
        }
    };
    connect(box, &QMessageBox::finished, this, answered, Qt::QueuedConnection);
    box->open();
}

void Document::open(const QString& nameOrPath)
{
    attempt(m_window, [&] {
        afterAsking([this, nameOrPath, opened = openStudy(nameOrPath)] {
            m_workspace.edit("opening", [&](Study& study) { study = opened; });
            m_workspace.history().clear();
            m_panels.arrange();
            adopt(nameOrPath);
        });
    });
}

void Document::chooseFile()
{
    chooseFileToRead(
        m_window, "Open",
        "Studies, models and exported figures (*.lucilia *.dde *.ode *.svg *.png);;All files (*)",
        [this](const QString& path) { open(path); });
}

void Document::saveTo(const QString& path)
{
    writeFile(path, toJson(m_panels.arranged()));
    adopt(path);
}

void Document::save(const std::function<void()>& then)
{
    if (m_studyPath.isEmpty()) {
        saveAs(then);
    } else if (attempt(m_window, [&] { saveTo(m_studyPath); }) && then) {
        then();
    }
}

void Document::saveAs(const std::function<void()>& then)
{
    const QString name =
        m_studyPath.isEmpty() ? m_workspace.study().modelName + ".lucilia" : m_studyPath;
    chooseFileToWrite(
        m_window, "Save the study", name, "Lucilia study (*.lucilia)",
        [this, then](const QString& path) {
            saveTo(path.endsWith(".lucilia", Qt::CaseInsensitive) ? path : path + ".lucilia");
            if (then) {
                then();
            }
        });
}

void Document::saveModel()
{
    chooseFileToWrite(m_window, "Save the model", m_workspace.study().modelName + ".dde",
                      "Lucilia model (*.dde)", [this](const QString& path) {
                          writeFile(path, m_workspace.study().modelText.toUtf8());
                          if (m_studyPath.isEmpty()) {
                              adopt(path);
                          }
                      });
}

bool Document::mayClose()
{
    if (m_isLeaving || !hasUnsavedWork()) {
        return true;
    }
    afterAsking([this] {
        m_isLeaving = true;
        m_window.close();
    });
    return false;
}

} // namespace lucilia
