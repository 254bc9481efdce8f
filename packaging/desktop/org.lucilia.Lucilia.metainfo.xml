<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.lucilia.Lucilia</id>
  <name>Lucilia</name>
  <summary>Explore delay differential equations</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      Lucilia is a laboratory for delay differential equations, first of all populations with a
      maturation delay. Type a model, drag a slider, and see exactly where stability switches.
    </p>
    <p>
      It computes stability charts, periodic orbits, bifurcation diagrams and Lyapunov exponents,
      and exports figures for journals.
    </p>
  </description>
  <launchable type="desktop-id">org.lucilia.Lucilia.desktop</launchable>
  <provides>
    <binary>lucilia</binary>
    <mediatype>text/x-lucilia-model</mediatype>
    <mediatype>application/x-lucilia-study</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
