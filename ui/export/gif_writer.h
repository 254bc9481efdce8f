#pragma once

#include <QImage>

struct GifFileType;

namespace lucilia {

/// An animation that repeats for ever. It throws std::runtime_error if it cannot be written.
class GifWriter {
public:
    /// Each frame is shown for so many seconds.
    GifWriter(QSize size, double seconds);
    GifWriter(const GifWriter&) = delete;
    GifWriter& operator=(const GifWriter&) = delete;
    ~GifWriter();

    /// With a table that has room for one more colour. Flat colours stay exact, and nothing is
    /// dithered, as that would flicker.
    static QImage withFewColours(const QImage& image);

    /// Takes what `withFewColours` gives.
    void add(const QImage& frame);
    QByteArray finish();

private:
    GifFileType* m_file = nullptr;
    QByteArray m_bytes;
    int m_hundredths;
    QImage m_last;
};

} // namespace lucilia
