#include "core/import/printed/refusals.h"

#include "core/import/printed/glyphs/name.h"

namespace lucilia {

InputError refusalOf(OtherKind kind, int line)
{
    const auto refusal = [&](const std::string& what, const std::string& fix) {
        return InputError(what + " cannot be read", {line}, fix);
    };
    switch (kind) {
    case OtherKind::Noise:
        return refusal("a stochastic equation, with noise,",
                       "Without its terms of noise, the rest can be studied.");
    case OtherKind::Space:
        return refusal("a partial differential equation, in space or age,",
                       "Write the equations of a uniform population, or of a few patches.");
    case OtherKind::FractionalOrder:
        return refusal("a derivative of fractional order", "For the order 1, write x'(t) =.");
    case OtherKind::DiscreteTime:
        return refusal("an equation in discrete time", "Lucilia takes differential equations.");
    case OtherKind::Matrices:
        return refusal("an equation with matrices or vectors", "Write one for each component.");
    case OtherKind::ComplexVariables:
        return refusal("an equation in complex variables",
                       "Write one for the real part and one for the imaginary part.");
    case OtherKind::Renewal:
        break;
    }
    return refusal("a renewal equation, which gives a value and no rate,",
                   "Differentiate it, if its kernel allows that.");
}

std::optional<OtherKind> otherKindOf(const QString& left, const QString& right)
{
    static const QString order =
        R"((?:\{ *(?:[α-ωa-z]|[01]\.\d|<F>|\d/)[^=]{0,12}?\}|[α-ωa-z]|0\.\d+))";
    static const std::vector<std::pair<OtherKind, QRegularExpression>> forms = {
        {OtherKind::FractionalOrder,
         patternOf(R"((?:[Dd∂](?:_\{[^{}]*\}|_\w)?\^)" + order +
                   R"(|D[ \n]?t?[ \n]?[αβνq][ \n]?t?(?= *<N> ?\(t\))|d ?t ?[αq] *$)[^=,]{0,40}$)")},
        {OtherKind::Space,
         patternOf(R"(∂ *(?:\^\{?\d\}?)?_?\{? *t|\{ *d *<N> *\([^()]*,[^()]*\) *\}\{ *d *t|)"
                   R"(_\{?t\}? *(?:\([^()]*,[^()]*\) *$|\+ *<N>_\{?[ax]\b))")},
        {OtherKind::Matrices,
         patternOf(R"(\{ *d *t *\} *[(\[]? *<matrix>|<matrix>.*(?:<D>|'|\{ *d *t *\}))")},
        {OtherKind::DiscreteTime,
         patternOf(
             R"(^ *\p{L}(?:_\{?\w\}?)? *(?:[_^]\{(?:[^{}]*,)?|[(\[])? *[tnk] *\+ *(?:1|Δ ?t) *[})\]]? *$|)"
             R"(^ *Δ *\p{L}(?:_\{?[ntk]\}?|\([nk]\)) *$)")}};
    static const QRegularExpression spatial(R"(_\{?(?:xx|yy)|[Δ∂]|\p{L}xx\b)");
    for (const auto& [kind, form] : forms) {
        // With neither a D nor a t, d^α is only a power of a rate d.
        if (left.contains(form) &&
            (kind != OtherKind::FractionalOrder || left.contains('D') || left.contains('t'))) {
            return kind;
        }
    }
    static const QRegularExpression value =
        patternOf(R"(^ *(\p{L}(?:_\{?\w\}?)??) *(?:\( *t *\)|(_?\{?[tn]\}?)) *$)");
    const Match match = value.match(left);
    if (match.captured(2).contains('t') && right.contains(spatial)) {
        return OtherKind::Space;
    }
    const QRegularExpression past(QRegularExpression::escape(match.captured(1)) +
                                  R"( *(?:\^\{?\w\}?)?(?:\(|_\{) *(?:[tn] *[-+]|[sθu] *\)))");
    if (match.hasMatch() && right.contains(past)) {
        return right.contains(u'∫') ? OtherKind::Renewal : OtherKind::DiscreteTime;
    }
    return std::nullopt;
}

std::optional<OtherKind> otherKindOfRate(const QString& rate, const QSet<QString>& variables)
{
    static const QRegularExpression spatial = patternOf(
        R"(∂|\p{L}_\{(?:xx|yy)\}|\p{L}_xx|\p{L} *\( *(?:[xa] *, *t|t *(?:-[^(),]*)?, *[xa] *\)(?<!, x\)|,x\))))");
    static const QRegularExpression noise = patternOf(
        R"(<D>\{([WB])(?:_\{?\w\}?)?\}|d *([WB])[^{}/]{0,12}(?:\}\{|/) *d *t|d *t\b.*[-+].*d *([WBZLwξω])(?![a-z]))");
    if (rate.contains(glyph::matrix)) {
        return OtherKind::Matrices;
    }
    if (rate.contains(spatial)) {
        return OtherKind::Space;
    }
    const Match match = noise.match(QString(rate).replace('\n', ' '));
    return match.hasMatch() && !variables.contains(match.captured(match.lastCapturedIndex()))
               ? std::optional(OtherKind::Noise)
               : std::nullopt;
}

} // namespace lucilia
