"""The setting that puts an attention model in a fleet's chain of authority."""

from typing import Any

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.attention.description.attention import AttentionModel
from manprint.models.loading.includes import included_document, validated_model
from manprint.models.settings.naming import Name


class AttendedOrders(Record):
    """Orders are handled as an attention model handles one kind of request."""

    model: Name
    """The attention model's file, in this model's folder or below it. Its own cases are not used."""
    request: Name | None = None
    """The kind of request that an order is. It may be left out if the model has only one."""
    workload: float | None = Field(default=None, ge=0)
    """In place of the attention model's own."""
    fatigue: float | None = Field(default=None, ge=0)
    """In place of the attention model's own."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Other changes to the attention model, by dotted path, as in a case."""

    _description: AttentionModel = PrivateAttr()

    @property
    def description(self) -> AttentionModel:
        return self._description

    @model_validator(mode="after")
    def _read_model(self, info: ValidationInfo) -> "AttendedOrders":
        changes = self.set | self.model_dump(include={"workload", "fatigue"}, exclude_none=True)
        with included_document(self.model, info, "model") as file:
            self._description = validated_model(file, "attention", AttentionModel, info, changes)
        requests = self._description.requests()
        if self.request is None and len(requests.names) > 1:
            raise SettingError(f"say which `request` an order is, such as {requests.names[0]!r}", "model")
        requests.check([self.request] if self.request else [], "request")
        return self
