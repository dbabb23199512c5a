"""A study's name, brief and members."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from elicitation.errors import InputError
from elicitation.models import Membership, Study
from elicitation.pages.access import SignedIn, StudyRequest, for_managers
from elicitation.pages.forms import attempt, form_page, posted, reported, show_problems
from elicitation.services import mail, studies


class StudyForm(forms.ModelForm):
    class Meta:
        model = Study
        fields = ("name", "brief")
        widgets = {"brief": forms.Textarea(attrs={"rows": 5})}


class MemberForm(forms.Form):
    username = forms.CharField(max_length=150)
    email = forms.EmailField(label="E-mail", required=False, help_text="Only for someone who has no account yet.")
    role = forms.ChoiceField(
        choices=Membership.Role.choices,
        initial=Membership.Role.VIEWER,
        help_text="Viewers read results. They change nothing, and see no individual's ratings.",
    )


class DeleteForm(forms.Form):
    name = forms.CharField(label="Type the name to confirm")

    def confirms(self, name: str) -> bool:
        if self.is_valid() and self.cleaned_data["name"] != name:
            self.add_error("name", f"That is not “{name}”.")
        return self.is_valid()


def new_study(request: SignedIn) -> HttpResponse:
    form = StudyForm(posted(request))
    if attempt(form, lambda: studies.create_study(form.instance, request.user)):
        return redirect(form.instance)
    lead = "A study is one piece of safety work, such as a yard, a crossing or a line."
    return form_page(request, form, "New study", "Create the study", lead=lead)


@for_managers(Study)
def study_settings(request: StudyRequest, study: Study) -> HttpResponse:
    action = request.POST.get("action")
    form = StudyForm(request.POST if action == "study" else None, instance=study)
    adding = MemberForm(request.POST if action == "member" else None)
    if attempt(form, lambda: studies.save_study(study)):
        messages.success(request, "The study is saved.")
        return redirect("study_settings", study.pk)
    context = {"form": form, "adding": adding, "members": study.memberships.select_related("user")}
    if adding.is_valid():
        try:
            member, link = studies.add_member(study, origin=mail.origin(request), **adding.cleaned_data)
            messages.success(request, f"{member.user} is now a {member.role}.")
            context |= {"adding": MemberForm(), "newcomer": member.user, "link": link}
        except InputError as error:
            show_problems(adding, error)
    return render(request, "elicitation/study_settings.html", context)


@require_POST
@for_managers(Membership)
def change_member(request: StudyRequest, membership: Membership) -> HttpResponse:
    with reported(request, "The members are saved."):
        if (role := request.POST.get("role", "")) in Membership.Role.values:
            studies.set_role(membership, role)
        elif "remove" in request.POST:
            studies.remove_member(membership)
    still_manages = membership.study.memberships.filter(user=request.user, role=Membership.Role.MANAGER).exists()
    return redirect("study_settings", membership.study_id) if still_manages else redirect("home")


@for_managers(Study)
def delete_study(request: StudyRequest, study: Study) -> HttpResponse:
    form = DeleteForm(posted(request))
    if form.confirms(study.name):
        study.delete()
        messages.success(request, f"“{study}” is deleted.")
        return redirect("home")
    lead = f"This deletes “{study}” for all its members, with every answer, model and result. It cannot be undone."
    return form_page(request, form, "Delete the study", "Delete it", lead=lead, danger=True)
