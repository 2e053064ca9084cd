"""What all stored formats are made of."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

# A manifest may be someone else's, so nothing in it can name a place outside its directory.
NAME_PATTERN = r"[A-Za-z0-9_][A-Za-z0-9_.+-]{0,199}"
Name = Annotated[str, StringConstraints(pattern=f"^{NAME_PATTERN}$")]
InnerPath = Annotated[str, StringConstraints(pattern=f"^({NAME_PATTERN}/){{0,3}}{NAME_PATTERN}$")]
Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
Count = Annotated[int, Field(ge=0, lt=2**62)]


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)
