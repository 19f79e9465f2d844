<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="1" failures="0" errors="0" skipped="0" time="1.221">
  <testsuite name="read" timestamp="2026-12-21T10:01:09.483Z" tests="1" failures="0" errors="0" skipped="0" time="1.221">
    <testcase name="read" classname="read" time="1.221">
      <system-out>then
then
then
</system-out>
    </testcase>
  </testsuite>
</testsuites>
