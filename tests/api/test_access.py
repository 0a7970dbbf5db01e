import re

import pytest

from app.services.examples import GOATFISH

ROUTE = "/v1/estimates/beverton-holt"


def test_every_v1_route_needs_a_key_once_keys_are_set(make_client):
    client = make_client(api_keys="one, two")
    for route, operations in client.get("/openapi.json").json()["paths"].items():
        for method in operations:
            for headers in ({}, {"Authorization": "Bearer on"}, {"Authorization": b"Bearer \xe9"}):
                response = client.request(method, route, headers=headers)
                assert (response.status_code == 401) == route.startswith("/v1"), route
    assert client.get("/v1/methods", headers={"Authorization": "Bearer two"}).is_success


def test_a_network_address_needs_keys_or_leave(make_client):
    # The test client calls the application directly; the address is only what the server reports.
    address = "http://192.0.2.1"
    assert make_client(address).get("/v1/methods").json()["code"] == "anonymous_forbidden"
    assert make_client(address, allow_anonymous=True).get("/v1/methods").is_success


def test_cors_is_off_unless_origins_are_listed(make_client):
    origin = {"Origin": "https://portal.example"}
    allowed = [
        client.get("/v1/methods", headers=origin).headers.get("access-control-allow-origin")
        for client in (make_client(), make_client(cors_origins="https://portal.example"))
    ]
    assert allowed == [None, "https://portal.example"]


@pytest.mark.parametrize("passed_on", ["", "/fish"])
def test_a_path_prefix_works_whether_or_not_the_proxy_strips_it(make_client, passed_on):
    client = make_client(root_path="/fish")
    job = client.post(passed_on + ROUTE, json=GOATFISH, headers={"Prefer": "respond-async"})
    assert job.headers["Location"] == f"/fish/v1/jobs/{job.json()['id']}"
    assert client.get(f"{passed_on}/openapi.json").json()["servers"] == [{"url": "/fish"}]
    assert client.get(f"{passed_on}/web/main.js").is_success
    links = re.findall(r'(?:href|src)="([^"]+)"', client.get(f"{passed_on}/docs").text)
    assert len(links) == 3
    assert all(link.startswith("/fish/") and client.get(link).is_success for link in links)
