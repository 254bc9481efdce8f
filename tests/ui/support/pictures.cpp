#include "tests/ui/support/pictures.h"

#include "core/study/disk/text_file.h"
#include "ui/panels/registry.h"
#include "ui/panels/sheet_of.h"

#include <QProcess>
#include <QTemporaryDir>
#include <QXmlStreamReader>

namespace lucilia {

Sheet sheetFor(const Study& study)
{
    const Setup setup = setupOf(study);
    return sheetOf(study, setup, panelsOf(study, *setup.model), 0, {}, {500});
}

QImage drawnBy(const QString& format, const QByteArray& bytes, bool hasFonts)
{
    const QTemporaryDir folder;
    const QString in = folder.filePath("figure." + format);
    const QString out = folder.filePath("drawn");
    writeFile(in, bytes);
    writeFile(folder.filePath("fonts.conf"), "<fontconfig/>");
    QProcess program;
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    if (!hasFonts) {
        environment.insert("FONTCONFIG_FILE", folder.filePath("fonts.conf"));
    }
    program.setProcessEnvironment(environment);
    if (format == "svg") {
        program.start("rsvg-convert", {"-d", "300", "-p", "300", "-o", out + ".png", in});
    } else {
        program.start("pdftoppm", {"-r", "300", "-png", "-singlefile", in, out});
    }
    return program.waitForFinished(-1) && program.exitCode() == 0 ? QImage(out + ".png") : QImage();
}

double difference(const QImage& a, const QImage& b)
{
    const QSize size = a.size() / 6;
    const QImage x = a.scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
    const QImage y = b.scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
    int differing = 0;
    for (int i = 0; i < size.width() * size.height(); ++i) {
        const QPoint at(i % size.width(), i / size.width());
        differing += std::abs(qGray(x.pixel(at)) - qGray(y.pixel(at))) > 50 ? 1 : 0;
    }
    return 1.0 * differing / (size.width() * size.height());
}

QStringList textsIn(const QByteArray& svg)
{
    QStringList texts;
    QXmlStreamReader reader(svg);
    while (!reader.atEnd()) {
        if (reader.readNext() == QXmlStreamReader::StartElement && reader.name() == u"text") {
            texts << reader.readElementText();
        }
    }
    return reader.hasError() ? QStringList() : texts;
}

} // namespace lucilia
