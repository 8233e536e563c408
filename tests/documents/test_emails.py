import base64
import struct
from datetime import UTC, datetime
from email.message import EmailMessage

from offers.documents.emails import open_email
from tests.documents.made import compound, pdf, unpacked, zipped

PDF = pdf("")


def message(date="Mon, 22 Jun 2026 08:15:00 +0200", sender="Smyšlená Gama <a@gama.example>"):
    mail = EmailMessage()
    mail["From"], mail["Date"], mail["Subject"] = sender, date, "Nabídka 1/2026"
    mail.set_content("Dobrý den", charset="iso-8859-2")
    return mail


def attach(mail, name, data):
    mail.add_attachment(data, "application", "octet-stream", filename=name)
    return mail


def members(data):
    return {member.name: member.open().read() for member in open_email(data).members}


def envelope(content):
    """Signed data of indefinite lengths, in two pieces, as Outlook writes it."""
    pieces = b"".join(b"\x04\x82" + len(p).to_bytes(2) + p for p in (content[:9], content[9:]))
    kind = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07"
    start = b"\x30\x80" + kind + b"\x02\xa0\x80\x30\x80\x02\x01\x01\x31\x00\x30\x80" + kind
    return start + b"\x01\xa0\x80\x24\x80" + pieces + bytes(6) + b"\x31\x00" + bytes(6)


def test_the_date_and_sender_pass_to_all_that_an_email_holds(tmp_path):
    mail = message()
    mail.add_alternative("<p>Dobrý den</p><img src='cid:logo'>", subtype="html")
    mail.get_payload(1).add_related(b"\x89PNG", "image", "png", cid="<logo>")
    attach(mail, "Příloha č. 1.zip", zipped(("a.pdf", PDF)))
    found = unpacked(tmp_path, {"m": mail.as_bytes()})
    assert list(found) == ["m", "m/e-mail.txt", "m/Příloha č. 1.zip", "m/Příloha č. 1.zip/a.pdf"]
    assert {(arrival.received_at, arrival.sender) for arrival in found.values()} == {
        (datetime(2026, 6, 22, 6, 15, tzinfo=UTC), "Smyšlená Gama <a@gama.example>")
    }
    assert (tmp_path / "store" / found["m/e-mail.txt"].sha256).read_text("utf-8") == "Dobrý den\n"


def test_a_forwarded_message_keeps_its_own_date_and_sender(tmp_path):
    outer = message("Tue, 23 Jun 2026 10:00:00 +0200", "podatelna@ukazkov.example")
    outer.add_attachment(attach(message(), "a.pdf", PDF))
    found = unpacked(tmp_path, {"m": outer.as_bytes()})["m/Nabídka 1-2026.eml/a.pdf"]
    assert (found.received_at.day, found.sender) == (22, "Smyšlená Gama <a@gama.example>")
    assert found.size == len(PDF)


def test_the_receiving_servers_time_goes_before_the_senders_clock():
    stamp = b"Received: from a by b;\r\n Mon, 22 Jun 2026 10:01:00 +0200 (CEST)\r\n"
    assert open_email(stamp + message().as_bytes()).received_at.hour == 10
    assert open_email(b"From: a@b.example\nDate: yesterday\n\nx").received_at is None


def test_names_are_read_as_mail_programs_write_them():
    for header in (
        b'name="=?windows-1250?Q?Rozpo=E8et?=\r\n =?utf-8?B?LnBkZg==?="',
        "name=Rozpočet.pdf".encode(),
        'name="C:\\\\a\\\\Rozpočet.pdf"'.encode("cp1250"),
        b"name*0*=utf-8''Rozpo%C4; name*1*=%8Det.pdf",
    ):
        assert members(b"Content-Type: application/pdf; " + header + b"\n\nx") == {
            "Rozpočet.pdf": b"x"
        }


def test_a_space_after_the_encodings_name_changes_nothing():
    data = b"Content-Type: a/b; name=a\nContent-Transfer-Encoding: base64 \n\neA== \n"
    assert members(data) == {"a": b"x"}


def test_a_body_in_html_becomes_text():
    html = b"<style>p{}</style><table><tr><td><p>Cena</p></td><td><p>1&nbsp;000</p></td></tr>"
    assert members(b"Content-Type: text/html\n\n" + html)["e-mail.txt"].strip() == b"Cena\t1 000"


def test_signed_files_are_opened_and_encrypted_ones_say_so(tmp_path):
    inner = attach(message(), "a.pdf", PDF).as_bytes()
    head = b"From: a@b.example\nMIME-Version: 1.0\nContent-Type: "
    opaque = head + b"application/pkcs7-mime; name=smime.p7m\nContent-Transfer-Encoding: base64\n\n"
    clear = b"multipart/signed; boundary=S\n\n--S\n%s\n--S\nContent-Type: %s\n\nx\n--S--"
    files = {
        "clear": head + clear % (inner, b"application/pkcs7-signature"),
        "opaque": opaque + base64.encodebytes(envelope(inner)),
        "locked": opaque + base64.encodebytes(envelope(inner).replace(b"\x07\x02", b"\x07\x03")),
        "a.pdf.p7m": envelope(PDF),
    }
    found = unpacked(tmp_path, files)
    assert {path for path in found if "/" in path} == {
        *(f"{mail}/{name}" for mail in ("clear", "opaque") for name in ("a.pdf", "e-mail.txt")),
        "a.pdf.p7m/a.pdf",
    }
    assert found["a.pdf.p7m/a.pdf"].sha256 == found["opaque/a.pdf"].sha256
    assert found["locked"].unread.startswith("The e-mail is encrypted.")


def test_an_outlook_message(tmp_path):
    def properties(**values):
        return {
            f"__substg1.0_{key[1:]}{'001F' if isinstance(value, str) else '0102'}": (
                value.encode("utf-16-le") if isinstance(value, str) else value
            )
            for key, value in values.items()
        }

    moment = datetime(2026, 6, 22, 6, 15, tzinfo=UTC)
    ticks = (int(moment.timestamp()) + 11_644_473_600) * 10**7
    forwarded = {
        "__properties_version1.0": bytes(24),
        "__attach_version1.0_#00000000": properties(x3707="b.pdf", x3701=PDF),
    }
    tree = {
        "__properties_version1.0": bytes(32) + struct.pack("<HHIQ", 0x40, 0x0E06, 0, ticks),
        **properties(x0C1A="Smyšlená Gama", x0C1F="a@gama.example", x1000="Dobrý den"),
        "__attach_version1.0_#00000000": properties(x3707="Nabídka.pdf", x3701=PDF),
        "__attach_version1.0_#00000001": properties(x370E="image/png", x3712="logo", x3701=b"x"),
        "__attach_version1.0_#00000002": {
            **properties(x3001="Dodatek"),
            "__substg1.0_3701000D": forwarded,
        },
        "__attach_version1.0_#00000003": properties(x3707="cloud.pdf"),
    }
    found = unpacked(tmp_path, {"m": compound(tree)})
    assert {path: arrival.format for path, arrival in found.items()} == {
        "m": "email",
        "m/e-mail.txt": "text",
        "m/Nabídka.pdf": "pdf",
        "m/Dodatek/b.pdf": "pdf",
    }
    assert (found["m"].received_at, found["m"].sender) == (moment, "Smyšlená Gama <a@gama.example>")
    assert found["m"].unread.endswith("Not unpacked: cloud.pdf.")
