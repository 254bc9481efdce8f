#pragma once

#include <QString>

namespace lucilia {

inline QString toQt(const std::string& text)
{
    return QString::fromStdString(text);
}

} // namespace lucilia
