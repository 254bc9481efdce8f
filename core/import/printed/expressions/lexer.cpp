#include "core/import/printed/expressions/lexer.h"

#include "core/expression/functions.h"
#include "core/import/printed/expressions/number.h"
#include "core/import/printed/glyphs/extent.h"
#include "core/import/printed/glyphs/name.h"

namespace lucilia {
namespace {

using Kind = PrintedToken::Kind;

bool isLetter(QChar c)
{
    return (c.isLetter() && c <= 'z') || (c >= u'Α' && c <= u'ω' && c.isLetter());
}

bool isDigit(QChar c)
{
    return c >= '0' && c <= '9';
}

/// A part of a run of letters and digits.
struct Piece {
    enum class Role : std::uint8_t { Known, Unknown, Function, Power };

    QString text;
    Role role = Role::Unknown;
};

class Lexer {
public:
    Lexer(const Glyphs& glyphs, Reading& reading) : m_glyphs(glyphs), m_reading(reading) {}

    std::vector<PrintedToken> run(Span span)
    {
        m_whole = span;
        read(span);
        m_tokens.push_back({Kind::End, {}, span.to});
        return std::move(m_tokens);
    }

private:
    int lineAt(qsizetype at) const { return m_glyphs.lines[at]; }

    void add(Kind kind, const QString& text, qsizetype at)
    {
        m_tokens.push_back({kind, text, at, std::exchange(m_hasSpace, false)});
    }

    void read(Span span)
    {
        for (qsizetype at = span.from; at < span.to;) {
            const QChar c = m_glyphs[at];
            if (isGap(c)) {
                const qsizetype next = afterGap(m_glyphs, at, span.to);
                if (!m_glyphs.isLatex && m_glyphs[{at, next}].contains('\n')) {
                    add(Kind::LineBreak, {}, at);
                }
                at = next;
                m_hasSpace = true;
            } else if (const qsizetype end = readCalculus(at, span.to); end > at) {
                at = end;
            } else if (isDigit(c) || (c == '.' && at + 1 < span.to && isDigit(m_glyphs[at + 1]))) {
                const PrintedNumber number =
                    numberAt(m_glyphs, {at, span.to}, m_whole,
                             m_tokens.empty() ? PrintedToken() : m_tokens.back(), m_reading);
                add(Kind::Number, number.digits, at);
                at += number.length;
            } else if (isLetter(c) || c == glyph::wordStart ||
                       (c >= glyph::hat && c <= glyph::tilde)) {
                at = readNames(at, span.to);
            } else {
                const bool isPower = c == '*' && m_glyphs[at + 1] == '*';
                add(Kind::Sign,
                    isPower     ? QChar('^')
                    : c == ';'  ? QChar(',')
                    : c == u'·' ? QChar(u'×')
                                : c,
                    at);
                at += isPower ? 2 : 1;
            }
        }
    }

    /// Reads an integral or a derivative at `at`, and returns its end, or `at` if there is none. An
    /// integral's tokens are ∫, its variable, its limits and integrand, and `differential`. The
    /// derivative of x becomes the name x_prime.
    qsizetype readCalculus(qsizetype at, qsizetype limit)
    {
        static const std::array derivatives = {
            patternOf(
                R"(^<D>\{ *(?<x><N>) *\}(?<sub> ?_(?:\{[^{}]+\}|[\p{L}\d]+))? *(?<time>\( *t[^()]*\))?)"),
            patternOf(
                R"(^<F>\{ *d(?:\^\{1\})? *(?<x><N>) *(?<time>\([^()]*\))? *\}\{ *d *t(?:\^\{1\})? *\})"),
            patternOf(R"(^<F>\{ *d *\}\{ *d *t *\} *(?<x><N>) *(?<time>\( *t[^()]*\))?)"),
            patternOf(R"(^d(?<x><N>) *(?<time>\([^()]*\))? */ *dt\b)")};
        if (const std::optional<Span> end = differentialOf(m_glyphs, {at, limit}, m_reading)) {
            const QString name = identifierOf(m_glyphs[*end].mid(1));
            m_reading.seenAlone << name;
            add(Kind::Sign, "∫", at);
            add(Kind::Name, name, at);
            read({at + 1, end->from});
            add(Kind::Sign, glyph::differential, end->from);
            return end->to;
        }
        const bool mayBeDerivative =
            m_glyphs[at] == glyph::dot || m_glyphs[at] == glyph::fraction || m_glyphs[at] == 'd';
        for (std::size_t i = 0; i < derivatives.size() && mayBeDerivative; ++i) {
            const Match match = derivatives[i].match(m_glyphs[{at, limit}]);
            if (const QString name = identifierOf(match.captured("x") + match.captured("sub"));
                m_reading.variables.contains(name)) {
                add(Kind::Name, name + "_prime", at);
                read({at + match.capturedStart("time"), at + match.capturedEnd("time")});
                return at + match.capturedLength();
            }
        }
        return at;
    }

    /// The end of the subscript whose `_` is at `at`. Typed letters belong to it unless fewer make
    /// a known name.
    qsizetype endOfSubscript(const QString& base, qsizetype at, qsizetype limit) const
    {
        if (m_glyphs[at + 1] == '{' || m_glyphs[at + 1] == '(') {
            return endOfBracket(m_glyphs.text, at + 1, limit);
        }
        const bool isNumber = isDigit(m_glyphs[at + 1]);
        qsizetype end = at + 1;
        while (end < limit &&
               (isDigit(m_glyphs[end]) || (!isNumber && isLetter(m_glyphs[end]) &&
                                           (end == at + 1 || m_glyphs[end] <= 'z')))) {
            ++end;
        }
        for (qsizetype shorter = end; shorter > at + 1 && !isNumber; --shorter) {
            if (m_reading.knows(identifierOf(base + m_glyphs[{at, shorter}])) ||
                m_reading.knows(identifierOf(base.right(1) + m_glyphs[{at, shorter}]))) {
                return shorter;
            }
        }
        return end;
    }

    /// Reads a run of letters, or one accented or upright name, with the scripts that follow it.
    qsizetype readNames(qsizetype from, qsizetype limit)
    {
        // No name is longer, and a longer run is taken in parts.
        constexpr qsizetype longestRun = 40;
        static const QRegularExpression mark(R"(^(?:\^\{ *[*'] *\}|\^\*|'))");
        qsizetype at = from;
        const bool isRun = isLetter(m_glyphs[from]);
        while (isRun && at < std::min(limit, from + longestRun) &&
               (isLetter(m_glyphs[at]) || isDigit(m_glyphs[at]))) {
            ++at;
        }
        if (m_glyphs[from] == glyph::wordStart) {
            at = std::clamp(m_glyphs.text.indexOf(glyph::wordEnd, from) + 1, from + 1, limit);
        } else if (!isRun) {
            at = endOfBracket(m_glyphs.text, from + 1, limit);
        }
        const QString run = m_glyphs[{from, at}];
        QString scripts;
        Span power;
        while (at < limit) {
            const qsizetype start = m_glyphs.isMath[at] && m_glyphs[at] == ' ' ? at + 1 : at;
            const qsizetype raised =
                m_glyphs[start] == '^' ? endOfBracket(m_glyphs.text, start + 1, limit) : start;
            if (const qsizetype length =
                    mark.match(m_glyphs[{start, std::min(limit, start + 8)}]).capturedLength()) {
                at = start + length;
            } else if (m_glyphs[start] == '_' && !scripts.contains('_') && start < limit) {
                at = endOfSubscript(run, start, limit);
            } else if (raised > start && raised < limit && m_glyphs[raised] == '_' &&
                       power.isEmpty()) {
                power = {start, at = raised};
                continue;
            } else {
                break;
            }
            scripts += m_glyphs[{start, at}];
        }
        addNames(run, scripts, isRun, from, at);
        read(power);
        return at;
    }

    void addNames(const QString& run, const QString& scripts, bool isRun, qsizetype from,
                  qsizetype end)
    {
        static const QRegularExpression age(R"(^_\{?(?:t *- *)?(τ[^}]*|tau)\}?$)");
        static const QRegularExpression base(R"(^_\{?(10|2|e)\}?$)");
        const QString word = identifierOf(run);
        const Match delayed = age.match(scripts);
        if (!isRun && builtIns().contains(word.toStdString()) &&
            (scripts.isEmpty() || scripts.contains(base))) {
            add(Kind::Function, word + base.match(scripts).captured(1).remove('e'), from);
        } else if (delayed.hasMatch() && !m_reading.knows(identifierOf(run.right(1) + scripts)) &&
                   m_reading.variables.contains(identifierOf(run.right(1)))) {
            const QString name = identifierOf(run.right(1));
            m_reading.note(readable(run.right(1) + scripts) + " is read as " + name + "(t − " +
                               readable(delayed.captured(1)) + ")",
                           lineAt(from));
            addPieces(split(run, {}, from, end), {}, from);
            for (const auto& [kind, text] : {std::pair(Kind::Sign, QString("(")),
                                             {Kind::Name, "t"},
                                             {Kind::Sign, "-"},
                                             {Kind::Name, identifierOf(delayed.captured(1))},
                                             {Kind::Sign, ")"}}) {
                add(kind, text, from);
            }
        } else {
            addPieces(isRun ? split(run, scripts, from, end) : std::vector{Piece{run}}, scripts,
                      from);
            m_tokens.back().isUpright = m_glyphs[from] == glyph::wordStart;
        }
    }

    void addPieces(const std::vector<Piece>& pieces, const QString& scripts, qsizetype at)
    {
        for (const Piece& piece : pieces) {
            if (piece.role == Piece::Role::Power) {
                add(Kind::Sign, "^", at);
                add(Kind::Number, piece.text, at);
            } else {
                add(piece.role == Piece::Role::Function ? Kind::Function : Kind::Name,
                    identifierOf(piece.text + (&piece == &pieces.back() ? scripts : QString())),
                    at);
            }
        }
        if (pieces.size() == 1 && pieces[0].role == Piece::Role::Unknown &&
            m_tokens.back().text != "e") {
            m_reading.seenAlone << m_tokens.back().text;
        }
    }

    /// Classifies a piece of a run, with a cost that grows as it gets less likely. `last` is the
    /// piece before it.
    std::optional<std::pair<Piece, int>> judged(const QString& text, const QString& scripts,
                                                const Piece* last, bool mayBeCalled,
                                                bool isMath) const
    {
        static const QRegularExpression letter(R"(^\p{L}\d*$)");
        static const QRegularExpression digits(R"(\d+$)");
        constexpr int known = 10;
        constexpr int unknown = 20;
        const QString bare = QString(text).remove(digits);
        if (isDigit(text[0])) {
            const bool isPower =
                (text.size() == 1 ? text[0] >= '2' : text == "10") && !isMath && last != nullptr &&
                (m_reading.variables.contains(identifierOf(last->text)) ||
                 (m_glyphs.isCopied && m_reading.constants.contains(identifierOf(last->text)) &&
                  !m_reading.knows(identifierOf(last->text + "1"))));
            return isPower ? std::optional(std::pair(Piece{text, Piece::Role::Power}, known - 2))
                           : std::nullopt;
        }
        if (m_reading.knows(identifierOf(text + scripts)) || (text == "t" && scripts.isEmpty())) {
            return {{{text, Piece::Role::Known}, known}};
        }
        // A text may write both τd and τ_d.
        if (const QString lowered = text.left(1) + "_" + text.mid(1);
            !isMath && scripts.isEmpty() && text.size() > 1 &&
            m_reading.constants.contains(identifierOf(lowered))) {
            return {{{lowered, Piece::Role::Known}, known}};
        }
        if (mayBeCalled && scripts.isEmpty() && builtIns().contains(text.toStdString())) {
            return {{{text, Piece::Role::Function}, known}};
        }
        if (text.contains(letter)) {
            return {{{text}, unknown}};
        }
        // A Greek letter may be spelt out, but two letters such as mu may as well be a product.
        if (!isMath && symbolFor(bare).size() == 1) {
            return {{{text}, bare.size() > 2 ? known + 4 : unknown + 5}};
        }
        return std::nullopt;
    }

    /// The cheapest way to cut a run into pieces, none of them longer than `longest`.
    std::vector<Piece> cheapest(const QString& run, const QString& scripts, qsizetype longest,
                                qsizetype from, qsizetype end) const
    {
        const QChar next = m_glyphs[afterGap(m_glyphs, end, m_whole.to)];
        const bool mayBeCalled =
            end < m_whole.to &&
            (QStringLiteral("([{^").contains(next) ||
             (m_glyphs[end] == ' ' && run.size() <= 4 && (isLetter(next) || isDigit(next))));
        std::vector<std::optional<std::pair<int, std::vector<Piece>>>> best(run.size() + 1);
        best[0].emplace();
        for (qsizetype start = 0; start < run.size(); ++start) {
            for (qsizetype stop = start + 1;
                 stop <= std::min(run.size(), start + longest) && best[start]; ++stop) {
                auto [cost, pieces] = *best[start];
                const bool isLast = stop == run.size();
                const auto piece =
                    judged(run.mid(start, stop - start), isLast ? scripts : QString(),
                           pieces.empty() ? nullptr : &pieces.back(), isLast && mayBeCalled,
                           m_glyphs.isMath[from]);
                if (piece && (!best[stop] || cost + piece->second < best[stop]->first)) {
                    pieces.push_back(piece->first);
                    best[stop] = {cost + piece->second, pieces};
                }
            }
        }
        return best.back() ? best.back()->second : std::vector{Piece{run}};
    }

    std::vector<Piece> split(const QString& run, const QString& scripts, qsizetype from,
                             qsizetype end)
    {
        // Runs like these are probably one name. So is any run, if the writer puts * in products.
        static const QRegularExpression wordLike(
            "^\\p{L}(max|min|in|out|on|eff|tot|opt)$|^(mu|nu|[α-ω])?[a-z]{4,}$");
        const std::vector<Piece> best = cheapest(run, scripts, run.size(), from, end);
        const std::vector<Piece> parts = best.size() > 1 || run.size() == 1
                                             ? best
                                             : cheapest(run, scripts, run.size() - 1, from, end);
        const auto countOf = [&](Piece::Role role) {
            return std::ranges::count(parts, role, &Piece::role);
        };
        const auto unknownPair =
            std::ranges::adjacent_find(parts, [](const Piece& a, const Piece& b) {
                return a.role == Piece::Role::Unknown && b.role == Piece::Role::Unknown &&
                       a.text[0] <= 'z' && b.text[0] <= 'z';
            });
        const QString name = readable(run + scripts);
        const bool isOneName = best.size() == 1;
        const bool isInDoubt =
            isOneName ? best[0].role == Piece::Role::Known &&
                            !m_reading.variables.contains(identifierOf(run + scripts)) &&
                            parts.size() > 1 && countOf(Piece::Role::Known) == std::ssize(parts)
                      : unknownPair != parts.end() || countOf(Piece::Role::Power) > 0;
        if (!isInDoubt) {
            // A product with a Greek letter, or of known variables, is obvious and needs no note.
            const bool isPlain = std::ranges::any_of(parts, [&](const Piece& piece) {
                return piece.text[0] > 'z' || piece.text == "e" || piece.text == "t" ||
                       (m_reading.variables.contains(identifierOf(piece.text)) &&
                        countOf(Piece::Role::Unknown) == 0);
            });
            if (!isOneName && !isPlain && countOf(Piece::Role::Function) == 0) {
                m_reading.products << name;
            }
            return best;
        }
        if (const auto power = std::ranges::find(parts, Piece::Role::Power, &Piece::role);
            power != parts.end()) {
            const QString lost = power[-1].text + power->text;
            const int choice = m_reading.ask(
                lost, "Has " + lost + " lost a raised exponent?",
                {"yes, it is " + power[-1].text + "^" + power->text, "no, it is a name"}, 0,
                lineAt(from));
            std::vector<Piece> joined = parts;
            joined[power - parts.begin() - 1].text = lost;
            joined.erase(joined.begin() + (power - parts.begin()));
            return choice == 0 ? parts : joined;
        }
        return splitAsAnswered(parts, unknownPair - parts.begin(), isOneName,
                               !m_glyphs.isMath[from] &&
                                   (run.contains(wordLike) || m_glyphs[m_whole].contains('*')),
                               scripts, from);
    }

    /// Asks whether letters are a product or one name: the unknown ones from `first` on, or all of
    /// them if the run is a known name or looks like a word.
    std::vector<Piece> splitAsAnswered(std::vector<Piece> parts, qsizetype first, bool isKnownWhole,
                                       bool isWordLike, const QString& scripts, qsizetype at)
    {
        const bool asksAll = isKnownWhole || isWordLike;
        const auto begin = parts.begin() + (asksAll ? 0 : first);
        const auto end =
            asksAll ? parts.end() : std::find_if(begin, parts.end(), [](const Piece& piece) {
                return piece.role != Piece::Role::Unknown || piece.text[0] > 'z';
            });
        QStringList names;
        std::transform(begin, end, std::back_inserter(names),
                       [](const Piece& piece) { return piece.text; });
        const QString tail = end == parts.end() ? scripts : QString();
        const QString name = names.join("") + readable(tail);
        const bool isOne =
            m_reading.ask(
                identifierOf(names.join("") + tail), "Is " + name + " a product or one name?",
                {"the product " + names.join(" × ") + readable(tail), "one name"},
                isWordLike || (isKnownWhole && !m_glyphs.isMath[at]) ? 1 : 0, lineAt(at)) == 1;
        if (isOne) {
            *begin = {names.join(""), Piece::Role::Known};
            parts.erase(begin + 1, end);
        }
        return parts;
    }

    const Glyphs& m_glyphs;
    Reading& m_reading;
    Span m_whole;
    bool m_hasSpace = false;
    std::vector<PrintedToken> m_tokens;
};

} // namespace

std::vector<PrintedToken> tokensOf(const Glyphs& glyphs, Span span, Reading& reading)
{
    return Lexer(glyphs, reading).run(span);
}

} // namespace lucilia
