<?xml version="1.0" encoding="UTF-8"?>
<station name="Elmfield" entry="T1">
  <track id="T1" length="900" speed="100">
    <connection to="T2"/>
    <connection to="T3"/>
    <signal id="S1" position="750"/>
  </track>
  <track id="T2" length="400" speed="60">
    <connection to="T4"/>
    <signal id="S2" position="360"/>
  </track>
  <track id="T3" length="420" speed="40">
    <connection to="T4"/>
    <signal id="S3" position="370"/>
  </track>
  <track id="T4" length="1200" speed="100"/>
  <track id="T5" length="150" speed="20">
    <connection to="T3"/>
  </track>
</station>
