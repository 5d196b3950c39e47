import pytest

pytest.importorskip("pinocchio", reason="the extra [cobot] is not installed")
