import unitsel


def test_the_records_of_speech_are_public():
    public = {getattr(unitsel, name).__name__ for name in unitsel.__all__}
    assert public >= {"Speech", "Timing", "Fallback", "Run"}
