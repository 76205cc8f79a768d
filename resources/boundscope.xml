<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-pomdp">
    <comment>POMDP model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.pomdp"/>
  </mime-type>
  <mime-type type="application/x-pomdpx+xml">
    <comment>POMDPX model</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.pomdpx"/>
  </mime-type>
  <mime-type type="text/x-prism-model">
    <comment>PRISM model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.prism"/>
  </mime-type>
  <mime-type type="text/x-storm-drn">
    <comment>DRN model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.drn"/>
  </mime-type>
  <mime-type type="application/x-boundscope-workspace+json">
    <comment>Boundscope workspace</comment>
    <sub-class-of type="application/json"/>
    <icon name="boundscope"/>
    <glob pattern="*.boundscope"/>
  </mime-type>
</mime-info>
