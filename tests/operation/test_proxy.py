"""The production set-up of docs/operation.md, on the loopback address."""

import socket
import subprocess
from contextlib import contextmanager

from tests.installation import ROOT, Session, wait_for

FRAME = """
daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
http {
    access_log off;
    client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t;
    uwsgi_temp_path t; scgi_temp_path t;
    include site.conf;
}
"""
CERTIFICATE = (
    "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -days 1 "
    "-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1"
)


@contextmanager
def nginx(folder, port, upstream):
    site = (ROOT / "docs" / "nginx.conf").read_text()
    for documented, here in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/ssl/certs/tenderapp.pem": "cert.pem",
        "/etc/ssl/private/tenderapp.key": "key.pem",
        "http://127.0.0.1:8000": upstream,
    }.items():
        assert documented in site
        site = site.replace(documented, here)
    (folder / "site.conf").write_text(site)
    (folder / "nginx.conf").write_text(FRAME)
    subprocess.run(CERTIFICATE.split(), cwd=folder, check=True, capture_output=True)
    with subprocess.Popen(["nginx", "-p", folder, "-e", "stderr", "-c", "nginx.conf"]) as process:
        try:
            wait_for(lambda: (folder / "nginx.pid").exists() or process.poll() is not None)
            assert process.poll() is None
            yield
        finally:
            process.terminate()


def test_the_app_works_behind_nginx_with_tls(installation, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    url = installation.environment["TENDERAPP_URL"] = f"https://127.0.0.1:{port}"
    with installation.serve("--demo") as server, nginx(tmp_path, port, server.url):
        plain = Session(server.url).get("/", allow_redirects=False)
        assert plain.headers["Location"] == f"{url}/"

        admin = Session(url)
        admin.verify = str(tmp_path / "cert.pem")
        page = admin.sign_in("admin", server.password).get("/tenders/1/evaluation/")
        assert page.ok
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        assert {cookie.name: cookie.secure for cookie in admin.cookies} == {
            "csrftoken": True,
            "sessionid": True,
        }
        assert admin.get("/health/").text == "ok\n"
        assert admin.get("/", headers={"Host": "other.example.org"}).status_code == 400

        # The throttle goes by the address that nginx saw, not by one that the client claims.
        tries = []
        for number in range(5):
            admin.headers["X-Forwarded-For"] = f"127.0.0.{number + 2}"
            tries.append(admin.post("/sign-in/", {"username": "x", "password": "x"}).status_code)
        assert tries == [200] * 4 + [429]
