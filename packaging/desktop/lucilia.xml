<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-lucilia-model">
    <comment>Lucilia model</comment>
    <sub-class-of type="text/plain"/>
    <icon name="lucilia"/>
    <glob pattern="*.dde"/>
  </mime-type>
  <mime-type type="application/x-lucilia-study">
    <comment>Lucilia study</comment>
    <sub-class-of type="application/json"/>
    <icon name="lucilia"/>
    <glob pattern="*.lucilia"/>
  </mime-type>
</mime-info>
