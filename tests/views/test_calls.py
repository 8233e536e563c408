from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.evaluation.tenderfile import write_tender
from offers.models.calls import CallFile
from offers.models.history import HistoryEntry
from offers.models.people import Role
from offers.services import files
from offers.services.editing import editing, lock
from offers.services.reading import evaluation_of
from tests.factories import fire_brigade, tender_from, text_of
from tests.tariffs.helpers import case, form_data, import_bill, import_calls, upload_calls

pytestmark = pytest.mark.slow

MIXED = [
    ["2026-01-05 10:00:00", "950000001", "222000001", 30],
    ["2026-01-05 10:00:00", "950000001", "222000001", 30],
    ["2026-01-06 10:00:00", "950000001", "222000001", 100],
    ["2026-02-05 10:00:00", "950000001", "222000001", 201],
    ["2026-02-06 10:00:00", "950000001", "601000001", 0],
    ["2026-02-07 10:00:00", "950000001", "203", 10],
    ["2026-02-08 10:00:00", "601000001", "950000001", 10, "", "", "", "incoming"],
    ["2026-02-09 10:00:00", "950000001", "112", 10],
    ["2026-02-28 10:00:00", "950000001", "989000001", 10],
]


@pytest.fixture
def blank(make_tender):
    return make_tender({})


def url(route, tender, *more):
    return reverse(route, args=[tender.pk, *more])


def sample(tender):
    tender.refresh_from_db()
    return evaluation_of(tender).tender.call_sample


def kept_files(tender):
    return sorted(path.name for path in files.folder_of(tender).glob("calls/*/*"))


def test_the_calls_of_2012_give_back_the_six_sample_rows(client_for, officer, blank):
    client = client_for(officer, "cs")
    import_calls(client, blank, case("fire-brigade")[1])
    client.post(url("calls_sample", blank), {"months": 1})
    assert sample(blank) == tender_from(fire_brigade()).call_sample


def test_every_record_is_counted(client, blank):
    page = text_of(import_calls(client, blank, MIXED)).replace(" ", "")
    assert (
        "Answeredoutgoingcalls5Unansweredcalls1Incomingrecords1Internalcalls1"
        "Callsinnodirection1Duplicates,countedamongtheabove1"
    ) in page
    assert "989(1×)" in page


def test_the_sample_is_an_average_month_with_or_without_duplicates(client, blank):
    import_calls(client, blank, MIXED)
    import_calls(client, blank, MIXED)
    for choice, expected in ({}, [(2, 60), (2, 151)]), ({"distinct": ""}, [(1, 60), (1, 151)]):
        client.post(url("calls_duplicates", blank), choice)
        client.post(url("calls_sample", blank), {"months": 2})
        assert [(row.calls, row.seconds) for row in sample(blank)] == expected


def test_a_sample_that_bids_rest_on_is_replaced_only_on_purpose(client, tender):
    assert "will be incomplete" not in text_of(import_bill(client, tender, MIXED))
    assert "Tick the box" in text_of(client.post(url("calls_sample", tender)))
    assert len(sample(tender)) == 6
    client.post(url("calls_sample", tender), {"replace": "on"})
    assert [row.code for row in sample(tender)] == ["fixed-short", "fixed-long"]

    abroad = [["2026-02-09 10:00:00", "950000001", "+49301234567", 10]] * 2
    [result] = evaluation_of(tender).bids.values()
    warning = f"not ranked, until they get one: {result.bid.supplier.name}"
    assert warning in text_of(import_calls(client, tender, abroad))
    assert warning in text_of(client.post(url("calls_sample", tender)))
    client.post(url("calls_sample", tender), {"replace": "on"})
    tender.refresh_from_db()
    assert evaluation_of(tender).bids[result.bid.id].status == "incomplete"


def test_the_period_is_confirmed_once_and_again_only_when_it_changes(client, blank):
    def calls(month, days):
        return [
            [f"2026-{month:02}-{day:02} 10:00:00", "950000001", "601000001", 60] for day in days
        ]

    page = text_of(import_calls(client, blank, calls(2, [5]) + calls(3, range(1, 32))))
    assert "cover 1 month" in page and "left out: 1." in page and "Propose the items" not in page
    assert "Confirm the period of the bills first" in text_of(
        client.post(url("calls_sample", blank))
    )
    period = {"first_day": "2026-03-01", "last_day": "2026-03-30"}
    assert "must be whole months" in text_of(client.post(url("calls_period", blank), period))
    client.post(url("calls_period", blank), period | {"last_day": "2026-03-31"})
    client.post(url("calls_sample", blank))
    assert [row.calls for row in sample(blank)] == [31]

    assert import_calls(client, blank, calls(3, [7])).context["records"].confirmed
    page = import_calls(client, blank, calls(1, range(1, 31)))
    assert not page.context["records"].confirmed
    assert "cover 2 months" in text_of(page) and "has no bill" in text_of(page)
    client.post(url("calls_period", blank), page.context["period_form"].initial)
    client.post(url("calls_sample", blank))
    assert [row.calls for row in sample(blank)] == [(32 + 30) / 2]


def test_the_prefix_table_moves_calls_and_refuses_a_doubled_prefix(client, blank):
    import_calls(client, blank, MIXED)
    data = form_data(client.get(url("calls_prefixes", blank)))
    refused = client.post(url("calls_prefixes", blank), data | {"prefixes-0-prefixes": "2, 60"})
    assert "The prefix 60 stands in both" in text_of(refused)
    added = {"prefixes-7-code": "odd", "prefixes-7-name": "Odd", "prefixes-7-prefixes": "98"}
    client.post(url("calls_prefixes", blank), data | added | {"prefixes-0-DELETE": "on"})
    client.post(url("calls_sample", blank), {"months": 1})
    assert [(row.code, row.calls) for row in sample(blank)] == [("odd-short", 1)]


def test_unknown_columns_are_chosen_by_hand(client, blank):
    upload = SimpleUploadedFile("a.csv", b"x;y;z\n2:05;112;5.3.2026 10:00\n")
    page = client.post(url("calls", blank), {"file": upload}, follow=True)
    assert "No record was recognised" in text_of(page)
    chosen = form_data(page) | {"start": 2, "called": 1, "seconds": 0}
    address = page.request["PATH_INFO"]
    assert client.post(address, chosen).context["preview"][0][0].quantity == 125
    client.post(address, chosen | {"import": ""})
    assert CallFile.objects.get().count == 1


def test_the_preview_warns_and_takes_another_separator(client, blank):
    text = "start|called|seconds|a;b;c\n5.3.2026 10:00|601000001||;5.3.2026;\n"
    upload = SimpleUploadedFile("a.csv", text.encode())
    page = client.post(url("calls", blank), {"file": upload}, follow=True)
    assert "No record was recognised" in text_of(page)
    address = page.request["PATH_INFO"] + "?separator=bar"
    page = client.get(address)
    assert "601000001 call unanswered" in text_of(page)
    assert "Some calls have no length" in text_of(page)
    client.post(address, form_data(page) | {"import": ""})
    assert CallFile.objects.get().count == 1


def test_a_bad_row_imports_nothing_and_names_its_line(client, blank):
    calls = [*MIXED, ["2026-02-28 10:00:00", "950000001", "601000001", "long"]]
    assert "Cannot be read" in text_of(upload_calls(client, blank, calls))
    assert "Line 11 (seconds): “long” is not the length" in text_of(
        import_calls(client, blank, calls)
    )
    assert not CallFile.objects.filter(count__isnull=False).exists()
    assert "records.parquet" not in kept_files(blank)


def test_a_wrong_file_is_refused_and_not_kept(client, blank):
    page = client.post(url("calls", blank), {"file": SimpleUploadedFile("a.csv", b"%PDF-1.7")})
    assert "This is a PDF" in text_of(page)
    assert not kept_files(blank)


def test_records_stay_private_and_can_be_erased_from_a_locked_tender(
    client, client_for, make_user, officer, blank, django_capture_on_commit_callbacks
):
    import_calls(client, blank, MIXED)
    client.post(url("calls_sample", blank), {"months": 2})
    file = CallFile.objects.get()
    assert kept_files(blank) == ["records.parquet"]
    member = client_for(make_user("member", blank, Role.COMMITTEE))
    for address in url("calls", blank), url("calls_columns", blank, file.pk):
        assert member.get(address).status_code == 403
    assert member.post(url("calls_delete", blank, file.pk)).status_code == 403
    made = sample(blank)
    shared = write_tender(evaluation_of(blank).tender) + str([*HistoryEntry.objects.values()])
    assert "222000001" not in shared and file.name not in shared

    with editing(blank, officer) as writer:
        lock(writer)
    assert "locked" in text_of(upload_calls(client, blank, MIXED))
    with django_capture_on_commit_callbacks(execute=True):
        client.post(url("calls_delete", blank, file.pk))
    assert not kept_files(blank)
    assert sample(blank) == made


def test_a_file_is_reached_only_through_its_own_tender(client, blank, tender):
    import_calls(client, blank, MIXED)
    assert client.post(url("calls_delete", tender, CallFile.objects.get().pk)).status_code == 404


def test_the_archive_holds_no_records(client, tender):
    import_calls(client, tender, MIXED)
    records = (CallFile.objects.get().folder / "records.parquet").read_bytes()
    with ZipFile(BytesIO(client.get(url("archive", tender)).getvalue())) as archive:
        contents = [archive.read(name) for name in archive.namelist()]
    assert contents and records not in contents
    assert not any(b"222000001" in content for content in contents)


def test_records_and_their_sample_belong_to_one_lot(client, make_tender):
    tender = make_tender({"lots": [{"code": "1"}, {"code": "2"}]})
    import_calls(client, tender, MIXED)
    second = url("calls_sample", tender) + "?lot=2"
    assert "Import call records first" in text_of(client.post(second, {"months": 1}))
    client.post(url("calls_sample", tender), {"months": 1})
    assert {row.lot for row in sample(tender)} == {"1"}
