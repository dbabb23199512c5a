from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.urls import path, reverse_lazy

from elicitation.pages import accounts, experts, imports, rating, rounds, scales, studies


def _form(title: str, button: str) -> dict[str, object]:
    return {"template_name": "elicitation/form_page.html", "extra_context": {"title": title, "button": button}}


_saved = reverse_lazy("password_saved")
_change = auth.PasswordChangeView.as_view(success_url=_saved, **_form("Change your password", "Save the password"))
_reset = accounts.Reset.as_view(**_form("Reset your password", "Send me a link"))
_confirm = auth.PasswordResetConfirmView.as_view(success_url=_saved, template_name="elicitation/set_password.html")

urlpatterns = [
    path("welcome/", accounts.first_account, name="first_account"),
    path("sign-in/", login_not_required(accounts.SignIn.as_view()), name="login"),
    path("sign-out/", auth.LogoutView.as_view(), name="logout"),
    path("account/", accounts.account, name="account"),
    path("account/tokens/<int:pk>/revoke/", accounts.revoke_token, name="revoke_token"),
    path("password/change/", _change, name="password_change"),
    path("password/reset/", _reset, name="password_reset"),
    path("password/reset/sent/", accounts.ResetSent.as_view(), name="password_reset_done"),
    path("password/set/<uidb64>/<token>/", _confirm, name="password_reset_confirm"),
    path("password/saved/", login_not_required(accounts.password_saved), name="password_saved"),
    path("studies/new/", studies.new_study, name="new_study"),
    path("studies/<int:pk>/settings/", studies.study_settings, name="study_settings"),
    path("studies/<int:pk>/delete/", studies.delete_study, name="delete_study"),
    path("members/<int:pk>/", studies.change_member, name="change_member"),
    path("studies/<int:pk>/panel/", experts.panel, name="panel"),
    path("studies/<int:pk>/experts/new/", experts.new_expert, name="new_expert"),
    path("studies/<int:pk>/experts/import/", imports.experts, name="import_experts"),
    path("studies/<int:pk>/experts.<slug:extension>", imports.experts, name="export_experts"),
    path("experts/<int:pk>/questionnaire/", imports.questionnaire, name="import_questionnaire"),
    path("experts/<int:pk>/questionnaire.xlsx", imports.questionnaire, {"download": True}, "download_questionnaire"),
    path("experts/<int:pk>/", experts.edit_expert, name="edit_expert"),
    path("experts/<int:pk>/delete/", experts.delete_expert, name="delete_expert"),
    path("experts/<int:pk>/erase/", experts.erase_expert, name="erase_expert"),
    path("experts/<int:pk>/answers/", rounds.expert_answers, name="expert_answers"),
    path("studies/<int:pk>/scales/new/", scales.new_scale, name="new_scale"),
    path("scales/<int:pk>/", scales.edit_scale, name="edit_scale"),
    path("scales/<int:pk>/delete/", scales.delete_scale, name="delete_scale"),
    path("studies/<int:pk>/rounds/", rounds.study_rounds, name="rounds"),
    path("studies/<int:pk>/reasons/", rounds.reasons, name="reasons"),
    path("answers/<int:pk>/hide/", rounds.hide_reason, name="hide_reason"),
    path("rounds/<int:pk>/close/", rounds.close_round, name="close_round"),
    path("rounds/<int:pk>/send/", rounds.send_invitations, name="send_invitations"),
    path("invitations/<int:pk>/", rounds.change_invitation, name="change_invitation"),
    path("rate/<token>/", rating.rate, name="rate"),
    path("rate/<token>/review/", rating.review, name="review"),
]
