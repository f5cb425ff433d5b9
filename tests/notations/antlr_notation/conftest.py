import pytest

import trail


@pytest.fixture(params=["auto", "earley"])
def engine(request):
    return request.param


@pytest.fixture
def g4(tmp_path):
    """Write each grammar to the file of its name, and load the first."""

    def load(*texts, **options):
        paths = [tmp_path / f"{text.partition(';')[0].split()[-1]}.g4" for text in texts]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return trail.load(paths[0], **options)

    return load
