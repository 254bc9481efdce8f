#pragma once

#include "ui/plot/text/typeset.h"

#include <QWidget>

namespace lucilia {

/// Shows the program's sentences in a box whose size does not depend on them. If room is short,
/// they run together without line breaks, and then shrink. A sentence is shown whole or not at all,
/// and "more" leads to the rest.
class SentenceBox : public QWidget {
    Q_OBJECT

public:
    struct Sentence {
        QString text;
        QPalette::ColorRole role = QPalette::Text;
        bool startsLine = true; ///< if there is room

        bool operator==(const Sentence&) const = default;
    };

    /// Empty sentences are skipped.
    void setSentences(std::vector<Sentence> sentences);
    /// All sentences as plain text, with a line break before each that starts a line.
    QString text() const;
    /// The number of sentences that do not fit.
    int leftOut() const { return setting().leftOut; }

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    struct Piece {
        Typeset text;
        QPointF origin;
        QPalette::ColorRole role;
    };
    struct Setting {
        QSize room;
        std::vector<Piece> pieces = {};
        int leftOut = 0;
    };

    /// Lays out the sentences at a font size; none if they do not fit.
    std::optional<std::vector<Piece>> set(const std::vector<Sentence>& sentences, int size,
                                          bool runsOn) const;
    const Setting& setting() const;

    std::vector<Sentence> m_sentences;
    mutable std::optional<Setting> m_setting;
};

} // namespace lucilia
