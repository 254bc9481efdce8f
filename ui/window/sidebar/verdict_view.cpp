#include "ui/window/sidebar/verdict_view.h"

#include "core/analysis/regimes/attraction.h"
#include "core/base/names.h"
#include "core/output/results/verdict.h"
#include "ui/controls/layout.h"
#include "ui/controls/sentence_box.h"
#include "ui/controls/text_label.h"
#include "ui/plot/theme.h"

#include <QPainter>
#include <QThread>

namespace lucilia {

namespace {

/// The most important sentences come first, since there may be no room for the last.
std::vector<SentenceBox::Sentence> sentencesOf(const Verdict& verdict, const Tracks& tracks)
{
    const int focus = verdict.setup.focus;
    const Notes notes =
        tracks.isRefined(focus) ? withCyclesSought(verdict.notes()) : verdict.notes();
    std::vector<SentenceBox::Sentence> all = {
        {toQt(analysisText(verdict, tracks.along(focus)))},
        {toQt(simulationText(verdict))},
        {toQt(attractorText(verdict.setup, tracks.along(focus))), QPalette::Text, false}};
    const auto addNotes = [&](bool areWarnings) {
        for (const Note& note : notes) {
            if (note.isWarning() == areWarnings) {
                all.push_back({shownNotes({note}), roleOf({note})});
            }
        }
    };
    addNotes(true);
    all.push_back({toQt(theoremText(verdict))});
    addNotes(false);
    return all;
}

} // namespace

VerdictView::VerdictView(Workspace& workspace, Tracks& tracks)
    : m_workspace(workspace)
    , m_tracks(tracks)
    , m_jobs(this)
    , m_staleTimer(this, m_jobs,
                   [this](bool isStale) {
                       m_headline->setEnabled(!isStale);
                       m_sentences->setEnabled(!isStale);
                   })
    , m_headline(new TextLabel(TextLabel::Style::Headline))
    , m_sentences(new SentenceBox)
{
    setAccessibleName("Verdict");
    QLayout* layout = stacked({m_headline, m_sentences}, this);
    layout->setContentsMargins(13, 4, 10, 2);
    layout->setSpacing(2);
    // The height is fixed, so that a new text moves no plot. It holds three lines, or four small
    // ones.
    constexpr int heightOfSentences = 52;
    m_headline->setFixedHeight(m_headline->fontMetrics().height());
    m_sentences->setFixedHeight(heightOfSentences);
    m_headline->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    m_sentences->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    new ProgressLine(m_jobs, this);
    connect(&workspace, &Workspace::modelChanged, this, [this] {
        m_jobs.cancel();
        m_requested.reset();
        m_verdict.reset();
        m_error.clear();
        showVerdict();
    });
    connect(&workspace, &Workspace::changed, this, &VerdictView::refresh);
    connect(&tracks, &Tracks::updated, this, &VerdictView::showVerdict);
    connect(&m_jobs, &JobQueue::delivered, this, [this](const Delivery& delivery) {
        const auto* verdict = std::any_cast<Verdict>(&delivery.result);
        m_verdict = verdict != nullptr ? std::make_shared<Verdict>(*verdict) : nullptr;
        m_error = delivery.error;
        showVerdict();
    });
    refresh();
}

QString VerdictView::text() const
{
    return m_headline->text() + '\n' + m_sentences->text();
}

void VerdictView::refresh()
{
    const Setup& setup = m_workspace.setup();
    if (std::exchange(m_requested, setup.values) != setup.values) {
        m_staleTimer.ensureRunning();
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

void VerdictView::showVerdict()
{
    QString headline = "…";
    std::vector<SentenceBox::Sentence> sentences = {{m_error}};
    if (std::vector<std::string> blanks = m_workspace.setup().model->blanks(); !blanks.empty()) {
        std::ranges::transform(blanks, blanks.begin(), symbolText);
        headline = blanks.size() == 1 ? "A parameter needs a value" : "Some parameters need values";
        sentences = {{"Type in " + toQt(joined(blanks)) +
                      " beside the sliders, or in the model's text. A fit to data can find " +
                      (blanks.size() == 1 ? "it" : "them") + " too."}};
    } else if (m_verdict) {
        m_verdict->setup.focus = m_workspace.setup().focus;
        headline = toQt(headlineOf(*m_verdict));
        sentences = sentencesOf(*m_verdict, m_tracks);
    }
    m_headline->setFormula(sentence(headline));
    m_sentences->setSentences(std::move(sentences));
    emit arrived(m_verdict);

    update();
}

void VerdictView::paintEvent(QPaintEvent* /*event*/)
{
    const Theme theme = Theme::current();
    Ink ink = m_verdict ? inkOf(m_verdict->run.regime) : Ink::Paper;
    const bool fluctuates = ink == Ink::Undecided && m_verdict->equilibria &&
                            m_verdict->equilibria->linearRegime() == LinearRegime::Oscillating;
    ink = ink == Ink::Chaotic || ink == Ink::QuasiPeriodic || fluctuates ? Ink::Oscillating : ink;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(blend(theme[Ink::Paper], theme[ink], ink == Ink::Extinct ? 0.9 : 0.4));
    painter.drawRoundedRect(rect(), 4, 4);
}

} // namespace lucilia
