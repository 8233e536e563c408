from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from offers.base import jsonfile
from offers.evaluation.evaluate import evaluate
from offers.evaluation.resultfile import result_json
from offers.evaluation.tenderfile import read_tender
from offers.management.base import TenderappCommand, read_json_file
from offers.reports.text import ranking_text


class Command(TenderappCommand):
    help = "Evaluates a tender file, with no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--json", action="store_true", help="Print JSON instead of a table.")

    def handle(self, *args: Any, **options: Any) -> None:
        evaluation = evaluate(read_tender(read_json_file(options["file"])))
        if options["json"]:
            self.stdout.write(jsonfile.render(result_json(evaluation)))
        else:
            self.stdout.write(ranking_text(evaluation))
