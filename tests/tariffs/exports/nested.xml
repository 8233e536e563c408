<?xml version="1.0" encoding="windows-1250"?>
<Vyuctovani><Hlavicka><Datum>1.4.2026</Datum><Cislo>260000001</Cislo></Hlavicka>
<Ucastnik><TelefonniCislo>603000001</TelefonniCislo><Spojeni>
<Zaznam><Druh>Odchozí hovor</Druh><Datum>3.3.2026</Datum><Cas>10:00:00</Cas><Volany><Cislo>601000001</Cislo><Sit>O2</Sit></Volany><Delka><Uctovana>120</Uctovana><Skutecna>65</Skutecna></Delka></Zaznam>
<Zaznam><Druh>Datové přenosy</Druh><Datum>3.3.2026</Datum><Cas>11:00:00</Cas><Objem jednotka="MB">1.5</Objem></Zaznam>
</Spojeni></Ucastnik></Vyuctovani>