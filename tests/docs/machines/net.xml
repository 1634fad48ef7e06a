<net>
  <signal name="S1"/>
  <signal/>
</net>
