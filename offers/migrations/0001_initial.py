import uuid
from decimal import Decimal

import django.contrib.auth.models
import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import offers.evaluation.procedure_wording
import offers.evaluation.qualification.wording
import offers.models.fields
import offers.models.findings
import offers.models.qualification


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.CreateModel(
            name="Authority",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="name"
                    ),
                ),
                (
                    "ico",
                    offers.models.fields.IcoField(blank=True, max_length=100, verbose_name="IČO"),
                ),
                (
                    "address",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="registered office"
                    ),
                ),
                ("vat_payer", models.BooleanField(default=True, verbose_name="VAT payer")),
            ],
            options={
                "verbose_name": "contracting authority",
                "verbose_name_plural": "contracting authorities",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Bid",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="position"),
                ),
                (
                    "code",
                    offers.models.fields.CodeField(
                        max_length=100, verbose_name="number of the bid"
                    ),
                ),
                ("vat_payer", models.BooleanField(default=True, verbose_name="VAT payer")),
                (
                    "received_at",
                    offers.models.fields.MomentField(
                        blank=True, null=True, verbose_name="time of receipt"
                    ),
                ),
                ("notes", offers.models.fields.LongTextField(blank=True, verbose_name="notes")),
                (
                    "currency",
                    offers.models.fields.CurrencyField(
                        blank=True,
                        help_text="Only if it differs from the tender's.",
                        max_length=100,
                        verbose_name="currency",
                    ),
                ),
                (
                    "exchange_rate",
                    offers.models.fields.PositiveField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="exchange rate",
                    ),
                ),
                (
                    "billing",
                    offers.models.fields.BillingField(
                        blank=True,
                        help_text="Only if it differs from the tender's.",
                        max_length=100,
                        verbose_name="billing of calls",
                    ),
                ),
                (
                    "stated_month_net",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="stated month without VAT",
                    ),
                ),
                (
                    "stated_month_gross",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="stated month with VAT",
                    ),
                ),
                (
                    "stated_contract_net",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="stated total without VAT",
                    ),
                ),
                (
                    "stated_contract_gross",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="stated total with VAT",
                    ),
                ),
                (
                    "evaluate_on",
                    models.CharField(
                        choices=[
                            ("computed", "The price computed from unit prices"),
                            ("stated", "The total that the supplier stated"),
                        ],
                        default="computed",
                        max_length=20,
                        verbose_name="evaluated price",
                    ),
                ),
                (
                    "evaluate_on_reason",
                    offers.models.fields.LongTextField(
                        blank=True, verbose_name="why that price stands"
                    ),
                ),
                (
                    "excluded",
                    offers.models.fields.LongTextField(
                        blank=True, verbose_name="reasons for exclusion"
                    ),
                ),
                (
                    "exclusion_ground",
                    models.CharField(
                        blank=True,
                        choices=offers.evaluation.procedure_wording.exclusion_grounds,
                        max_length=20,
                        verbose_name="ground for exclusion",
                    ),
                ),
            ],
            options={
                "verbose_name": "bid",
                "verbose_name_plural": "bids",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Criterion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="position"),
                ),
                (
                    "code",
                    offers.models.fields.CodeField(
                        help_text="The code “price” means the evaluated price.",
                        max_length=100,
                        verbose_name="code",
                    ),
                ),
                (
                    "name",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="name"
                    ),
                ),
                (
                    "unit",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="unit"
                    ),
                ),
                (
                    "description",
                    offers.models.fields.LongTextField(
                        blank=True, verbose_name="what is evaluated"
                    ),
                ),
                (
                    "weight",
                    offers.models.fields.AmountField(
                        decimal_places=6, max_digits=18, verbose_name="weight"
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("lowest_ratio", "Lower is better, in proportion"),
                            ("highest_ratio", "Higher is better, in proportion"),
                            ("linear", "On a scale from worst to best"),
                            ("log", "Lower is better, logarithmically"),
                            ("points", "Marks of the committee"),
                        ],
                        max_length=20,
                        verbose_name="method of scoring",
                    ),
                ),
                (
                    "best",
                    offers.models.fields.SignedField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="best value",
                    ),
                ),
                (
                    "worst",
                    offers.models.fields.SignedField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="worst value",
                    ),
                ),
                (
                    "better",
                    models.CharField(
                        blank=True,
                        choices=[("lower", "A lower value"), ("higher", "A higher value")],
                        max_length=20,
                        verbose_name="which is better",
                    ),
                ),
                (
                    "max",
                    offers.models.fields.PositiveField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="highest possible mark",
                    ),
                ),
            ],
            options={
                "verbose_name": "evaluation criterion",
                "verbose_name_plural": "evaluation criteria",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Lot",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="position"),
                ),
                (
                    "code",
                    offers.models.fields.CodeField(
                        default="1", max_length=100, verbose_name="number of the lot"
                    ),
                ),
                (
                    "name",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="name"
                    ),
                ),
                (
                    "estimated_value",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="estimated value without VAT",
                    ),
                ),
            ],
            options={
                "verbose_name": "lot",
                "verbose_name_plural": "lots",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "A user with that username already exists."},
                        help_text="Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                (
                    "first_name",
                    models.CharField(blank=True, max_length=150, verbose_name="first name"),
                ),
                (
                    "last_name",
                    models.CharField(blank=True, max_length=150, verbose_name="last name"),
                ),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="email address"),
                ),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                (
                    "date_joined",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="date joined"
                    ),
                ),
                (
                    "is_manager",
                    models.BooleanField(
                        default=False, verbose_name="manages the authority's users"
                    ),
                ),
                (
                    "groups",
                    models.ManyToManyField(
                        blank=True,
                        help_text="The groups this user belongs to. A user will get all permissions granted to each of their groups.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.group",
                        verbose_name="groups",
                    ),
                ),
                (
                    "user_permissions",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Specific permissions for this user.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.permission",
                        verbose_name="user permissions",
                    ),
                ),
                (
                    "authority",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="users",
                        to="offers.authority",
                        verbose_name="contracting authority",
                    ),
                ),
            ],
            options={
                "verbose_name": "user",
                "verbose_name_plural": "users",
                "abstract": False,
            },
            managers=[
                ("objects", django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name="BidFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", offers.models.fields.NameField(max_length=1000, verbose_name="file name")),
                ("sha256", models.CharField(editable=False, max_length=64, verbose_name="SHA-256")),
                ("size", models.PositiveIntegerField(editable=False, verbose_name="size in bytes")),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="files",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
            ],
            options={
                "verbose_name": "file of the bid",
                "verbose_name_plural": "files of the bid",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="BidTariff",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.TextField(verbose_name="tariff file")),
                (
                    "bid",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tariff",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
            ],
            options={
                "verbose_name": "tariff of the bid",
                "verbose_name_plural": "tariffs of bids",
            },
        ),
        migrations.CreateModel(
            name="ImportRemark",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", offers.models.fields.LongTextField(verbose_name="remark from the import")),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="import_remarks",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.bidfile",
                        verbose_name="source file",
                    ),
                ),
            ],
            options={
                "verbose_name": "remark from the import",
                "verbose_name_plural": "remarks from the import",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="position"),
                ),
                ("code", offers.models.fields.CodeField(max_length=100, verbose_name="code")),
                (
                    "name",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="name"
                    ),
                ),
                (
                    "unit",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="unit"
                    ),
                ),
                (
                    "quantity",
                    offers.models.fields.AmountField(
                        decimal_places=6, max_digits=18, verbose_name="quantity"
                    ),
                ),
                (
                    "per",
                    models.CharField(
                        choices=[("month", "A month"), ("contract", "The whole contract")],
                        default="contract",
                        max_length=20,
                        verbose_name="the quantity is for",
                    ),
                ),
                (
                    "section",
                    offers.models.fields.NameField(
                        default="items", max_length=1000, verbose_name="section"
                    ),
                ),
                (
                    "vat_rate",
                    offers.models.fields.PercentField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="own VAT rate",
                    ),
                ),
                (
                    "max_price",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="highest allowed unit price",
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="items",
                        to="offers.lot",
                        verbose_name="lot",
                    ),
                ),
            ],
            options={
                "verbose_name": "item",
                "verbose_name_plural": "items",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CallSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "distinct",
                    models.BooleanField(
                        default=False, verbose_name="a repeated record counts once"
                    ),
                ),
                (
                    "lot",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="call_settings",
                        to="offers.lot",
                        verbose_name="lot",
                    ),
                ),
            ],
            options={
                "verbose_name": "settings of call records",
                "verbose_name_plural": "settings of call records",
            },
        ),
        migrations.CreateModel(
            name="CallFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("name", offers.models.fields.NameField(max_length=1000, verbose_name="file name")),
                (
                    "count",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="records"),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="call_files",
                        to="offers.lot",
                        verbose_name="lot",
                    ),
                ),
            ],
            options={
                "verbose_name": "file of call records",
                "verbose_name_plural": "files of call records",
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="bid",
            name="lot",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="bids",
                to="offers.lot",
                verbose_name="lot",
            ),
        ),
        migrations.CreateModel(
            name="Mark",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "by",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="given by"
                    ),
                ),
                (
                    "mark",
                    offers.models.fields.SignedField(
                        decimal_places=6, max_digits=18, verbose_name="mark"
                    ),
                ),
                (
                    "reason",
                    offers.models.fields.LongTextField(
                        blank=True, verbose_name="reason for the mark"
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "criterion",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.criterion",
                        verbose_name="evaluation criterion",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
            ],
            options={
                "verbose_name": "mark",
                "verbose_name_plural": "marks",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="PriceList",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.TextField(verbose_name="tariff file")),
                (
                    "lot",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tariff",
                        to="offers.lot",
                        verbose_name="lot",
                    ),
                ),
            ],
            options={
                "verbose_name": "reference price list",
                "verbose_name_plural": "reference price lists",
            },
        ),
        migrations.CreateModel(
            name="RateSource",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "direction",
                    offers.models.fields.CodeField(max_length=100, verbose_name="direction"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("per_minute", "price of a minute"),
                            ("per_second", "price of each further second"),
                        ],
                        max_length=20,
                        verbose_name="call rate",
                    ),
                ),
                (
                    "amount",
                    offers.models.fields.AmountField(
                        decimal_places=6, max_digits=18, verbose_name="unit price without VAT"
                    ),
                ),
                (
                    "sheet",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="source sheet"
                    ),
                ),
                (
                    "cell",
                    offers.models.fields.CodeField(max_length=100, verbose_name="source cell"),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rate_sources",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.bidfile",
                        verbose_name="source file",
                    ),
                ),
            ],
            options={
                "verbose_name": "source of a call rate",
                "verbose_name_plural": "sources of call rates",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Requirement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="position"),
                ),
                ("code", offers.models.fields.CodeField(max_length=100, verbose_name="code")),
                ("name", offers.models.fields.NameField(max_length=1000, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=offers.evaluation.qualification.wording.requirement_kinds,
                        default="other",
                        max_length=20,
                        verbose_name="kind of requirement",
                    ),
                ),
                (
                    "description",
                    offers.models.fields.LongTextField(
                        blank=True, verbose_name="what exactly is required"
                    ),
                ),
                (
                    "max_age_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Counted back from the start of the procedure. Blank follows the act; 0 sets no limit.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(120),
                        ],
                        verbose_name="greatest age of a document in months",
                    ),
                ),
                (
                    "affidavit_allowed",
                    models.BooleanField(
                        default=True, verbose_name="an affidavit may replace the document"
                    ),
                ),
                (
                    "at_least",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="lowest allowed value",
                    ),
                ),
                (
                    "at_most",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="highest allowed value",
                    ),
                ),
                (
                    "unit",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="unit"
                    ),
                ),
                (
                    "reference_count",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="number of references",
                    ),
                ),
                (
                    "reference_years",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Blank follows the act: 3 years, or 5 for works.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(30),
                        ],
                        verbose_name="years before the start of the procedure",
                    ),
                ),
                (
                    "reference_value",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="lowest value of each reference",
                    ),
                ),
                (
                    "reference_per",
                    models.CharField(
                        choices=[("total", "For the whole contract"), ("year", "For a year")],
                        default="total",
                        max_length=10,
                        verbose_name="the value is",
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.lot",
                        verbose_name="only for this lot",
                    ),
                ),
            ],
            options={
                "verbose_name": "requirement",
                "verbose_name_plural": "requirements",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reference",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("client", offers.models.fields.NameField(max_length=1000, verbose_name="client")),
                (
                    "subject",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="subject of the contract"
                    ),
                ),
                (
                    "value",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="value without VAT",
                    ),
                ),
                (
                    "per",
                    models.CharField(
                        choices=[("total", "For the whole contract"), ("year", "For a year")],
                        default="total",
                        max_length=10,
                        verbose_name="the value is",
                    ),
                ),
                (
                    "started_on",
                    offers.models.fields.DayField(
                        blank=True, null=True, verbose_name="start of the contract"
                    ),
                ),
                (
                    "ended_on",
                    offers.models.fields.DayField(
                        blank=True,
                        help_text="Blank if it still runs.",
                        null=True,
                        verbose_name="end of the contract",
                    ),
                ),
                (
                    "proof",
                    models.CharField(
                        choices=[
                            ("certificate", "The client's certificate"),
                            ("affidavit", "The supplier's affidavit"),
                            ("none", "Not supported"),
                        ],
                        default="certificate",
                        max_length=20,
                        verbose_name="supported by",
                    ),
                ),
                (
                    "rejected",
                    offers.models.fields.NameField(
                        blank=True,
                        help_text="For example, its subject is not similar.",
                        max_length=1000,
                        verbose_name="reason not to count it",
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "requirement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.requirement",
                        verbose_name="requirement",
                    ),
                ),
            ],
            options={
                "verbose_name": "reference contract",
                "verbose_name_plural": "reference contracts",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OfferedFigure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "value",
                    offers.models.fields.AmountField(
                        decimal_places=6, max_digits=18, verbose_name="figure in the bid"
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "requirement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.requirement",
                        verbose_name="requirement",
                    ),
                ),
            ],
            options={
                "verbose_name": "figure in the bid",
                "verbose_name_plural": "figures in the bid",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "title",
                    offers.models.fields.NameField(
                        max_length=1000, verbose_name="title of the document"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=offers.evaluation.qualification.wording.document_kinds,
                        default="evidence",
                        max_length=20,
                        verbose_name="kind of document",
                    ),
                ),
                (
                    "issued_on",
                    offers.models.fields.DayField(
                        blank=True, null=True, verbose_name="date of issue"
                    ),
                ),
                (
                    "superseded",
                    models.BooleanField(default=False, verbose_name="replaced by a newer document"),
                ),
                ("note", offers.models.fields.LongTextField(blank=True, verbose_name="note")),
                (
                    "name",
                    offers.models.fields.NameField(
                        blank=True, editable=False, max_length=1000, verbose_name="file name"
                    ),
                ),
                (
                    "sha256",
                    models.CharField(
                        blank=True, editable=False, max_length=64, verbose_name="SHA-256"
                    ),
                ),
                (
                    "size",
                    models.PositiveIntegerField(
                        default=0, editable=False, verbose_name="size in bytes"
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="documents",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "requirements",
                    models.ManyToManyField(
                        blank=True,
                        to="offers.requirement",
                        verbose_name="requirements that it proves",
                    ),
                ),
            ],
            options={
                "verbose_name": "qualification document",
                "verbose_name_plural": "qualification documents",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Confirmation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=offers.models.qualification.decisions,
                        max_length=20,
                        verbose_name="decision",
                    ),
                ),
                (
                    "by",
                    offers.models.fields.NameField(max_length=1000, verbose_name="confirmed by"),
                ),
                ("at", offers.models.fields.MomentField(verbose_name="time of confirmation")),
                ("note", offers.models.fields.LongTextField(blank=True, verbose_name="note")),
                (
                    "evidence",
                    models.CharField(max_length=64, verbose_name="checksum of the evidence"),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "requirement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.requirement",
                        verbose_name="requirement",
                    ),
                ),
            ],
            options={
                "verbose_name": "confirmation of a requirement",
                "verbose_name_plural": "confirmations of requirements",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Clarification",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=offers.evaluation.qualification.wording.clarification_kinds,
                        default="clarification",
                        max_length=20,
                        verbose_name="kind of request",
                    ),
                ),
                (
                    "text",
                    offers.models.fields.LongTextField(
                        verbose_name="what the supplier is to explain or supply"
                    ),
                ),
                (
                    "sent_on",
                    offers.models.fields.DayField(
                        blank=True,
                        help_text="Clear it to keep a draft.",
                        null=True,
                        verbose_name="day of sending",
                    ),
                ),
                ("deadline", offers.models.fields.DayField(verbose_name="deadline for the answer")),
                (
                    "extended_to",
                    offers.models.fields.DayField(
                        blank=True, null=True, verbose_name="deadline extended to"
                    ),
                ),
                (
                    "answered_on",
                    offers.models.fields.DayField(
                        blank=True, null=True, verbose_name="day the answer came"
                    ),
                ),
                (
                    "answer",
                    offers.models.fields.LongTextField(
                        blank=True, verbose_name="the supplier's answer"
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="clarifications",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "requirements",
                    models.ManyToManyField(
                        blank=True,
                        to="offers.requirement",
                        verbose_name="requirements that it concerns",
                    ),
                ),
            ],
            options={
                "verbose_name": "request to a supplier",
                "verbose_name_plural": "requests to suppliers",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="SampleRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="position"),
                ),
                ("code", offers.models.fields.CodeField(max_length=100, verbose_name="code")),
                (
                    "name",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="name"
                    ),
                ),
                (
                    "direction",
                    offers.models.fields.CodeField(max_length=100, verbose_name="direction"),
                ),
                (
                    "calls",
                    models.PositiveIntegerField(
                        validators=[django.core.validators.MaxValueValidator(1000000000)],
                        verbose_name="calls a month",
                    ),
                ),
                (
                    "seconds",
                    models.PositiveIntegerField(
                        validators=[django.core.validators.MaxValueValidator(86400)],
                        verbose_name="seconds of each call",
                    ),
                ),
                (
                    "section",
                    offers.models.fields.NameField(
                        default="calls", max_length=1000, verbose_name="section"
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="call_sample",
                        to="offers.lot",
                        verbose_name="lot",
                    ),
                ),
            ],
            options={
                "verbose_name": "row of the call sample",
                "verbose_name_plural": "call sample",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Settlement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "by",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="recorded by"
                    ),
                ),
                (
                    "on",
                    offers.models.fields.DayField(
                        blank=True, null=True, verbose_name="date of the decision"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("tie", "First place is shared"),
                            ("total_mismatch", "The stated total differs from the computed one"),
                            ("row_mismatch", "A row total does not match its unit price"),
                            ("hidden_precision", "Totals were computed from unprinted decimals"),
                            ("import_remark", "The supplier's file differs from the tender"),
                            ("second_bid", "A second bid of one supplier"),
                            ("no_items", "There is nothing to price"),
                            ("missing_price", "A price is missing"),
                            ("missing_value", "A value or mark is missing"),
                            ("above_max_price", "A unit price is above the cap"),
                            ("abnormally_low", "The price may be abnormally low"),
                            ("alike_bids", "The bid is suspiciously like another"),
                            ("above_estimate", "The price is above the estimated value"),
                            ("rank_reversal", "The order of the others depends on this bid"),
                            ("zero_price", "A price is zero"),
                            ("unbalanced_price", "A unit price is far from the other bids"),
                        ],
                        max_length=30,
                        verbose_name="finding",
                    ),
                ),
                (
                    "subject",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="item or test"
                    ),
                ),
                (
                    "figures",
                    models.CharField(
                        editable=False, max_length=64, verbose_name="fingerprint of the figures"
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("accepted", "Settled"),
                            ("clarification", "Clarification requested"),
                        ],
                        max_length=20,
                        verbose_name="outcome",
                    ),
                ),
                (
                    "note",
                    offers.models.fields.LongTextField(blank=True, verbose_name="committee's note"),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="settlements",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
            ],
            options={
                "verbose_name": "decision on a finding",
                "verbose_name_plural": "decisions on findings",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Site",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="position"),
                ),
                ("town", offers.models.fields.NameField(max_length=1000, verbose_name="town")),
                (
                    "street",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="street"
                    ),
                ),
                (
                    "postcode",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="postcode"
                    ),
                ),
                (
                    "count",
                    offers.models.fields.AmountField(
                        decimal_places=6,
                        default=Decimal("1"),
                        max_digits=18,
                        verbose_name="quantity",
                    ),
                ),
                (
                    "numbers",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="telephone numbers"
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sites",
                        to="offers.item",
                        verbose_name="item",
                    ),
                ),
            ],
            options={
                "verbose_name": "site",
                "verbose_name_plural": "sites",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StatedSampleTotal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "stated_total",
                    offers.models.fields.AmountField(
                        decimal_places=6, max_digits=18, verbose_name="stated row total"
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stated_sample",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "row",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.samplerow",
                        verbose_name="row of the call sample",
                    ),
                ),
            ],
            options={
                "verbose_name": "stated total of calls",
                "verbose_name_plural": "stated totals of calls",
            },
        ),
        migrations.CreateModel(
            name="Supplier",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", offers.models.fields.NameField(max_length=1000, verbose_name="name")),
                (
                    "ico",
                    offers.models.fields.IcoField(blank=True, max_length=100, verbose_name="IČO"),
                ),
                (
                    "dic",
                    offers.models.fields.DicField(blank=True, max_length=100, verbose_name="DIČ"),
                ),
                (
                    "address",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="registered office"
                    ),
                ),
                ("foreign", models.BooleanField(default=False, verbose_name="foreign supplier")),
                (
                    "authority",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="suppliers",
                        to="offers.authority",
                        verbose_name="contracting authority",
                    ),
                ),
            ],
            options={
                "verbose_name": "supplier",
                "verbose_name_plural": "suppliers",
                "ordering": ["name"],
            },
        ),
        migrations.AddField(
            model_name="bid",
            name="supplier",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="bids",
                to="offers.supplier",
                verbose_name="supplier",
            ),
        ),
        migrations.CreateModel(
            name="Tender",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "title",
                    offers.models.fields.NameField(
                        max_length=1000, verbose_name="title of the tender"
                    ),
                ),
                (
                    "reference",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="reference number"
                    ),
                ),
                ("notes", offers.models.fields.LongTextField(blank=True, verbose_name="notes")),
                (
                    "kind",
                    models.CharField(
                        blank=True,
                        choices=offers.evaluation.procedure_wording.procedure_kinds,
                        max_length=20,
                        verbose_name="kind of procedure",
                    ),
                ),
                (
                    "subject",
                    models.CharField(
                        choices=offers.evaluation.procedure_wording.contract_kinds,
                        default="services",
                        max_length=20,
                        verbose_name="kind of contract",
                    ),
                ),
                (
                    "started_on",
                    offers.models.fields.DayField(
                        blank=True, null=True, verbose_name="start of the procedure"
                    ),
                ),
                (
                    "deadline",
                    offers.models.fields.MomentField(
                        blank=True, null=True, verbose_name="deadline for bids"
                    ),
                ),
                (
                    "currency",
                    offers.models.fields.CurrencyField(
                        default="CZK", max_length=100, verbose_name="currency"
                    ),
                ),
                (
                    "months",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="length of the contract in months",
                    ),
                ),
                (
                    "vat_rate",
                    offers.models.fields.PercentField(
                        decimal_places=6,
                        default=Decimal("21"),
                        max_digits=18,
                        verbose_name="VAT rate in per cent",
                    ),
                ),
                (
                    "vat_rounding",
                    models.CharField(
                        choices=[
                            ("total", "Once, on the total"),
                            ("section", "On each section"),
                            ("line", "On each row"),
                        ],
                        default="total",
                        max_length=20,
                        verbose_name="rounding of VAT",
                    ),
                ),
                (
                    "compare",
                    models.CharField(
                        choices=[("net", "Without VAT"), ("gross", "With VAT")],
                        default="net",
                        max_length=20,
                        verbose_name="prices are compared",
                    ),
                ),
                (
                    "period",
                    models.CharField(
                        choices=[("month", "A month"), ("contract", "The whole contract")],
                        default="contract",
                        max_length=20,
                        verbose_name="evaluated period",
                    ),
                ),
                (
                    "estimated_value",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="estimated value without VAT",
                    ),
                ),
                (
                    "billing",
                    offers.models.fields.BillingField(
                        default="60+1",
                        help_text="The first billed seconds and the step after them, as in 60+1.",
                        max_length=100,
                        verbose_name="billing of calls",
                    ),
                ),
                ("key", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("revision", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("frozen_sha256", models.CharField(blank=True, editable=False, max_length=64)),
                ("changed_at", models.DateTimeField(auto_now_add=True, verbose_name="last change")),
                (
                    "authority",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tenders",
                        to="offers.authority",
                        verbose_name="contracting authority",
                    ),
                ),
            ],
            options={
                "verbose_name": "tender",
                "verbose_name_plural": "tenders",
                "ordering": ["-changed_at"],
            },
        ),
        migrations.CreateModel(
            name="ScoreRules",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "score_decimals",
                    models.PositiveSmallIntegerField(
                        default=2,
                        validators=[django.core.validators.MaxValueValidator(6)],
                        verbose_name="decimal places of a score",
                    ),
                ),
                (
                    "score_rounding",
                    models.CharField(
                        choices=[
                            ("total", "Only the sum of the points"),
                            ("criterion", "Each criterion's points, before they are added"),
                        ],
                        default="total",
                        max_length=20,
                        verbose_name="what is rounded",
                    ),
                ),
                (
                    "tender",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="score_rules",
                        to="offers.tender",
                        verbose_name="tender",
                    ),
                ),
            ],
            options={
                "verbose_name": "rounding of scores",
                "verbose_name_plural": "rounding of scores",
            },
        ),
        migrations.AddField(
            model_name="requirement",
            name="tender",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="requirements",
                to="offers.tender",
                verbose_name="tender",
            ),
        ),
        migrations.CreateModel(
            name="ReportVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("language", models.CharField(max_length=2)),
                ("issued_at", models.DateTimeField()),
                ("issued_by", models.TextField(blank=True)),
                ("reason", models.TextField(blank=True)),
                ("report_sha256", models.CharField(db_index=True, max_length=64)),
                ("published_sha256", models.CharField(db_index=True, max_length=64)),
                ("tender_sha256", models.CharField(max_length=64)),
                ("result_sha256", models.CharField(max_length=64)),
                ("imported", models.BooleanField(default=False)),
                (
                    "tender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="offers.tender",
                    ),
                ),
            ],
            options={
                "verbose_name": "version of the report",
                "verbose_name_plural": "versions of the report",
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="QualificationSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "check_winner_only",
                    models.BooleanField(default=False, verbose_name="only the winner is checked"),
                ),
                (
                    "tender",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.tender",
                        verbose_name="tender",
                    ),
                ),
            ],
            options={
                "verbose_name": "scope of the qualification check",
                "verbose_name_plural": "scopes of the qualification check",
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("observer", "Observer"),
                            ("committee", "Committee member"),
                            ("officer", "Officer"),
                        ],
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "tender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="offers.tender",
                        verbose_name="tender",
                    ),
                ),
            ],
            options={
                "verbose_name": "access to the tender",
                "verbose_name_plural": "access to the tender",
            },
        ),
        migrations.AddField(
            model_name="lot",
            name="tender",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="lots",
                to="offers.tender",
                verbose_name="tender",
            ),
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.TextField()),
                ("work", models.TextField()),
                ("arguments", models.JSONField(default=dict)),
                ("language", models.CharField(max_length=10)),
                ("back", models.TextField()),
                ("then", models.TextField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("message", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="jobs",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="jobs",
                        to="offers.tender",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HistoryEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("by", models.TextField(blank=True)),
                ("batch", models.UUIDField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("added", "Added"),
                            ("changed", "Changed"),
                            ("deleted", "Deleted"),
                            ("event", "Event"),
                        ],
                        max_length=10,
                    ),
                ),
                ("model", models.CharField(blank=True, max_length=100)),
                ("subject", models.TextField()),
                ("details", models.JSONField(default=dict)),
                (
                    "tender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="history",
                        to="offers.tender",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="criterion",
            name="tender",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="criteria",
                to="offers.tender",
                verbose_name="tender",
            ),
        ),
        migrations.CreateModel(
            name="Conclusion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "recommendation",
                    offers.models.fields.LongTextField(
                        blank=True,
                        help_text="It follows the sentence that names the selected supplier.",
                        verbose_name="recommendation in your own words",
                    ),
                ),
                (
                    "subcontractors",
                    offers.models.fields.LongTextField(
                        blank=True,
                        help_text="For the authority's written report.",
                        verbose_name="known subcontractors",
                    ),
                ),
                (
                    "why_undivided",
                    offers.models.fields.LongTextField(
                        blank=True,
                        help_text="For the authority's written report.",
                        verbose_name="why the contract is not divided into lots",
                    ),
                ),
                (
                    "why_cancelled",
                    offers.models.fields.LongTextField(
                        blank=True,
                        help_text="Only if the procedure or one of its lots is to be cancelled.",
                        verbose_name="reasons for cancelling",
                    ),
                ),
                (
                    "tender",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.tender",
                        verbose_name="tender",
                    ),
                ),
            ],
            options={
                "verbose_name": "conclusion of the report",
                "verbose_name_plural": "conclusions of reports",
            },
        ),
        migrations.CreateModel(
            name="CommitteeMember",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", offers.models.fields.NameField(max_length=1000, verbose_name="full name")),
                (
                    "function",
                    models.CharField(
                        choices=[
                            ("chair", "Chair"),
                            ("member", "Member"),
                            ("expert", "Invited expert"),
                        ],
                        default="member",
                        max_length=20,
                        verbose_name="function in the committee",
                    ),
                ),
                (
                    "affiliation",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="post or employer"
                    ),
                ),
                (
                    "made_on",
                    offers.models.fields.DayField(
                        blank=True, null=True, verbose_name="date of the declaration"
                    ),
                ),
                (
                    "conflict",
                    offers.models.fields.LongTextField(
                        blank=True, verbose_name="conflict of interest"
                    ),
                ),
                (
                    "measure",
                    offers.models.fields.LongTextField(blank=True, verbose_name="measure taken"),
                ),
                (
                    "recused",
                    models.BooleanField(
                        default=False, verbose_name="takes no part in the evaluation"
                    ),
                ),
                (
                    "recorded_by",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="paper declaration recorded by"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="seats",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="account",
                    ),
                ),
                (
                    "tender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="committee",
                        to="offers.tender",
                        verbose_name="tender",
                    ),
                ),
            ],
            options={
                "verbose_name": "person who evaluates",
                "verbose_name_plural": "people who evaluate",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="CallDirection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="position"),
                ),
                ("code", offers.models.fields.CodeField(max_length=100, verbose_name="code")),
                ("name", offers.models.fields.NameField(max_length=1000, verbose_name="name")),
                ("prefixes", models.TextField(verbose_name="prefixes")),
                ("in_sample", models.BooleanField(default=True, verbose_name="in the sample")),
                (
                    "tender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="call_directions",
                        to="offers.tender",
                        verbose_name="tender",
                    ),
                ),
            ],
            options={
                "verbose_name": "direction of calls",
                "verbose_name_plural": "directions of calls",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Thresholds",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "below_others_mean",
                    offers.models.fields.PercentField(
                        decimal_places=6,
                        default=Decimal("40"),
                        max_digits=18,
                        verbose_name="per cent below the mean of the other bids",
                    ),
                ),
                (
                    "below_next",
                    offers.models.fields.PercentField(
                        decimal_places=6,
                        default=Decimal("30"),
                        max_digits=18,
                        verbose_name="per cent below the next lowest bid",
                    ),
                ),
                (
                    "below_estimate",
                    offers.models.fields.PercentField(
                        decimal_places=6,
                        default=Decimal("30"),
                        max_digits=18,
                        verbose_name="per cent below the estimated value",
                    ),
                ),
                (
                    "unbalanced_factor",
                    offers.models.findings.MultipleField(
                        decimal_places=6,
                        default=Decimal("2"),
                        help_text="2 flags a price that is at least twice their median, or at most half of it.",
                        max_digits=18,
                        verbose_name="how many times a unit price differs from the other bids",
                    ),
                ),
                (
                    "tender",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="thresholds",
                        to="offers.tender",
                        verbose_name="tender",
                    ),
                ),
            ],
            options={
                "verbose_name": "thresholds of findings",
                "verbose_name_plural": "thresholds of findings",
            },
        ),
        migrations.CreateModel(
            name="TieDecision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "by",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="recorded by"
                    ),
                ),
                (
                    "on",
                    offers.models.fields.DayField(
                        blank=True, null=True, verbose_name="date of the decision"
                    ),
                ),
                ("among", models.JSONField(editable=False, verbose_name="bids that tied")),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("lots", "By drawing lots"),
                            ("rule", "By a rule in the tender's conditions"),
                        ],
                        default="lots",
                        max_length=20,
                        verbose_name="how the tie was decided",
                    ),
                ),
                (
                    "reason",
                    offers.models.fields.LongTextField(verbose_name="record of the decision"),
                ),
                (
                    "bid",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.bid",
                        verbose_name="selected bid",
                    ),
                ),
            ],
            options={
                "verbose_name": "decision of a tie",
                "verbose_name_plural": "decisions of ties",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="UnitPrice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "price",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="unit price without VAT",
                    ),
                ),
                (
                    "stated_total",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="stated row total",
                    ),
                ),
                (
                    "source_sheet",
                    offers.models.fields.NameField(
                        blank=True, max_length=1000, verbose_name="source sheet"
                    ),
                ),
                (
                    "source_cell",
                    offers.models.fields.CodeField(
                        blank=True, max_length=100, verbose_name="source cell"
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="prices",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="prices",
                        to="offers.item",
                        verbose_name="item",
                    ),
                ),
                (
                    "source_file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        to="offers.bidfile",
                        verbose_name="source file",
                    ),
                ),
            ],
            options={
                "verbose_name": "unit price",
                "verbose_name_plural": "unit prices",
            },
        ),
        migrations.CreateModel(
            name="CallRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "direction",
                    offers.models.fields.CodeField(max_length=100, verbose_name="direction"),
                ),
                (
                    "per_minute",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="price of a minute",
                    ),
                ),
                (
                    "per_second",
                    offers.models.fields.AmountField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        verbose_name="price of each further second",
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="call_rates",
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
            ],
            options={
                "verbose_name": "call rate",
                "verbose_name_plural": "call rates",
                "constraints": [
                    models.UniqueConstraint(fields=("bid", "direction"), name="one_rate")
                ],
            },
        ),
        migrations.CreateModel(
            name="CriterionValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "value",
                    offers.models.fields.SignedField(
                        decimal_places=6, max_digits=18, verbose_name="value"
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.bid",
                        verbose_name="bid",
                    ),
                ),
                (
                    "criterion",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="offers.criterion",
                        verbose_name="evaluation criterion",
                    ),
                ),
            ],
            options={
                "verbose_name": "value under a criterion",
                "verbose_name_plural": "values under criteria",
                "constraints": [
                    models.UniqueConstraint(fields=("bid", "criterion"), name="one_value")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.UniqueConstraint(fields=("lot", "code"), name="item_code"),
        ),
        migrations.AddConstraint(
            model_name="mark",
            constraint=models.UniqueConstraint(
                condition=models.Q(("by", ""), _negated=True),
                fields=("bid", "criterion", "by"),
                name="one_mark",
            ),
        ),
        migrations.AddConstraint(
            model_name="offeredfigure",
            constraint=models.UniqueConstraint(fields=("bid", "requirement"), name="one_figure"),
        ),
        migrations.AddConstraint(
            model_name="confirmation",
            constraint=models.UniqueConstraint(fields=("bid", "requirement"), name="one_decision"),
        ),
        migrations.AddConstraint(
            model_name="samplerow",
            constraint=models.UniqueConstraint(fields=("lot", "code"), name="sample_code"),
        ),
        migrations.AddConstraint(
            model_name="settlement",
            constraint=models.UniqueConstraint(
                fields=("bid", "kind", "subject"), name="one_settlement"
            ),
        ),
        migrations.AddConstraint(
            model_name="statedsampletotal",
            constraint=models.UniqueConstraint(fields=("bid", "row"), name="one_stated_total"),
        ),
        migrations.AddConstraint(
            model_name="requirement",
            constraint=models.UniqueConstraint(fields=("tender", "code"), name="one_requirement"),
        ),
        migrations.AddConstraint(
            model_name="reportversion",
            constraint=models.UniqueConstraint(fields=("tender", "number"), name="one_version"),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(fields=("tender", "user"), name="one_role"),
        ),
        migrations.AddConstraint(
            model_name="lot",
            constraint=models.UniqueConstraint(fields=("tender", "code"), name="lot_code"),
        ),
        migrations.AddIndex(
            model_name="historyentry",
            index=models.Index(fields=["tender", "batch"], name="history_by_save"),
        ),
        migrations.AddConstraint(
            model_name="criterion",
            constraint=models.UniqueConstraint(fields=("tender", "code"), name="criterion_code"),
        ),
        migrations.AddConstraint(
            model_name="committeemember",
            constraint=models.UniqueConstraint(fields=("tender", "user"), name="one_seat"),
        ),
        migrations.AddConstraint(
            model_name="unitprice",
            constraint=models.UniqueConstraint(fields=("bid", "item"), name="one_price"),
        ),
    ]
