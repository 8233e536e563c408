"""Made-up registers on loopback. They are the only ones that any test asks."""

import json
import re
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

ALFA, BETA = "12345679", "11111119"
ALFA_NAME = "Alfa Fiktivní s.r.o."
GROUP = "CZ699000013"
RATES = """20.03.2026 #56
země|měna|množství|kód|kurz
EMU|euro|1|EUR|24,170
Maďarsko|forint|100|HUF|6,543
USA|dolar|1|USD|21,500
"""


def company(ico=ALFA, entries=None, **more):
    usual = {"Vr": "AKTIVNI", "Dph": "AKTIVNI", "SkDph": "NEEXISTUJICI", "Ir": "NEEXISTUJICI"}
    record = {
        "ico": ico,
        "obchodniJmeno": ALFA_NAME,
        "dic": f"CZ{ico}",
        "dicSkDph": "N/A",
        "sidlo": {"textovaAdresa": "Smyšlená 1, 100 00 Praha"},
        "seznamRegistraci": {f"stavZdroje{k}": v for k, v in (usual | (entries or {})).items()},
    }
    return json.dumps(record | more, ensure_ascii=False).encode()


def payer(dic=ALFA, standing="NE", status="0"):
    return (
        '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>'
        '<StatusNespolehlivyPlatceResponse xmlns="http://adis.mfcr.cz/rozhraniCRPDPH/">'
        f'<status statusCode="{status}"/><statusPlatceDPH dic="{dic}" '
        f'nespolehlivyPlatce="{standing}" datumZverejneniNespolehlivosti="2025-06-02"/>'
        "</StatusNespolehlivyPlatceResponse></s:Body></s:Envelope>"
    ).encode()


def sent(body, status=200, **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return send


def dripping(start):
    """Never silent for long, and never done."""

    def send(handler):
        handler.wfile.write(start)
        while not handler.server.over.wait(0.02):
            handler.wfile.write(b"x")

    return send


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        dic = re.search("<dic>(.*)</dic>", body)
        path = f"{self.path}/{dic[1]}" if dic else self.path
        self.server.asked.append(path)
        reply = self.server.replies.get(path.partition("?")[0], sent(b'{"kod":"NENALEZENO"}', 404))
        with suppress(OSError):
            (reply if callable(reply) else sent(reply))(self)

    do_POST = do_GET

    def log_message(self, *args):
        pass


@pytest.fixture
def mock_registers(settings, monkeypatch):
    """`replies` has bytes or a function by path, and `asked` lists the requests."""
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.over, server.asked = threading.Event(), []
        server.replies = {
            f"/ares/{ALFA}": company(),
            f"/vat/{ALFA}": payer(),
            "/cnb": RATES.encode(),
        }
        address = f"http://127.0.0.1:{server.server_port}"
        settings.ARES_URL = server.ares = f"{address}/ares/"
        settings.VAT_PAYERS_URL = server.vat = f"{address}/vat"
        settings.CNB_URL = server.cnb = f"{address}/cnb"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.over.set()
        server.shutdown()
