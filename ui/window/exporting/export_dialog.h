#pragma once

#include "core/bifurcation/line/switches.h"
#include "core/jobs/job_queue.h"
#include "core/study/disk/safekeeping.h"
#include "ui/panels/sheet_of.h"
#include "ui/window/exporting/sheet_list.h"

#include <QDialog>

class QLabel;
class QListWidget;
class QPushButton;

namespace lucilia {

class ExportForm;
class ExportPreview;

/// Previews and exports panels, which it computes at full quality for print. The dialog is kept
/// between uses, with its choices and its computed figures.
class ExportDialog : public QDialog {
    Q_OBJECT

public:
    /// What the window has to export.
    struct Offer {
        Study study;
        Setup setup;
        std::vector<SheetList::Entry> entries;
        /// The switches along the parameter in focus.
        Switches switches = {};
    };

    explicit ExportDialog(QWidget* parent = nullptr);

    /// Opens the dialog. A sheet that the user has arranged is kept until the model's name changes.
    void offer(Offer offer);
    void setFormat(const QString& format);
    /// False until the figures are finished, and while a file is waiting to be written.
    bool isReady() const { return m_isFinished && !m_awaited; }
    /// Saves now, or as soon as everything is computed. Throws InputError.
    void save(const QString& path, const Writer& writer = {});

signals:
    void exported(const QString& news);

protected:
    void hideEvent(QHideEvent* event) override;

private:
    struct Target {
        QString path;
        Writer writer;
    };
    /// What the figures depend on, apart from the offer: the panels, and whether they share axes.
    using Choice = std::pair<std::vector<PanelState>, bool>;

    /// Lists the sheets: the window's panels, both sides of each switch, and the user's own.
    void listSheets(int chosen);
    bool isOwnChosen() const;
    void chooseSheet(int index);
    void takeChange(bool isArranged);
    void findSides(const Bifurcation& point);
    /// Brings the preview up to date with the list and the form.
    void refresh();
    void compute();
    void receive(const Delivery& delivery);
    void takeSheet(const Sheet& sheet, bool isFinal);
    void animate(const QString& format);
    void write(const Target& target, const QByteArray& bytes, const Notes& notes);
    void await(std::optional<Target> target);
    void chooseFile();

    Offer m_offer;
    std::shared_ptr<FigureStore> m_store;
    std::optional<Choice> m_choice;
    std::vector<SheetList::Entry> m_own;
    std::optional<Sheet> m_sheet; ///< the sheet that the preview shows
    bool m_isFinished = false;
    std::shared_ptr<const Animation> m_animation;
    std::optional<Target> m_awaited;
    JobQueue m_jobs;

    QWidget* m_controls;
    QListWidget* m_sheets;
    SheetList* m_list;
    ExportForm* m_form;
    ExportPreview* m_preview;
    QLabel* m_state;
    QPushButton* m_close;
    QPushButton* m_copy;
    QPushButton* m_save;
};

} // namespace lucilia
