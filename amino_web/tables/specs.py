"""What a request may say about a table or a field: Airtable's shapes, and Amino's additions."""

from typing import Annotated

from pydantic import Field, StringConstraints

from amino_web.model.schema import MAX_FIELDS, Description, FieldId
from amino_web.model.shapes import Json, Name, Shape

TableId = Annotated[str, StringConstraints(pattern=r"^tbl[A-Za-z0-9]{14}$")]


class FieldSpec(Shape):
    id: FieldId | None = None
    name: Name
    type: str
    description: Description = ""
    options: Json | None = None
    read_only: bool = False
    client_visible: bool = False


class FieldPatch(Shape):
    """What is left out stays. `options` are laid over the present ones unless the type changes."""

    name: Name | None = None
    type: str | None = None
    description: Description | None = None
    options: Json | None = None
    read_only: bool | None = None
    client_visible: bool | None = None
    add_choices: Annotated[list[Name], Field(max_length=100)] | None = None
    day_first: bool = False  # how text such as 3/4/25 becomes a date
    accept_loss: Annotated[int, Field(ge=0)] = 0  # how many cells may fail to convert


class TableSpec(Shape):
    id: TableId | None = None
    name: Name
    description: Description = ""
    client_visible: bool = False
    fields: Annotated[list[FieldSpec], Field(min_length=1, max_length=MAX_FIELDS)]


class TablePatch(Shape):
    name: Name | None = None
    description: Description | None = None
    client_visible: bool | None = None
    client_link_field_id: FieldId | None = None  # an explicit null clears it
    primary_field_id: FieldId | None = None
    field_order: Annotated[list[FieldId], Field(max_length=MAX_FIELDS)] | None = None


class TableOrder(Shape):
    table_ids: Annotated[list[TableId], Field(max_length=1000)]
