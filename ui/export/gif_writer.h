#pragma once

#include <QImage>

struct GifFileType;

namespace lucilia {

/// Writes a GIF that loops for ever. It throws std::runtime_error if encoding fails.
class GifWriter {
public:
    /// `seconds` is how long each frame is shown.
    GifWriter(QSize size, double seconds);
    GifWriter(const GifWriter&) = delete;
    GifWriter& operator=(const GifWriter&) = delete;
    ~GifWriter();

    /// Converts an image to a palette, with one entry left free for transparency. Flat colours stay
    /// exact, and nothing is dithered, as that would flicker.
    static QImage withFewColours(const QImage& image);

    /// `frame` must come from `withFewColours`.
    void add(const QImage& frame);
    QByteArray finish();

private:
    GifFileType* m_file = nullptr;
    QByteArray m_bytes;
    int m_hundredths;
    QImage m_last;
};

} // namespace lucilia
