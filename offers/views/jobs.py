"""The progress page of a job."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django_htmx.http import HttpResponseClientRefresh

from offers.models.jobs import Job
from offers.models.tenders import Tender
from offers.services import jobs
from offers.views.access import Request, tender_view


@tender_view()
def job_page(request: Request, tender: Tender, job_id: int) -> HttpResponse:
    job = get_object_or_404(tender.jobs, pk=job_id, user=request.user)
    polled = request.headers.get("HX-Request") == "true"
    if polled and job.ended:
        return HttpResponseClientRefresh()
    if job.state == Job.State.DONE:
        if job.message:
            messages.success(request, job.message)
        return redirect(job.then)
    template = "jobs/_progress.html" if polled else "jobs/job.html"
    return render(request, template, {"job": job, "progress": jobs.progress_of(job)})
