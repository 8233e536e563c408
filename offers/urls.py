"""The site's map. The lists follow the tabs of a tender; `urlpatterns` is at the end."""

from django.urls import URLPattern, URLResolver, include, path

from offers.views import (
    allocation,
    bid_table,
    bids,
    comparison,
    corrections,
    criteria,
    findings,
    health,
    history,
    imports,
    items,
    jobs,
    overview,
    prices,
    registers,
    scoring,
    sensitivity,
    setup,
    tenders,
)
from offers.views.calls import columns, real_calls, records, tariffs, usage_items
from offers.views.contracting import documents as contracting_documents
from offers.views.contracting import page as contracting_page
from offers.views.contracting import steps
from offers.views.inbox import pages, review, waiting
from offers.views.people import accounts, members, provider, users
from offers.views.qualification import (
    clarifications,
    documents,
    dossier,
    exclusion,
    matrix,
    requirements,
)
from offers.views.reports import archive, report, verify
from offers.views.reports import documents as report_documents

_Routes = list[URLPattern | URLResolver]

_setup = [
    path("", setup.setup, name="setup"),
    path("edit/", setup.setup_edit, name="setup_edit"),
    path("authority/", setup.authority_edit, name="setup_authority"),
    path("lots/", setup.lots, name="lots"),
    path("tender.json", setup.tender_file, name="tender_file"),
]

_items = [
    path("", items.items, name="items"),
    path("<int:item_id>/sites/", items.sites, name="sites"),
    path("sample/", items.call_sample, name="call_sample"),
    path("price-form.xlsx", items.price_form, name="price_form"),
    path("import/", imports.upload, {"kind": "items"}, name="import_items"),
    path("import/preview/", imports.preview_items, name="import_items_preview"),
    path("import/columns/", imports.columns, {"kind": "items"}, name="import_items_columns"),
    path("calls/", records.overview, name="calls"),
    path("calls/<int:callfile_id>/columns/", columns.columns, name="calls_columns"),
    path("calls/<int:callfile_id>/delete/", records.delete, name="calls_delete"),
    path("calls/prefixes/", records.prefixes, name="calls_prefixes"),
    path("calls/duplicates/", records.duplicates, name="calls_duplicates"),
    path("calls/sample/", records.make_sample, name="calls_sample"),
    path("calls/period/", records.period, name="calls_period"),
    path("calls/proposal/", usage_items.proposal, name="calls_proposal"),
    path("calls/links/", usage_items.links, name="calls_links"),
    path("calls/links/<int:item_id>/", usage_items.link, name="calls_link"),
]

_inbox = [
    path("", waiting.inbox, name="inbox"),
    path("read/", waiting.read, name="inbox_read"),
    path("<int:waitingbid_id>/", review.review, name="inbox_review"),
    path("<int:waitingbid_id>/discard/", waiting.discard, name="inbox_discard"),
    path("files/<int:waitingfile_id>/", pages.original, name="inbox_file"),
    path("files/<int:waitingfile_id>/page/", pages.page, name="inbox_page"),
    path("files/<int:waitingfile_id>/page.png", pages.picture, name="inbox_picture"),
    path("files/<int:waitingfile_id>/move/", waiting.move, name="inbox_move"),
    path("files/<int:waitingfile_id>/columns/", review.columns, name="inbox_columns"),
]

_bids: _Routes = [
    path("", bids.bids, name="bids"),
    path("inbox/", include(_inbox)),
    path("table/", bid_table.bid_table, name="bid_table"),
    path("table/ranking/", bid_table.ranking, name="bid_table_ranking"),
    path("table/use-items/", bid_table.use_items, name="use_items"),
    path("new/", bids.bid_edit, name="bid_new"),
    path("<int:bid_id>/", bids.bid_detail, name="bid"),
    path("<int:bid_id>/edit/", bids.bid_edit, name="bid_edit"),
    path("<int:bid_id>/supplier/", bids.supplier_edit, name="supplier_edit"),
    path("<int:bid_id>/delete/", bids.bid_delete, name="bid_delete"),
    path("files/<int:file_id>/", bids.bid_file, name="bid_file"),
    path("files/<int:file_id>/cell/", pages.page_of_cell, name="bid_file_cell"),
    path("files/<int:file_id>/marked/", imports.marked_copy, name="bid_file_marked"),
    path(
        "corrections/<int:correction_id>/delete/",
        corrections.correction_delete,
        name="correction_delete",
    ),
    path(
        "corrections/files/<int:correctionfile_id>/",
        corrections.correction_file,
        name="correction_file",
    ),
    path("<int:bid_id>/prices/", prices.prices, name="prices"),
    path("<int:bid_id>/prices/totals/", prices.price_totals, name="price_totals"),
    path("import/", imports.upload, {"kind": "bids"}, name="import_bids"),
    path("import/preview/", imports.preview_bids, name="import_bids_preview"),
    path("import/columns/", imports.columns, {"kind": "bids"}, name="import_bids_columns"),
]

_requirements = [
    path("", requirements.requirements, name="requirements"),
    path("new/", requirements.requirement_edit, name="requirement_new"),
    path("<int:requirement_id>/", requirements.requirement_edit, name="requirement_edit"),
    path(
        "<int:requirement_id>/delete/", requirements.requirement_delete, name="requirement_delete"
    ),
]

_dossier = [
    path("", dossier.dossier, name="dossier"),
    path("requirements/<int:requirement_id>/", dossier.check, name="requirement_check"),
    path(
        "requirements/<int:requirement_id>/references/new/",
        dossier.reference_new,
        name="reference_new",
    ),
    path("documents/", documents.describe, name="documents_describe"),
    path("documents/upload/", documents.upload, name="documents_upload"),
    path("documents/new/", documents.document_new, name="document_new"),
    path("clarifications/new/", clarifications.clarification_new, name="clarification_new"),
    path("exclude/", exclusion.exclude, name="exclude"),
    path("readmit/", exclusion.readmit, name="readmit"),
    path("registers/", registers.checks, name="register_checks"),
    path("registers/check/", registers.check_now, name="register_check_now"),
]

_clarification = [
    path("", clarifications.clarification, name="clarification"),
    path("edit/", clarifications.clarification_edit, name="clarification_edit"),
    path("extend/", clarifications.extend, name="clarification_extend"),
    path("answer/", clarifications.answer, name="clarification_answer"),
    path("delete/", clarifications.clarification_delete, name="clarification_delete"),
]

_qualification: _Routes = [
    path("", matrix.matrix, name="qualification"),
    path("scope/", matrix.scope, name="qualification_scope"),
    path("requirements/", include(_requirements)),
    path("<int:bid_id>/", include(_dossier)),
    path("references/<int:reference_id>/", dossier.reference_edit, name="reference_edit"),
    path(
        "references/<int:reference_id>/delete/", dossier.reference_delete, name="reference_delete"
    ),
    path("documents/<int:document_id>/", documents.document_file, name="document_file"),
    path("documents/<int:document_id>/edit/", documents.document_edit, name="document_edit"),
    path("documents/<int:document_id>/delete/", documents.document_delete, name="document_delete"),
    path("clarifications/<int:clarification_id>/", include(_clarification)),
]

_findings = [
    path("", findings.findings, name="findings"),
    path("thresholds/", findings.thresholds, name="thresholds"),
    path("tie/", findings.tie, name="tie"),
    path("<int:bid_id>/", findings.bid_findings, name="bid_findings"),
    path("<int:bid_id>/reopen/", findings.reopen, name="reopen_findings"),
]

_allocation = [
    path("", allocation.allocation, name="allocation"),
    path("decision/", allocation.decide, name="allocation_decide"),
    path("decision/reopen/", allocation.reopen, name="allocation_reopen"),
    path("discounts/new/", allocation.combination_new, name="combination_new"),
    path("discounts/delete/", allocation.combination_delete, name="combination_delete"),
]

_scoring = [
    path("", scoring.scoring, name="scoring"),
    path("new/", criteria.criterion_new, name="criterion_new"),
    path("set-ups/", criteria.setups, name="scoring_setups"),
    path("set-ups/<slug:setup>/", criteria.setup, name="scoring_setup"),
    path("ranking/", criteria.ranking, name="scoring_ranking"),
    path("lots/<int:lot_id>/", criteria.lot_criteria, name="lot_criteria"),
    path("rounding/", scoring.rounding, name="score_rounding"),
    path("withdraw/", scoring.withdraw, name="withdraw_marks"),
    path("<int:criterion_id>/", criteria.criterion_edit, name="criterion_edit"),
    path("<int:criterion_id>/delete/", criteria.criterion_delete, name="criterion_delete"),
    path("<int:criterion_id>/values/", scoring.values, name="criterion_values"),
    path("<int:criterion_id>/marks/", scoring.marks, name="criterion_marks"),
]

_real_calls = [
    path("", real_calls.real_calls, name="real_calls"),
    path("lines/", real_calls.lines, name="real_calls_lines"),
    path("tariff/<int:bid_id>/", tariffs.edit, name="bid_tariff_edit"),
    path("tariff/<int:bid_id>/import/", tariffs.import_file, name="bid_tariff_import"),
    path("tariff/<int:bid_id>/tariff.json", tariffs.export_file, name="bid_tariff_file"),
    path("tariff/<int:bid_id>/remove/", tariffs.remove, name="bid_tariff_remove"),
    path("price-list/<int:lot_id>/", tariffs.edit, name="price_list_edit"),
    path("price-list/<int:lot_id>/import/", tariffs.import_file, name="price_list_import"),
    path("price-list/<int:lot_id>/tariff.json", tariffs.export_file, name="price_list_file"),
    path("price-list/<int:lot_id>/remove/", tariffs.remove, name="price_list_remove"),
]

_evaluation: _Routes = [
    path("", comparison.comparison, name="comparison"),
    path("comparison.xlsx", comparison.comparison_xlsx, name="comparison_xlsx"),
    path("comparison.csv", comparison.comparison_csv, name="comparison_csv"),
    path("allocation/", include(_allocation)),
    path("findings/", include(_findings)),
    path("scoring/", include(_scoring)),
    path("sensitivity/", sensitivity.sensitivity, name="sensitivity"),
    path("real-calls/", include(_real_calls)),
]

_version = [
    path("", report.version_changes, name="version"),
    path("report.pdf", report.version_file, {"name": "report.pdf"}, name="version_report"),
    path("published.pdf", report.version_file, {"name": "published.pdf"}, name="version_published"),
    path(
        "participants.pdf",
        report.version_file,
        {"name": "participants.pdf"},
        name="version_participants",
    ),
    path("report.docx", report_documents.version_docx, name="version_docx"),
    path("tender.json", report.version_file, {"name": "tender.json"}, name="version_tender"),
    path("result.json", report.version_file, {"name": "result.json"}, name="version_result"),
]

_report: _Routes = [
    path("", report.report, name="report"),
    path("report.pdf", report.report_pdf, name="report_pdf"),
    path("published.pdf", report.report_pdf, {"published": True}, name="published_pdf"),
    path("participants.pdf", report.participants_pdf, name="participants_pdf"),
    path("report.docx", report_documents.report_docx, name="report_docx"),
    path("conclusion/", report.conclusion, name="conclusion"),
    path("override/", report.override, name="override"),
    path("finalise/", report.finalise, name="finalise"),
    path("reopen/", report.reopen, name="reopen"),
    path("versions/<int:reportversion_id>/", include(_version)),
    path("selection.docx", report_documents.selection_letter, name="selection_letter"),
    path("written-report.docx", report_documents.written_report, name="written_report"),
    path("written-report/", report_documents.written_report_answers, name="written_answers"),
    path(
        "requests/<int:clarification_id>.docx",
        report_documents.clarification_letter,
        name="clarification_letter",
    ),
    path(
        "exclusions/<int:bid_id>.docx", report_documents.exclusion_letter, name="exclusion_letter"
    ),
    path(
        "declarations/<int:committeemember_id>.docx",
        report_documents.declaration_letter,
        name="declaration_letter",
    ),
    path("ocds.json", report_documents.ocds, name="ocds"),
    path("ocds-package.json", report_documents.ocds, {"package": True}, name="ocds_package"),
    path("annex/", report_documents.annex_page, name="annex"),
    path("annex.pdf", report_documents.annex_pdf, name="annex_pdf"),
    path("archive.zip", archive.archive, name="archive"),
]

_contracting = [
    path("", contracting_page.contracting, name="contracting"),
    path("steps/new/", steps.step_new, name="step_new"),
    path("steps/<int:contractingstep_id>/", steps.step_edit, name="step_edit"),
    path("steps/<int:contractingstep_id>/delete/", steps.step_delete, name="step_delete"),
    path("deliveries/", steps.deliveries, name="deliveries"),
    path("exclude/<int:bid_id>/", steps.drop_winner, name="drop_winner"),
    path(
        "calls/<int:contractingstep_id>.docx", contracting_documents.call_letter, name="call_letter"
    ),
    path(
        "cancellation.docx", contracting_documents.cancellation_letter, name="cancellation_letter"
    ),
    path("figures.docx", contracting_documents.figures_letter, name="figures_letter"),
]

_committee_member = [
    path("", members.committee_edit, name="committee_edit"),
    path("remove/", members.committee_remove, name="committee_remove"),
    path("declaration/", members.paper, name="paper_declaration"),
    path("measure/", members.measure, name="conflict_measure"),
]

_people: _Routes = [
    path("", members.members, name="members"),
    path("access/new/", members.access_new, name="access_new"),
    path("access/<int:membership_id>/", members.access_edit, name="access_edit"),
    path("declaration/", members.declaration, name="declaration"),
    path("committee/new/", members.committee_new, name="committee_new"),
    path("committee/join/", members.committee_join, name="committee_join"),
    path("committee/<int:committeemember_id>/", include(_committee_member)),
]

_registers = [
    path("company/", registers.company, name="register_company"),
    path("rate/", registers.rate, name="register_rate"),
    path("replies/<int:registercheck_id>/", registers.reply, name="register_reply"),
]

_history = [
    path("", history.saves, name="history"),
    path("<int:historyentry_id>/", history.one_save, name="history_save"),
    path("history.csv", history.export, name="history_csv"),
]

_tender: _Routes = [
    path("", overview.overview, name="tender"),
    path("delete/", tenders.tender_delete, name="tender_delete"),
    path("setup/", include(_setup)),
    path("items/", include(_items)),
    path("bids/", include(_bids)),
    path("qualification/", include(_qualification)),
    path("evaluation/", include(_evaluation)),
    path("report/", include(_report)),
    path("contract/", include(_contracting)),
    path("people/", include(_people)),
    path("registers/", include(_registers)),
    path("history/", include(_history)),
    path("jobs/<int:job_id>/", jobs.job_page, name="job"),
]

urlpatterns = [
    path("", tenders.tender_list, name="tenders"),
    path("tenders/new/", tenders.tender_new, name="tender_new"),
    path("tenders/from-archive/", archive.archive_load, name="archive_load"),
    path("tenders/<int:tender_id>/", include(_tender)),
    path("deadlines.ics", contracting_documents.calendar, name="calendar"),
    path("verify/", verify.verify, name="verify"),
    path("tariffs/", tariffs.published, name="tariffs"),
    path("tariffs/<slug:name>.json", tariffs.published_file, name="published_tariff"),
    path("sign-in/", accounts.sign_in, name="login"),
    path("sign-in/office/", provider.leave, name="login_provider"),
    path("sign-in/office/back/", provider.come_back, name="login_provider_back"),
    path("sign-in/office/first/", provider.first_visit, name="login_provider_first"),
    path("sign-out/", accounts.sign_out, name="logout"),
    path("language/", accounts.choose_language, name="set_language"),
    path("account/", accounts.account, name="account"),
    path("account/password/", accounts.password, name="password"),
    # These stand before the admin's own routes, and so replace them.
    path("admin/login/", accounts.admin_sign_in),
    path("admin/password_change/", accounts.password),
    path("users/", users.user_list, name="users"),
    path("users/new/", users.user_new, name="user_new"),
    path("users/<int:user_id>/", users.user_edit, name="user_edit"),
    path("users/<int:user_id>/password/", users.user_password, name="user_password"),
    path("authorities/", users.authority_list, name="authorities"),
    path("authorities/new/", users.authority_edit, name="authority_new"),
    path("authorities/<int:authority_id>/", users.authority_edit, name="authority_change"),
    path("authorities/<int:authority_id>/letterhead/", users.letterhead, name="letterhead"),
    path(
        "authorities/<int:authority_id>/letterhead/sample.docx",
        users.letterhead_sample,
        name="letterhead_sample",
    ),
    path("registers/", registers.switch, name="registers"),
    path("health/", health.health, name="health"),
]
