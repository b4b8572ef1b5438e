import pytest

from unitsel.commands import main


@pytest.mark.parametrize(("command", "printed"), [("words", "go\n"), ("phones", "go\tg ow1\n")])
def test_an_htsvoice_reads_as_the_built_in_english(tmp_path, capsys, command, printed):
    voice = tmp_path / "a.htsvoice"
    assert main([command, "-v", str(voice), "Go!"]) == 1
    voice.touch()
    assert main([command, "-v", str(voice), "Go!"]) == 0
    assert capsys.readouterr().out == printed


@pytest.mark.parametrize(("command", "offered"), [("say", True), ("explain", False)])
def test_help_offers_an_htsvoice_only_where_it_works(capsys, command, offered):
    with pytest.raises(SystemExit):
        main([command, "-h"])
    assert (".htsvoice" in capsys.readouterr().out) == offered
