"""The progress page of a job, and the download that may have to wait for one."""

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from offers.models.jobs import Job
from offers.models.tenders import Tender
from offers.services import downloads, jobs, workers
from offers.services.downloads import Download
from offers.views.access import Request, tender_view
from offers.views.responses import download


def takes_progress(request: Request) -> bool:
    """The app's own links and buttons add `?progress`. A program waits for the result itself."""
    return "progress" in request.GET


def slow_download(
    request: Request, wanted: Download, name: str, back: str = "report"
) -> HttpResponseBase:
    """The file, or the page of the job that makes it. `back` names the route that offers it."""
    tender = request.tender
    file = downloads.find(tender, wanted, request.GET.get("made", ""))
    file = file or downloads.find(tender, wanted)
    if not file and takes_progress(request) and not downloads.is_quick(tender, wanted):
        address, page = f"{request.path}?progress", reverse(back, args=[tender.pk])
        return redirect(
            downloads.start(
                tender=tender, user=request.user, wanted=wanted, address=address, back=page
            )
        )
    file = file or downloads.make(tender, wanted)[0]
    return FileResponse(file, as_attachment=True, filename=download(tender, b"", name).filename)


@tender_view()
def job_page(request: Request, tender: Tender, job_id: int) -> HttpResponse:
    job = get_object_or_404(tender.jobs, pk=job_id, user=request.user)
    polled = request.headers.get("HX-Request") == "true"
    if polled and job.ended:
        return HttpResponseClientRefresh()
    if job.state == Job.State.DONE:
        if wanted := downloads.made_by(job):
            return _hand_over(request, job, downloads.is_ready(tender, wanted))
        if job.message:
            messages.success(request, job.message)
        return redirect(job.then)
    context = {
        "job": job,
        "progress": jobs.progress_of(job),
        "no_worker": not workers.alive(),
        "ahead": workers.ahead_of(job),
    }
    return render(request, "jobs/_progress.html" if polled else "jobs/job.html", context)


def _hand_over(request: Request, job: Job, current: bool) -> HttpResponse:
    """An outdated file is not made again unasked: on a busy tender that would never end."""
    latest = job.then.partition("&made=")[0]
    context = {"job": job, "current": current, "latest": latest}
    response = render(request, "jobs/download.html", context)
    if current:
        response["Refresh"] = f"0; url={latest}"
    return response
