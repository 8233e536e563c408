from django.db import migrations

import offers.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("offers", "0004_appendix"),
    ]

    operations = [
        migrations.AlterField(
            model_name="item",
            name="name",
            field=offers.models.fields.NameField(blank=True, max_length=20000, verbose_name="name"),
        ),
    ]
