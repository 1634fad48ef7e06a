<net>
  <signal name="S1"/>
</net>
