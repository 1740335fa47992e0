import json
from pathlib import Path

import interface
import pytest

RELEASED = json.loads(Path(__file__).with_name("interface-25d50a8.json").read_text())


@pytest.mark.parametrize("part", interface.PARTS, ids=lambda part: part.__name__)
def test_all_that_was_released_is_still_offered(part):
    released = set(RELEASED[part.__name__])
    assert len(released) > 50
    assert sorted(released - set(part())) == []
