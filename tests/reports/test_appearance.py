"""What changes the look of a report while its pages draw the same."""

from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
)

from offers.reports.report import full_report
from offers.reports.verification import verify_report
from tests.factories import one_item
from tests.reports.samples import evaluated

pytestmark = pytest.mark.slow

TOP = [0, 600, 595.275591, 841.889764]


@pytest.fixture(scope="module")
def new():
    return full_report(evaluated(one_item("100", "120")))


@pytest.fixture(params=["new", "released"])
def report(request, new):
    released = Path(__file__).parent / "report-0.1.0.pdf"
    return new if request.param == "new" else released.read_bytes()


def as_pdf(value):
    if hasattr(value, "get_object"):
        return value
    if isinstance(value, dict):
        return DictionaryObject({NameObject(key): as_pdf(each) for key, each in value.items()})
    if isinstance(value, list):
        return ArrayObject(map(as_pdf, value))
    return {str: NameObject, int: NumberObject, float: FloatObject}[type(value)](value)


def put(holder, entries):
    holder.update(as_pdf(entries))


def problems_after(report, change):
    writer, content = PdfWriter(clone_from=BytesIO(report)), BytesIO()
    change(writer)
    writer.write(content)
    return " ".join(verify_report(content.getvalue()).problems)


def first_font(writer):
    return next(iter(writer.pages[0]["/Resources"]["/Font"].values())).get_object()


@pytest.mark.parametrize(
    "entries",
    [
        {"/CropBox": TOP},
        {"/MediaBox": TOP},
        {"/TrimBox": TOP},
        {"/Rotate": 180},
        {"/UserUnit": 0.01},
        {"/Group": {"/S": "/Transparency", "/CS": "/DeviceGray"}},
        {"/AA": {"/O": {"/S": "/Named", "/N": "/NextPage"}}},
    ],
    ids=lambda entries: next(iter(entries)),
)
def test_a_page_that_is_shown_otherwise_fails(report, entries):
    found = problems_after(report, lambda writer: put(writer.pages[0], entries))
    assert found == "These pages were changed after the report was made: 1."


@pytest.mark.parametrize("entries", [{"/CropBox": TOP}, {"/Rotate": 90}])
def test_what_the_pages_inherit_counts(report, entries):
    found = problems_after(report, lambda writer: put(writer.root_object["/Pages"], entries))
    assert "changed after the report was made: 1, 2" in found


@pytest.mark.parametrize(
    "change",
    [
        lambda resources: put(resources["/ExtGState"]["/a1.0"], {"/ca": 0}),
        lambda resources: put(resources["/ExtGState"]["/a1.0"], {"/BM": "/Lighten"}),
        lambda resources: put(resources["/ColorSpace"], {"/DefaultRGB": "/DeviceGray"}),
        lambda resources: put(resources["/Font"], {"/Other": {"/BaseFont": "/Helvetica"}}),
    ],
    ids=["opacity", "blending", "colours", "font"],
)
def test_changed_resources_fail(report, change):
    found = problems_after(report, lambda writer: change(writer.pages[0]["/Resources"]))
    assert "changed after the report was made: 1, 2" in found


def test_a_font_that_is_no_longer_embedded_fails(report):
    def change(writer):
        del first_font(writer)["/DescendantFonts"][0].get_object()["/FontDescriptor"]["/FontFile2"]

    assert "changed after the report was made: 1, 2" in problems_after(report, change)


def test_other_shapes_in_a_font_fail(new):
    def change(writer):
        font = first_font(writer)["/DescendantFonts"][0].get_object()
        file = font["/FontDescriptor"]["/FontFile2"]
        file.set_data(file.get_data()[:-100] + b"\1" * 100)

    assert "changed after the report was made: 1, 2" in problems_after(new, change)


@pytest.mark.parametrize(
    ("path", "entries"),
    [
        ([], {"/OCProperties": {"/OCGs": [], "/D": {"/BaseState": "/OFF"}}}),
        ([], {"/OpenAction": {"/S": "/JavaScript"}}),
        ([], {"/Collection": {}}),
        (["/Names"], {"/JavaScript": {"/Names": []}}),
        (["/ViewerPreferences"], {"/PrintPageRange": [1, 1]}),
        (["/Pages"], {"/Count": 1}),
    ],
)
def test_a_setting_of_the_file_that_hides_something_fails(report, path, entries):
    def change(writer):
        put(writer.root_object[path[0]] if path else writer.root_object, entries)

    assert problems_after(report, change).endswith(f"its pages show: {next(iter(entries))}.")


def test_another_colour_profile_fails(report):
    def change(writer):
        profile = DecodedStreamObject()
        profile.set_data(b"all white")
        put(profile, {"/N": 3})
        intent = writer.root_object["/OutputIntents"][0]
        put(intent, {"/DestOutputProfile": writer._add_object(profile)})

    assert problems_after(report, change).endswith("its pages show: /OutputIntents.")


def test_an_appended_signature_passes_with_what_signing_programs_add(report):
    writer, content = PdfWriter(BytesIO(report), incremental=True), BytesIO()
    signature = {"/Type": "/Sig", "/SubFilter": "/ETSI.CAdES.detached"}
    field = {"/Subtype": "/Widget", "/FT": "/Sig", "/Rect": [50, 50, 200, 90], "/V": signature}
    added = writer.add_annotation(0, as_pdf(field)).indirect_reference
    put(writer.pages[0], {"/CropBox": [0, 0, 595.28, 841.89], "/Rotate": 0})
    put(
        writer.root_object,
        {
            "/AcroForm": {"/Fields": [added], "/SigFlags": 3},
            "/DSS": {"/Certs": []},
            "/Perms": {"/DocMDP": signature},
            "/OpenAction": [writer.pages[0].indirect_reference, "/Fit"],
        },
    )
    writer.write(content)
    assert content.getvalue().startswith(report)
    assert verify_report(content.getvalue()).problems == []
