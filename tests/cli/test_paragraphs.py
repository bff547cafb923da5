from faultcast.cli.paragraphs import say_wrapped


def test_long_names_stay_whole_within_80_columns(capsys):
    names = [f"linear_discriminant-with_shrinkage_{n}+smote" for n in range(4)]
    say_wrapped(" ".join(names), "")
    assert capsys.readouterr().out.splitlines() == names
