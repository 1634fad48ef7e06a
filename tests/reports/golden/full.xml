<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="crosscheck" tests="8" failures="5" errors="1" skipped="1" time="0">
  <testsuite name="dangling_link" tests="1" failures="1" errors="0" skipped="0" time="0">
    <testcase classname="crosscheck.dangling_link" name="need@OLD: after -&gt; need@GONE" file="data/über #1 &amp; 100%.json">
      <failure type="error" message="A link names a record that does not exist.">A link names a record that does not exist.
need@OLD at data/über #1 &amp; 100%.json:1
  The light shall stay on.
after -&gt; need@GONE</failure>
    </testcase>
  </testsuite>
  <testsuite name="disjoint" tests="1" failures="1" errors="0" skipped="0" time="0">
    <testcase classname="crosscheck.disjoint" name="need@003, need@3.10" file="data/needs.json">
      <failure type="error" message="003 and 3.10 disagree on speed">003 and 3.10 disagree on speed
need@003 at data/needs.json:1
  The car shall move at 2.5 m/s or less, e.g. when it's full.
need@3.10 at data/needs.json:2
  =SUM(A1:A9) shall be &quot;high&quot;, or &lt;b&gt;higher&lt;/b&gt; &amp;amp; ]]&gt; more.</failure>
    </testcase>
  </testsuite>
  <testsuite name="narrow" tests="3" failures="1" errors="1" skipped="1" time="0">
    <testcase classname="crosscheck.narrow" name="need@FIXED (not evaluated)" file="data/über #1 &amp; 100%.json">
      <error type="evaluation" message="Not evaluated: division by zero at rules.txt:17:28">Not evaluated: division by zero at rules.txt:17:28
need@FIXED at data/über #1 &amp; 100%.json:3
  The alarm shall sound for 9 s.</error>
    </testcase>
    <testcase classname="crosscheck.narrow" name="need@Z &quot;1&quot; \" file="data/needs.json">
      <failure type="note" message="-1+1">-1+1
need@Z &quot;1&quot; \ at data/needs.json:6
  Die Tür schließt. 扉が閉まる。</failure>
    </testcase>
    <testcase classname="crosscheck.narrow" name="need@DOOR-1" file="data/needs.json">
      <skipped message="Waived: =Agreed with &lt;the &quot;customer&quot;&gt; &amp; @bob"/>
    </testcase>
  </testsuite>
  <testsuite name="negative" tests="1" failures="1" errors="0" skipped="0" time="0">
    <testcase classname="crosscheck.negative" name="need@Z &quot;1&quot; \" file="data/needs.json">
      <failure type="note" message="negative">negative
need@Z &quot;1&quot; \ at data/needs.json:6
  Die Tür schließt. 扉が閉まる。</failure>
    </testcase>
  </testsuite>
  <testsuite name="ring" tests="1" failures="1" errors="0" skipped="0" time="0">
    <testcase classname="crosscheck.ring" name="need@LOAD-1, need@LOAD-2, need@Z &quot;1&quot; \" file="data/needs.json">
      <failure type="warning" message="ring">ring
need@LOAD-1 at data/needs.json:4
  @alice, see #12 | [this](https://example.com) and `{0}` *now* :+1:
need@LOAD-2 at data/needs.json:5
  \u001b[31mRed\u001b[0m \u0000 \u0007 \uffff \u202eright # Second line \N \
need@Z &quot;1&quot; \ at data/needs.json:6
  Die Tür schließt. 扉が閉まる。</failure>
    </testcase>
  </testsuite>
  <testsuite name="unnamed" tests="1" failures="0" errors="0" skipped="0" time="0">
    <testcase classname="crosscheck.unnamed" name="unnamed" file="rules.txt"/>
  </testsuite>
</testsuites>
