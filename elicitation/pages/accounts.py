"""The first account, signing in, and a user's own settings and tokens."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import login, views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from elicitation.models import ApiToken
from elicitation.pages.access import SignedIn
from elicitation.pages.forms import form_page, posted
from elicitation.services import accounts, mail, throttles


class FirstAccountForm(UserCreationForm):
    class Meta:
        model = User
        fields = ("username", "email")


class AddressForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ("email",)
        help_texts = {"email": "Where a link goes if you forget your password."}


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ("name",)


class SignIn(views.LoginView):
    template_name = "elicitation/sign_in.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return super().dispatch(request, *args, **kwargs) if User.objects.exists() else redirect("first_account")

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        limits = throttles.sign_in_limits(request, request.POST.get("username", ""))
        for limit in limits:
            limit.check()
        response = super().post(request, *args, **kwargs)
        for limit in () if response.status_code == 302 else limits:
            limit.count()
        return response


class Reset(views.PasswordResetView):
    def form_valid(self, form: Any) -> HttpResponse:
        throttles.count_reset(self.request, form.cleaned_data["email"])
        return super().form_valid(form)


@login_not_required
@transaction.atomic
def first_account(request: HttpRequest) -> HttpResponse:
    if User.objects.exists():
        return redirect("login")
    form = FirstAccountForm(posted(request))
    if form.is_valid():
        login(request, form.save(), "django.contrib.auth.backends.ModelBackend")
        return redirect("home")
    lead = "Nobody has an account on this site yet. Make yours; you add colleagues from within a study."
    return form_page(request, form, "Welcome to RailRisk", "Create the account", lead=lead)


class ResetSent(views.PasswordResetDoneView):
    template_name = "elicitation/reset_sent.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(mailed=mail.is_configured(), **context)


@never_cache
def account(request: SignedIn) -> HttpResponse:
    action = request.POST.get("action")
    address = AddressForm(request.POST if action == "address" else None, instance=request.user)
    naming = TokenForm(request.POST if action == "token" else None)
    if address.is_valid():
        address.save()
        messages.success(request, "Your address is saved.")
        return redirect("account")
    token = accounts.new_token(request.user, naming.cleaned_data["name"]) if naming.is_valid() else ""
    context = {"address": address, "naming": TokenForm() if token else naming, "token": token}
    return render(request, "elicitation/account.html", context)


@require_POST
def revoke_token(request: SignedIn, pk: int) -> HttpResponse:
    get_object_or_404(request.user.api_tokens, pk=pk).delete()
    messages.success(request, "The token no longer works.")
    return redirect("account")


def password_saved(request: HttpRequest) -> HttpResponse:
    messages.success(request, "Your password is saved.")
    return redirect("home")
