#include "ui/window/verdict_view.h"

#include "core/analysis/attraction.h"
#include "core/model/names.h"
#include "ui/controls/progress_line.h"
#include "ui/controls/text_label.h"
#include "ui/plot/regime_inks.h"
#include "ui/report/verdict_text.h"

#include <QPainter>
#include <QThread>
#include <QVBoxLayout>

namespace lucilia {

VerdictView::VerdictView(Workspace& workspace, Tracks& tracks, QWidget* parent)
    : QWidget(parent)
    , m_workspace(workspace)
    , m_tracks(tracks)
    , m_jobs(this)
    , m_headline(new TextLabel(TextLabel::Style::Headline))
    , m_analysis(new TextLabel(TextLabel::Style::Plain))
    , m_evidence(new TextLabel(TextLabel::Style::Plain))
    , m_note(new TextLabel(TextLabel::Style::Muted))
{
    setAccessibleName("Verdict");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(13, 4, 10, 6);
    layout->setSpacing(2);
    for (TextLabel* label : {m_headline, m_analysis, m_evidence, m_note}) {
        // Fixed, so that a new text does not make the whole window lay itself out again.
        label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        label->setFixedHeight(label->fontMetrics().height());
        label->setHasSymbols(label != m_note);
    }
    auto* top = new QHBoxLayout;
    m_headline->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    top->setSpacing(24);
    top->addWidget(m_headline);
    top->addWidget(m_note, 1);
    m_note->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    m_note->setAccessibleName("Notes");
    m_note->setFixedHeight(m_headline->height() + 3);
    layout->addLayout(top);
    layout->addWidget(m_analysis);
    layout->addWidget(m_evidence);
    new ProgressLine(m_jobs, this);
    connect(&workspace, &Workspace::modelChanged, this, [this] {
        m_jobs.cancel();
        m_requested.reset();
        m_verdict.reset();
        showVerdict();
    });
    m_staleTimer.setSingleShot(true);
    m_staleTimer.setInterval(250);
    connect(&m_staleTimer, &QTimer::timeout, this, [this] { setStale(true); });
    connect(&workspace, &Workspace::changed, this, &VerdictView::refresh);
    connect(&tracks, &Tracks::updated, this, &VerdictView::showVerdict);
    connect(&m_jobs, &JobQueue::delivered, this, [this](const Delivery& delivery) {
        setStale(false);
        if (delivery.isCurrent) {
            m_staleTimer.stop();
        } else {
            m_staleTimer.start();
        }
        const auto* verdict = std::any_cast<Verdict>(&delivery.result);
        m_verdict = verdict != nullptr ? std::make_shared<Verdict>(*verdict) : nullptr;
        showVerdict();
        if (verdict == nullptr && m_workspace.setup().model->blanks().empty()) {
            m_analysis->setText(delivery.error);
        }
    });
    refresh();
}

QString VerdictView::text() const
{
    return m_headline->text() + '\n' + m_analysis->text() + '\n' + m_evidence->text() + '\n' +
           m_note->text();
}

void VerdictView::refresh()
{
    const Setup& setup = m_workspace.setup();
    if (std::exchange(m_requested, setup.values) != setup.values) {
        if (!m_staleTimer.isActive()) {
            m_staleTimer.start();
        }
        m_jobs.submit([setup](const Progress& progress, const JobQueue::Publish& publish) {
            // A longer run waits a moment: during a drag the panels need the cores more.
            const auto publishAndYield = [&](const Verdict& early) {
                constexpr int twoFrames = 33;
                publish(early);
                QThread::msleep(twoFrames);
                progress.throwIfStopped();
            };
            return std::any(verdictOf(setup, progress, publishAndYield));
        });
    }
}

void VerdictView::setStale(bool isStale)
{
    for (TextLabel* label : {m_headline, m_analysis, m_evidence, m_note}) {
        label->setEnabled(!isStale);
    }
}

void VerdictView::showVerdict()
{
    if (m_verdict) {
        m_verdict->setup.focus = m_workspace.setup().focus;
    }
    m_headline->setText(m_verdict ? headlineOf(*m_verdict) : "…");
    m_analysis->setText(m_verdict ? analysisText(*m_verdict, m_tracks.along(m_verdict->setup.focus))
                                  : QString());
    if (std::vector<std::string> blanks = m_workspace.setup().model->blanks(); !blanks.empty()) {
        std::ranges::transform(blanks, blanks.begin(), symbolText);
        m_headline->setText(blanks.size() == 1 ? "A parameter needs a value"
                                               : "Some parameters need values");
        m_analysis->setText("Type in " + toQt(joined(blanks)) +
                            " beside the sliders, or in the model's text. A fit to data can find " +
                            (blanks.size() == 1 ? "it" : "them") + " too.");
    }
    m_evidence->setText(m_verdict ? simulationText(*m_verdict) + "   " + theoremText(*m_verdict)
                                  : QString());
    if (const QString along =
            m_verdict ? attractorText(m_verdict->setup, m_tracks.along(m_verdict->setup.focus))
                      : QString();
        !along.isEmpty()) {
        // Where there is room.
        TextLabel* line =
            m_evidence->text().size() < m_analysis->text().size() ? m_evidence : m_analysis;
        line->setText(line->text().trimmed() + "   " + along);
    }
    Notes notes = m_verdict ? m_verdict->notes() : Notes();
    if (m_verdict && m_tracks.isRefined(m_verdict->setup.focus)) {
        notes = withCyclesSought(notes);
    }
    m_note->setText(shownNotes(notes).replace('\n', ' '));
    m_note->setForegroundRole(roleOf(notes));
    emit arrived(m_verdict);

    update();
}

void VerdictView::paintEvent(QPaintEvent* /*event*/)
{
    const Theme theme = Theme::current();
    Ink ink = m_verdict ? inkOf(m_verdict->run.regime) : Ink::Paper;
    const bool fluctuates = ink == Ink::Undecided && m_verdict->equilibria &&
                            m_verdict->equilibria->outlook() == Outlook::Oscillating;
    ink = ink == Ink::Chaotic || ink == Ink::QuasiPeriodic || fluctuates ? Ink::Oscillating : ink;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(blend(theme[Ink::Paper], theme[ink], ink == Ink::Extinct ? 0.9 : 0.4));
    painter.drawRoundedRect(rect(), 4, 4);
}

} // namespace lucilia
