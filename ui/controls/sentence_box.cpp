#include "ui/controls/sentence_box.h"

#include "ui/controls/layout.h"
#include "ui/controls/range_editor.h"
#include "ui/controls/text_label.h"
#include "ui/plot/figure.h"

#include <QEvent>
#include <QPainter>

namespace lucilia {

void SentenceBox::setSentences(std::vector<Sentence> sentences)
{
    std::erase_if(sentences, [](const Sentence& each) { return each.text.isEmpty(); });
    if (sentences != m_sentences) {
        m_sentences = std::move(sentences);
        m_setting.reset();
        setAccessibleName(text());
        update();
    }
}

QString SentenceBox::text() const
{
    QString all;
    for (const Sentence& each : m_sentences) {
        all += (all.isEmpty() ? "" : each.startsLine ? "\n" : " ") + each.text;
    }
    return all;
}

std::optional<std::vector<SentenceBox::Piece>>
SentenceBox::set(const std::vector<Sentence>& sentences, int size, bool runsOn) const
{
    const int lines = height() / (size + 2);
    const double pitch = std::floor(1.0 * height() / std::max(lines, 1));
    std::vector<Piece> pieces;
    double x = 0;
    int line = 0;
    for (const Sentence& each : sentences) {
        if (each.startsLine && !runsOn && x > 0) {
            x = 0;
            ++line;
        }
        for (bool isFirst = true; const Typeset& text : Typeset::linesOf(sentence(each.text), size,
                                                                         width() - x, width())) {
            if (!std::exchange(isFirst, false)) {
                x = 0;
                ++line;
            }
            if (line >= lines || (text.width() > 0 && x + text.width() > width())) {
                return std::nullopt;
            }
            pieces.push_back({text, {x, (line * pitch) + size - 1}, each.role});
            x += text.width() + size;
        }
    }
    return pieces;
}

const SentenceBox::Setting& SentenceBox::setting() const
{
    if (m_setting && m_setting->room == size()) {
        return *m_setting;
    }
    Setting& next = m_setting.emplace(Setting{size()});
    std::optional<std::vector<Piece>> pieces = set(m_sentences, font().pixelSize(), false);
    for (int size = font().pixelSize(); !pieces && size >= leastLegibleSize; --size) {
        pieces = set(m_sentences, size, true);
    }
    while (!pieces && next.leftOut < sizeOf(m_sentences)) {
        const auto end = m_sentences.end() - ++next.leftOut;
        const bool warns =
            std::ranges::count(end, m_sentences.end(), QPalette::BrightText, &Sentence::role) > 0;
        std::vector<Sentence> kept(m_sentences.begin(), end);
        kept.push_back(
            {warns ? "more warnings…" : "more…", warns ? QPalette::BrightText : QPalette::Link});
        pieces = set(kept, leastLegibleSize, true);
    }
    next.pieces = pieces.value_or(std::vector<Piece>());
    return next;
}

bool SentenceBox::event(QEvent* event)
{
    if (event->type() == QEvent::MouseButtonPress && leftOut() > 0) {
        QLabel* all = paragraphLabel("all sentences", QPalette::Text);
        all->setText(text());
        all->setFixedWidth(width());
        popupAt(*this, stacked({all}));
        return true;
    }
    if (event->type() == QEvent::Enter) {
        setCursor(leftOut() > 0 ? Qt::PointingHandCursor : Qt::ArrowCursor);
    }
    return QWidget::event(event);
}

void SentenceBox::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    for (const auto& [text, origin, role] : setting().pieces) {
        painter.setPen(palette().color(role));
        text.draw(painter, origin);
    }
}

} // namespace lucilia
