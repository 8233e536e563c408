"""A month of three voice SIMs and a data SIM, small enough to price by hand."""

from tests.tariffs.helpers import call, data, sms

HEAVY, MIDDLE, LIGHT, MODEM = (f"60000000{n}" for n in range(1, 5))
GB = 1024**2

BILL = [
    # 600, 300 and 10 minutes; the call in Germany is billed as a minute at home.
    *(call("601000001", 3600, f"2026-03-{3 * n + 1:02} 10:00:00", HEAVY) for n in range(10)),
    *(call("601000001", 3600, line=MIDDLE) for _call in range(5)),
    call("601000001", 540, line=LIGHT),
    call("+49301234567", 30, line=LIGHT, roaming="Německo"),
    sms("601000001", HEAVY),
    sms("601000001", LIGHT),
    sms("601000002", LIGHT),
    call("+12025550100", 120, line=HEAVY),
    call(HEAVY, 180, line="601000001", roaming="CH", way="incoming"),
    data(GB, HEAVY),
    data(GB + 1, MODEM),
    # These cost nothing.
    call("112", 60, line=LIGHT),
    call(LIGHT, 60, line="601000001", way="incoming"),
]
