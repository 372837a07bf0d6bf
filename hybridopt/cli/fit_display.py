"""A fitted model of wear on the terminal."""

from collections.abc import Iterable
from textwrap import fill

from hybridopt.cli.terminal import WIDTH, say, say_table, with_flags
from hybridopt.fitting.result import Fit
from hybridopt.fitting.wording import life_in_words, model_in_words


def show_fit(fitted: Fit) -> None:
    """Print the model and why it was chosen, the steady fit, and a block for the model file."""
    say(f"Model: {model_in_words(fitted.findings)}.")
    _say_points(fitted.reasons)
    say(f"\n{fill(with_flags(life_in_words(fitted.findings)), WIDTH)}")
    if fitted.notes:
        say("\nIn the log:")
        _say_points(fitted.notes)

    aside = "" if fitted.findings.choice.is_the_steady_fit else ", for comparison"
    say(
        f"\nThe steady gamma process{aside} ({fitted.counts['intervals']:,} intervals, "
        f"log-likelihood {fitted.log_likelihood:.3f}):"
    )
    low, high = fitted.scale_interval
    rows = (
        ("shape", fitted.shape, *fitted.shape_interval),
        ("scale", fitted.scale, low, high),
        ("rate", fitted.rate, 1 / high, 1 / low),
    )
    cells = (
        (key, f"{value:.6g}", f"{least:.4g} to {most:.4g}") for key, value, least, most in rows
    )
    say_table(("", "Estimate", "95% interval"), cells, left=[0])
    say(f"\n{fitted.to_toml(fitted.component['name'])}")


def _say_points(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        say(fill(with_flags(sentence), WIDTH, initial_indent="- ", subsequent_indent="  "))
