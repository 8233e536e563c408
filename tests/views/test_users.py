import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.urls import reverse

from offers.models.people import Authority, Role, User
from offers.services import accounts
from tests.factories import PASSWORD, text_of

NEW_PASSWORD = "a quite different phrase"
NAMES = {"first_name": "Test", "last_name": "Person"}
NEW = {"username": "new", "password1": NEW_PASSWORD, "password2": NEW_PASSWORD, **NAMES}
RESET = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
ALL_RIGHTS = dict.fromkeys(accounts.RIGHTS, "on")

adding = pytest.mark.parametrize("route", ["user_new", "admin:offers_user_add"])
changing = pytest.mark.parametrize("route", ["user_edit", "admin:offers_user_change"])


@pytest.fixture
def manager(make_user):
    return make_user("manager", is_manager=True, is_staff=True)


@pytest.fixture
def root(make_user):
    return make_user("root", is_superuser=True, is_staff=True)


@pytest.fixture
def elsewhere(db):
    return Authority.objects.create(name="Another Fictional Town")


def fresh(user):
    return User.objects.get(pk=user.pk)


@adding
def test_a_manager_adds_users_only_to_their_own_authority(client_for, manager, elsewhere, route):
    client_for(manager).post(reverse(route), NEW | ALL_RIGHTS | {"authority": elsewhere.pk})
    new = User.objects.get(username="new")
    assert (new.authority, new.is_manager, new.is_superuser) == (manager.authority, True, False)
    assert new.check_password(NEW_PASSWORD)


@adding
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"username": "ROOT"}, "already exists"),
        ({"password1": "short", "password2": "short"}, "too short"),
        ({"last_name": "a\x07b"}, "control character"),
        ({"authority": ""}, "Choose the authority"),
    ],
)
def test_a_bad_new_user_is_refused(client_for, root, route, change, message):
    response = client_for(root).post(
        reverse(route), NEW | {"authority": root.authority_id} | change
    )
    assert message in text_of(response)
    assert User.objects.count() == 1


def test_a_superuser_sets_up_an_authority_and_its_manager(client_for, root):
    client = client_for(root)
    client.post(reverse("authority_new"), {"name": "Fictional Region", "ico": "19"})
    region = Authority.objects.get(name="Fictional Region")
    client.post(reverse("user_new"), NEW | {"authority": region.pk, "is_manager": "on"})
    assert region.users.get().manages_users
    client.post(reverse("authority_change", args=[region.pk]), {"name": "Renamed Region"})
    assert "Renamed Region" in text_of(client.get(reverse("authorities")))


@changing
def test_nobody_changes_their_own_rights(client_for, manager, root, route):
    for address in (reverse(route, args=[manager.pk]), reverse("account")):
        client_for(manager).post(address, NAMES | ALL_RIGHTS)
    for address in (reverse(route, args=[root.pk]), reverse("account")):
        client_for(root).post(address, NAMES)
    assert (str(fresh(manager)), fresh(manager).is_superuser) == ("Test Person", False)
    assert (fresh(root).is_superuser, fresh(root).is_active) == (True, True)


def test_a_manager_hands_out_no_right_that_they_lack(client_for, make_user):
    manager, colleague = make_user("plain", is_manager=True), make_user("colleague")
    client_for(manager).post(reverse("user_edit", args=[colleague.pk]), NAMES | ALL_RIGHTS)
    assert [getattr(fresh(colleague), right) for right in accounts.RIGHTS] == [True, False, False]
    assert make_user("staff", is_staff=True) not in accounts.managed_users(manager)
    with pytest.raises(PermissionDenied):
        accounts.add_user(user=manager, account=User(is_staff=True), password=NEW_PASSWORD)
    with pytest.raises(PermissionDenied):
        accounts.change_user(user=manager, account=colleague, names=["is_superuser"])


@pytest.mark.parametrize("route", ["user_edit", "user_password", "admin:offers_user_change"])
def test_a_manager_cannot_reach_a_superuser_or_an_outsider(
    client_for, manager, root, make_user, elsewhere, route
):
    for target in (root, make_user("outsider", authority=elsewhere)):
        client_for(manager).post(reverse(route, args=[target.pk]), NAMES | RESET)
        after = fresh(target)
        assert (after.password, after.last_name, after.is_active) == (target.password, "", True)
        with pytest.raises(PermissionDenied):
            accounts.set_password(user=manager, account=target, password=NEW_PASSWORD)


def test_the_admin_does_not_filter_by_password(client_for, manager):
    address = reverse("admin:offers_user_changelist")
    assert client_for(manager).get(address, {"password__startswith": "md5"}).status_code == 400
    assert client_for(manager).get(address, {"is_active__exact": "1"}).status_code == 200


@changing
def test_a_deactivated_user_is_out_at_once(client, client_for, manager, officer, tender, route):
    client_for(manager).post(reverse(route, args=[officer.pk]), NAMES)
    assert client.get(reverse("tenders")).status_code == 302
    assert tender.history.first().subject == "The account of %(name)s was deactivated."


def test_a_password_set_by_another_shows_in_the_history(client, client_for, manager, tender):
    officer = tender.memberships.get().user
    client_for(manager).post(reverse("user_password", args=[officer.pk]), RESET)
    assert fresh(officer).check_password(NEW_PASSWORD)
    assert client.get(reverse("tenders")).status_code == 302
    history = client_for(fresh(officer)).get(reverse("history", args=[tender.pk]))
    assert "manager A new password was set for the account of officer." in text_of(history)


@pytest.mark.parametrize("address", ["/account/password/", "/admin/password_change/"])
def test_ones_own_password_changes_only_with_the_old_one(client_for, manager, address):
    client = client_for(manager)
    client.post(reverse("user_password", args=[manager.pk]), RESET)
    client.post(address, RESET | {"old_password": "wrong"})
    assert fresh(manager).check_password(PASSWORD)
    client.post(address, RESET | {"old_password": PASSWORD})
    assert fresh(manager).check_password(NEW_PASSWORD)
    assert client.get(reverse("account")).status_code == 200


def test_a_user_does_not_take_roles_along_to_another_authority(
    client_for, root, tender, make_user, elsewhere
):
    observer = make_user("observer", tender, Role.OBSERVER)
    data = NAMES | {"authority": elsewhere.pk, "is_active": "on"}
    response = client_for(root).post(reverse("user_edit", args=[observer.pk]), data)
    assert "Take those away first" in text_of(response)
    assert fresh(observer).authority == tender.authority


def test_the_admin_signs_in_through_the_one_page(officer, make_user, client_for):
    client, credentials = Client(), {"username": "officer", "password": PASSWORD}
    address = reverse("admin:offers_tender_changelist")
    sign_in = client.get(address, follow=True).redirect_chain[-1][0]
    assert sign_in == f"/sign-in/?next={address}"
    client.post(reverse("admin:login"), credentials)
    assert "_auth_user_id" not in client.session
    assert client.post(sign_in, credentials).url == address
    assert client_for(make_user("plain")).get(address, follow=True).status_code == 403


def test_users_are_found_by_name_in_any_case(client_for, manager, make_user):
    make_user("wanted", last_name="Žížala")
    make_user("unwanted")
    text = text_of(client_for(manager).get(reverse("users"), {"q": "ŽÍŽ"}))
    assert "Žížala" in text
    assert "unwanted" not in text


def test_a_new_password_lets_a_locked_out_user_in(settings, manager, officer):
    def sign_in(password):
        data = {"username": "officer", "password": password}
        return Client().post(reverse("login"), data).status_code

    for _attempt in range(settings.AXES_FAILURE_LIMIT):
        sign_in("forgotten")
    assert sign_in(PASSWORD) == 429
    accounts.set_password(user=manager, account=officer, password=NEW_PASSWORD)
    assert sign_in(NEW_PASSWORD) == 302
