<?xml version="1.0" encoding="UTF-8"?>
<bill xmlns="urn:example" number="260000001" created="2026-04-01T08:00:00">
  <subscriber phoneNumber="777000001">
    <summary date="2026-03-31" duration="65"/>
    <calls>
      <item date="2026-03-03" time="10:00:00" calledNumber="601000001" billedDuration="120" duration="65"/>
    </calls>
    <group name="SMS">
      <item date="2026-03-04" time="11:00:00" calledNumber="601000002"/>
    </group>
    <roaming>
      <data date="2026-03-05" time="12:00:00" country="CH"><volume unit="B">2049</volume></data>
    </roaming>
  </subscriber>
  <subscriber>
    <info><msisdn>420777000002</msisdn></info>
    <day date="2026-03-06">
      <call time="10:00:00" number="222000001" duration="PT1M1S"/>
    </day>
  </subscriber>
</bill>
