"""Human factors, safety and health findings."""

from manprint.tables.worksheets import handbook as tables
from manprint.worksheets.layout.fields import DESIGN, EQUIPMENT, TASK, Field
from manprint.worksheets.layout.forms import Form

FINDINGS = Form(
    tables.FINDINGS,
    "findings",
    (),
    (
        *(TASK, EQUIPMENT, DESIGN),
        Field("category", "label", ("category", "type|domain")),
        Field("finding", "note", ("findings?",)),
    ),
    (("finding",),),
)
