#pragma once

#include <QFont>
#include <map>
#include <set>

namespace lucilia {

/// The letters that a document uses, as fonts that it can carry.
class EmbeddedFonts {
public:
    /// Returns the families for this text, as CSS lists them.
    QByteArray add(const QFont& font, const QString& text);
    void add(const EmbeddedFonts& others);

    /// A rule of CSS for each font, which holds its data. One whose licence forbids that has none.
    QByteArray styleSheet() const;

private:
    /// A family, and whether it is bold and italic.
    using Face = std::tuple<QString, bool, bool>;
    std::map<Face, std::set<char32_t>> m_used;
};

} // namespace lucilia
