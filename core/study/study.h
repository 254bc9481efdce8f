#pragma once

#include "core/analysis/setup.h"
#include "core/base/progress.h"
#include "core/text/qt_text.h"

#include <QJsonObject>
#include <QString>

#include <memory>

namespace lucilia {

struct PanelState {
    QString id; ///< unique in its study
    QString kind;
    QJsonObject options = {};
    /// Panels with the same row stand side by side, with widths in proportion to their weights.
    int row = 0;
    double weight = 1;

    bool operator==(const PanelState&) const = default;
};

/// All that a user has chosen, as one value. What is left out comes from the model's text.
struct Study {
    QString modelName; ///< its name in the library, or that of its file
    QString modelText;
    std::map<std::string, double> values = {};
    std::map<std::string, Range> ranges = {};
    HistoryTexts histories = {}; ///< perhaps several for a variable: see histories.h
    std::string focus = {};      ///< the parameter along which switches are listed
    /// If this is absent, the model's usual panels are shown.
    std::optional<std::vector<PanelState>> panels = {};
    QByteArray layout = {}; ///< of the window's docks; empty: by the panels' rows
    QString title = {};
    QString caption = {};
    QString hint = {}; ///< one thing to try
    /// Text that is being edited and does not compile yet.
    std::optional<QString> draft = {};
    /// A limit on the step of any run, for brief events at times that cannot be foreseen.
    std::optional<double> longestStep = {};

    /// The user's choices of which variables are populations, where the text does not say.
    std::map<std::string, bool> populations = {};
    std::optional<DataSet> data = {};
    /// What a fit may move: parameters, and variables whose history is then a free constant.
    std::set<std::string> free = {};
    std::optional<Fit> fit = {};

    bool operator==(const Study&) const = default;
    /// Whether the two compile to the same model.
    bool hasModelOf(const Study& other) const;
    /// Drops a fit made for `before` if the model, the data or a history that it held fixed has
    /// changed.
    void dropStaleFit(const Study& before);
};

/// Compiles the study's model, unless it is given. Throws InputError.
Setup setupOf(const Study& study, std::shared_ptr<const AnnotatedModel> compiled = {},
              std::shared_ptr<const Inference> inference = {});

/// `setup` as the window has it once nothing is left to infer.
Setup withInference(const Study& study, const Setup& setup, int threads, const Progress& progress);

/// The same, but only the focus and its range are inferred, which mostly takes one search.
Setup withFocusInferred(const Study& study, const Setup& setup, int threads,
                        const Progress& progress);

} // namespace lucilia
