<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="crosscheck" tests="12" failures="2" errors="1" skipped="5" time="0">
  <testsuite name="dangling_link" tests="2" failures="0" errors="0" skipped="0" time="0">
    <testcase classname="crosscheck.dangling_link" name="dangling_link"/>
    <testcase classname="crosscheck.dangling_link" name="need@OLD: after -&gt; need@GONE"/>
  </testsuite>
  <testsuite name="disjoint" tests="2" failures="1" errors="0" skipped="1" time="0">
    <testcase classname="crosscheck.disjoint" name="unchanged findings" file="rules.txt">
      <skipped message="1 unchanged finding"/>
    </testcase>
    <testcase classname="crosscheck.disjoint" name="need@DOOR-1, need@DOOR-2" file="data/needs.json">
      <failure type="error" message="DOOR-1 and DOOR-2 disagree on door">DOOR-1 and DOOR-2 disagree on door
need@DOOR-1 at data/needs.json:3
  The door shall close in 4 to 5 s.
need@DOOR-2 at data/über #1 &amp; 100%.json:1
  The door shall wait for 6 s or more.
Because need@DOOR-2 changed low: 0 -&gt; 6</failure>
    </testcase>
  </testsuite>
  <testsuite name="duplicate_id" tests="1" failures="1" errors="0" skipped="0" time="0">
    <testcase classname="crosscheck.duplicate_id" name="need@LOAD-1" file="data/needs.json">
      <failure type="error" message="Several requirements have one ID. Only the first is checked.">Several requirements have one ID. Only the first is checked.
need@LOAD-1 at data/needs.json:4
  @alice, see #12 | [this](https://example.com) and `{0}` *now* :+1:
Again at data/über #1 &amp; 100%.json:4</failure>
    </testcase>
  </testsuite>
  <testsuite name="narrow" tests="3" failures="0" errors="1" skipped="2" time="0">
    <testcase classname="crosscheck.narrow" name="unchanged findings" file="rules.txt">
      <skipped message="2 unchanged findings, 1 not evaluated"/>
    </testcase>
    <testcase classname="crosscheck.narrow" name="need@FAN (not evaluated)" file="data/über #1 &amp; 100%.json">
      <error type="evaluation" message="Not evaluated: division by zero at rules.txt:17:28">Not evaluated: division by zero at rules.txt:17:28
need@FAN at data/über #1 &amp; 100%.json:3
  The fan shall run for 9 s.
Because need@FAN was added</error>
    </testcase>
    <testcase classname="crosscheck.narrow" name="need@DOOR-1" file="data/needs.json">
      <skipped message="Waived: =Agreed with &lt;the &quot;customer&quot;&gt; &amp; @bob"/>
    </testcase>
  </testsuite>
  <testsuite name="negative" tests="1" failures="0" errors="0" skipped="1" time="0">
    <testcase classname="crosscheck.negative" name="negative" file="rules.txt">
      <skipped message="not checked: blocked by duplicate_id"/>
    </testcase>
  </testsuite>
  <testsuite name="ring" tests="2" failures="0" errors="0" skipped="1" time="0">
    <testcase classname="crosscheck.ring" name="ring" file="rules.txt"/>
    <testcase classname="crosscheck.ring" name="need@LOAD-1, need@LOAD-2, need@Z &quot;1&quot; \" file="data/needs.json">
      <skipped message="Waived: They are one loop"/>
    </testcase>
  </testsuite>
  <testsuite name="unnamed" tests="1" failures="0" errors="0" skipped="0" time="0">
    <testcase classname="crosscheck.unnamed" name="unnamed" file="rules.txt"/>
  </testsuite>
</testsuites>
