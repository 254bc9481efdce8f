#pragma once

#include "core/study/study.h"

namespace lucilia {

/// A scalar model with one kind of term beyond a point delay, and the first of its two parameters.
struct TermExample {
    QString name;
    QString text;
    QString parameter;
    Range range;
};

const std::vector<TermExample>& termExamples();
const TermExample& termExample(const QString& name);

} // namespace lucilia
