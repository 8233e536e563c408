<bill>
  <subscriber phoneNumber="777000001">
    <regularCharges><item name="Tarif" date="2026-03-01" quantity="1"/></regularCharges>
    <usage><item date="2026-03-03" time="10:00:00" calledNumber="601000001" duration="65"/></usage>
    <summary><item date="2026-03-31" duration="65"/></summary>
  </subscriber>
</bill>
