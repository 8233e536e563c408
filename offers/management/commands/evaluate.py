from argparse import ArgumentParser
from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.evaluation.evaluate import evaluate
from offers.evaluation.result import Evaluation
from offers.evaluation.resultfile import result_json
from offers.evaluation.tenderfile import read_tender
from offers.management.base import TenderappCommand, read_json_file
from offers.management.output import whole_files
from offers.reports.text import ranking_text


class Command(TenderappCommand):
    help = "Evaluates a tender file, with no database. Documents are Czech without --lang en."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--json", action="store_true", help="Print JSON instead of a table.")
        parser.add_argument("--pdf", type=Path, metavar="OUT", help="Write the evaluation report.")
        parser.add_argument("--xlsx", type=Path, metavar="OUT", help="Write the comparison.")
        parser.add_argument("--docx", type=Path, metavar="OUT", help="Write an editable report.")
        parser.add_argument("--annex", type=Path, metavar="OUT", help="Write a PDF of every row.")

    def handle(self, *args: Any, **options: Any) -> None:
        wanted = {kind: options[kind] for kind in ("pdf", "xlsx", "docx", "annex") if options[kind]}
        paths = [options["file"], *wanted.values()]
        if len({path.resolve() for path in paths}) < len(paths):
            raise InputError(_("The tender file and each output need a name of their own."))
        tender = read_tender(read_json_file(options["file"]))
        if any(bid.tariff is not None for bid in tender.bids):
            from offers.tariffs import tariff

            tariff.of_bids(tender)  # No part of the ranking, but a misspelt key is still an error.
        evaluation = evaluate(tender)
        with whole_files(wanted.values()) as files, translation.override(options["lang"] or "cs"):
            contents = dict(_documents(evaluation, wanted))
            for file, kind in zip(files, wanted, strict=True):
                file.write(contents[kind])
        if options["json"]:
            self.stdout.write(jsonfile.render(result_json(evaluation)))
        else:
            self.stdout.write(ranking_text(evaluation))


def _documents(evaluation: Evaluation, kinds: Container[str]) -> Iterator[tuple[str, bytes]]:
    """Their libraries are imported only here, so that a plain evaluation starts fast."""
    if "annex" in kinds:
        from offers.reports.annex import item_annex

        yield "annex", item_annex(evaluation, None)
    if "docx" in kinds:
        from offers.reports.report import editable_report

        yield "docx", editable_report(evaluation)
    if "pdf" in kinds:
        from offers.reports.proof import WORKBOOK_FILE
        from offers.reports.report import full_report, report_attachments

        attachments = report_attachments(evaluation)
        yield "pdf", full_report(evaluation, attachments=attachments)
        yield "xlsx", attachments[WORKBOOK_FILE].content
    elif "xlsx" in kinds:
        from offers.reports.workbook import comparison_workbook

        yield "xlsx", comparison_workbook(evaluation)
