#pragma once

#include <QFont>
#include <map>
#include <set>

namespace lucilia {

/// Collects the characters that a document uses, to embed subsets of their fonts in it.
class EmbeddedFonts {
public:
    /// Records the text's characters, and returns the font families that it needs, as a CSS list.
    QByteArray add(const QFont& font, const QString& text);
    void add(const EmbeddedFonts& others);

    /// A CSS rule with the data of each font. A font whose licence forbids embedding is left out.
    QByteArray styleSheet() const;

private:
    /// A family, and whether it is bold and italic.
    using Face = std::tuple<QString, bool, bool>;
    std::map<Face, std::set<char32_t>> m_used;
};

} // namespace lucilia
