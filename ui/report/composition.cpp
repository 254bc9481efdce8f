// The order of a report's parts, and its figures.

#include "core/analysis/verdict/sides.h"
#include "core/base/parallel.h"
#include "core/output/results/verdict.h"
#include "core/study/library.h"
#include "core/study/study_fit.h"
#include "ui/panels/layers/sensitivity_bars.h"
#include "ui/panels/registry.h"
#include "ui/panels/sheet_of.h"
#include "ui/report/sections.h"

#include <atomic>

namespace lucilia {
namespace {

using Basis = Article::Basis;

class Composer {
public:
    Composer(const Findings& findings, const Study& study, int threads, const Progress& progress)
        : m_findings(findings)
        , m_setup(findings.setup)
        , m_model(*m_setup.model)
        , m_threads(threads)
        , m_progress(progress)
        , m_article{m_model.title.empty() ? study.modelName : toQt(m_model.title), study}
        , m_omissions(findings.omissions)
        , m_notes(findings.notes)
    {
    }

    Article run(bool withFigures)
    {
        m_article.paragraph(words(
            "Each statement is marked by what it rests on. Local: the linearisation or the normal "
            "form at an equilibrium, which says nothing of solutions far from it. Run: a "
            "simulation from one history, with the digits that a longer and finer run confirms. "
            "Sample: random values of the parameters. Nothing here is a proof. "
            "Lucilia " LUCILIA_VERSION " computed it."));
        addSummary(m_article, m_findings);
        addModel(m_article, m_findings);
        if (m_setup.fit) {
            addFit(m_article, m_findings);
        }
        if (m_setup.data && withFigures) {
            addDataFigure();
        }
        for (const auto& [isThere, add] :
             {std::pair(m_findings.equilibria.has_value(), &addEquilibria),
              {m_findings.reproduction.has_value(), &addReproduction},
              {!m_findings.equations.empty(), &addCharacteristicEquations},
              {!m_findings.scans.empty(), &addSwitches},
              {!m_findings.scans.empty(), &addHopfNumbers}}) {
            if (isThere) {
                add(m_article, m_findings);
            }
        }
        if (withFigures) {
            m_article.heading("Runs and charts");
            addFigures();
        }
        if (!m_findings.sensitivities.empty()) {
            addSensitivities(m_article, m_findings);
            addBars(Measure::Elasticity);
            addBars(Measure::RankCorrelation);
        }
        addLimits();
        return std::move(m_article);
    }

private:
    void addFigure(const QString& file, Sheet sheet, QSizeF size, const Formula& caption,
                   Basis basis)
    {
        for (const Sheet::Item& item : sheet.items) {
            m_notes.add(item.figure->notes.warnings());
            if (item.figure->plots.empty()) {
                m_omissions.push_back({"The figure “" + file.toStdString() + "”",
                                       item.figure->message.chopped(1).toStdString()});
                return;
            }
        }
        m_article.blocks.push_back(
            {.kind = Article::Block::Kind::Figure,
             .text = words(QStringLiteral("Figure %1. ").arg(++m_figures)) + caption,
             .basis = basis,
             .file = file,
             .sheet = std::move(sheet),
             .options = {.width = size.width(),
                         .height = size.height(),
                         .withHandles = true,
                         .withWarnings = false}});
    }

    /// The report's study with these panels, which draws the figure again.
    Study studyWith(const std::vector<PanelState>& panels) const
    {
        Study study = m_article.study;
        study.panels = panels;
        study.layout.clear();
        return study;
    }

    void addDataFigure()
    {
        const std::vector<PanelState> panels = {{"series", "series", {}, 0},
                                                {"residuals", "residuals", {}, 1}};
        Study study = studyWith(panels);
        if (m_setup.fit) {
            takeValues(study, m_model, *m_setup.fit);
        } else {
            m_article.heading("The data");
        }
        // In millimetres.
        const double height = std::clamp(70.0 + (20 * m_model.dimension()), 100.0, 170.0);
        addFigure("data", sheetOf(study, setupOf(study), panels, m_threads, m_progress.silent()),
                  {articleWidth, height},
                  words(m_setup.fit ? "The best fit, and what it leaves of the data."
                                    : "A run at the present values, which are not fitted, and what "
                                      "it leaves of the data."),
                  Basis::Run);
    }

    std::map<QString, std::vector<PanelState>> panelsBeside(const Vector& sides) const
    {
        const std::vector<PanelState> own = panelsOf(m_article.study, m_model);
        const auto chart = std::ranges::find(own, "chart", &PanelState::kind);
        // The portrait shows the present values, unless those rest and a side has more to show.
        const Bifurcation* point = m_findings.nearestSwitch();
        const bool movesPortrait = point != nullptr && point->type == Bifurcation::Type::Hopf &&
                                   isAtRest(m_findings.verdict.run.regime);
        std::map<QString, std::vector<PanelState>> panels;
        const auto add = [&](const QString& file, const QString& kind, QJsonObject options) {
            if (m_setup.data && kind == "series") {
                options[key::withoutData.name] = true;
            }
            panels[file].push_back(
                {kind + QString::number(panels[file].size() + 1), kind, options});
        };
        std::ranges::for_each(
            sides, [&](double side) { add("runs", "series", optionsAt(m_setup, side)); });
        if (sides.empty()) {
            add("runs", "series", {});
        }
        add("portrait", "phase",
            movesPortrait ? optionsAt(m_setup, sides[point->direction > 0 ? 1 : 0])
                          : QJsonObject());
        add("diagram", "diagram", {{key::brief.name, true}});
        QJsonObject plane = chart != own.end() ? chart->options : QJsonObject();
        plane[key::linear.name] = true;
        add("chart", "chart", plane);
        return panels;
    }

    void addFigures()
    {
        Vector sides;
        Formula outcomes;
        if (const Bifurcation* point = m_findings.nearestSwitch()) {
            for (const Verdict& run : runsBeside(m_setup, m_findings.scans[0].found, *point,
                                                 m_threads, m_progress.silent().renewed())) {
                sides.push_back(run.setup.values[m_setup.focus]);
                outcomes =
                    outcomes + prose(" At @ = @: @.", {parameterSymbol(m_model, m_setup.focus),
                                                       valueOf(sides.back(), localDigits),
                                                       sentence(toQt(headlineOf(run)))});
            }
        }
        const auto panels = panelsBeside(sides);
        // Start the slowest figures first, since most keep only one core busy.
        const QStringList files = {"diagram", "chart", "runs", "portrait"};
        std::vector<Sheet> sheets(files.size());
        std::atomic<int> done = 0;
        parallelFor(sizeOf(sheets), m_threads, [&](int task) {
            const std::vector<PanelState>& own = panels.at(files[task]);
            sheets[task] = sheetOf(studyWith(own), m_setup, own, m_threads, m_progress.silent());
            m_progress.advance(1.0 * ++done / sizeOf(sheets));
        });
        const auto add = [&](const QString& file, QSizeF size, const Formula& caption,
                             Basis basis) {
            addFigure(file, sheets[files.indexOf(file)], size, caption, basis);
        };
        // In millimetres.
        constexpr QSizeF single(125, 80);
        const double height = std::clamp(20.0 + (20 * m_model.dimension()), 58.0, 120.0);
        add("runs", {articleWidth, height},
            sides.empty() ? words("A run at the present values.")
                          : words("Runs on both sides of the switch.") + outcomes,
            Basis::Run);
        add("portrait", single, words("A run from the history, as a portrait."), Basis::Run);
        add("diagram", single,
            words("The extrema that are left in runs from the history. The " +
                  QString(m_findings.areCycles() ? "forced cycles" : "equilibria") +
                  " and their switches are local."),
            Basis::Run);
        add("chart", single,
            words(m_findings.areCycles()
                      ? "What the forced cycles and their multipliers give in a plane of two "
                        "parameters."
                      : "What the equilibria and their roots give in a plane of two parameters."),
            Basis::Local);
    }

    void addBars(Measure measure)
    {
        constexpr std::size_t mostAcross = 2;
        std::vector<PanelState> panels;
        Sheet sheet{.values = m_setup.values};
        for (const Target target : {Target::Reproduction, Target::Switch, Target::Equilibrium}) {
            const Sensitivity* found = m_findings.sensitivity(target, measure);
            if (found != nullptr && panels.size() < mostAcross) {
                QJsonObject options = {{key::target.name, key::target.nameOf(target)},
                                       {key::measure.name, key::measure.nameOf(measure)}};
                panels.push_back({key::target.nameOf(target), "sensitivity", options});
                sheet.items.push_back({std::make_shared<const Figure>(barsOf(m_model, *found))});
            }
        }
        if (panels.empty()) {
            return;
        }
        sheet.study = studyWith(panels);
        const bool isLocal = measure == Measure::Elasticity;
        // In millimetres.
        const double height = std::clamp(22 + (4.0 * sizeOf(m_setup.values)), 42.0, 86.0);
        addFigure(
            isLocal ? "elasticities" : "correlations", sheet,
            {articleWidth * sizeOf(panels) / mostAcross, height},
            words(isLocal ? "Elasticities at the present values."
                          : "Partial rank correlations over the ranges, with their 95% intervals."),
            isLocal ? Basis::Local : Basis::Sample);
    }

    void addLimits()
    {
        if (!m_omissions.empty()) {
            m_article.heading("What could not be done").isInSummary = true;
        }
        for (const auto& [what, why] : m_omissions) {
            m_article.paragraph(sentence(toQt(what + ": " + why + "."))).isInSummary = true;
        }
        const QStringList guesses = importNotesIn(m_article.study.modelText);
        if (!guesses.empty()) {
            m_article.heading("How the model was read");
            m_article.paragraph(words("The model was imported from another text, whose lines are "
                                      "meant here. All results rest on this reading."));
        }
        for (const QString& guess : guesses) {
            m_article.paragraph(words(capitalised(guess)));
        }
        if (!m_notes.empty()) {
            m_article.heading("Notes");
        }
        for (const Note& note : m_notes) {
            m_article.paragraph(words(shownNotes({note})));
        }
    }

    const Findings& m_findings;
    const Setup& m_setup;
    const AnnotatedModel& m_model;
    int m_threads;
    const Progress& m_progress;
    Article m_article;
    std::vector<Findings::Omission> m_omissions;
    Notes m_notes;
    int m_figures = 0;
};

} // namespace

Article articleOf(const Findings& findings, const Study& study, bool withFigures, int threads,
                  const Progress& progress)
{
    return Composer(findings, study, threads, progress).run(withFigures);
}

} // namespace lucilia
