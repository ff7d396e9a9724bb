"""Figures and tables."""

import io
import os
import sys
import tempfile
import webbrowser
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _flags, _native, _values
from .errors import InputError

if TYPE_CHECKING:
    import pandas

_FORMATS = ("svg", "png", "pdf", "tex")

# The files of a figure by extension, the CSV of its points and of its fitted constants, and its caption.
Drawn = tuple[list[tuple[str, bytes]], bytes, bytes, str]
# Two numbers, of which an open end is `None`, or their text.
Pair = Sequence[Any] | str


def frame(text: bytes) -> "pandas.DataFrame":
    """Read one of our CSV files, in which a weight or a tuple of degrees is a string."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("data frames need pandas: pip install pandas") from error
    return pandas.read_csv(io.BytesIO(text), dtype={"weight": str, "degrees": str, "name": str})


class Figure:
    """A figure, which a notebook shows as SVG."""

    caption: str
    """The reports of its fits, and its notes."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        # The flags are spelled once, so that every format shows the same figure even if a list changes later.
        self._arguments = _flags.arguments({**keywords, "format": None})
        self._kind = ",".join(_flags.values_of("kind", self._arguments))
        self._is_latex = "--raw-latex" in self._arguments
        self._files: dict[str, bytes] = {}
        self._points = self._fits = b""
        self.render("tex" if self._is_latex else "svg")

    def _draw(self, arguments: list[str]) -> Drawn:
        figures = _native.command(["plot", *arguments])[2]
        if len(figures) != 1 or len(figures[0][0]) != 1:
            raise InputError("a figure has one kind, and is rendered in one format at a time")
        return figures[0]

    def render(self, format: str) -> bytes:
        """Give the bytes of svg, png, pdf or tex."""
        if _values.word("format", format) not in self._files:
            files, self._points, self._fits, self.caption = self._draw([*self._arguments, f"--format={format}"])
            self._files[format] = files[0][1]
        return self._files[format]

    @property
    def svg(self) -> str:
        """The figure as an SVG document."""
        return self.render("svg").decode()

    @property
    def tex(self) -> str:
        """The figure as a pgfplots picture."""
        return self.render("tex").decode()

    @property
    def points(self) -> "pandas.DataFrame":
        """Exactly the points and intervals that are drawn."""
        return frame(self._points)

    @property
    def fits(self) -> "pandas.DataFrame":
        """A row for each constant of a ``fit``, with its standard error and how well the law fits."""
        return frame(self._fits)

    def save(self, path: str | os.PathLike[str], format: str | list[str] | None = None) -> list[Path]:
        """Write the figure, with the CSV of its points beside it, and return the paths of the former.

        An extension chooses a format, and ``format`` others; by default they are svg, png and pdf. In a folder, the
        figure is named after its kind.
        """
        written = _values.path("path", path)
        stem = Path(written)
        listed = [] if format is None else _values.items("format", format, may_be_set=True)
        formats = [name for item in listed for name in _values.word("format", item).split(",")]
        if stem.is_dir() or written.endswith(os.sep):
            stem /= self._kind
        elif stem.suffix[1:].lower() in _FORMATS:
            formats.append(stem.suffix[1:].lower())
            stem = stem.with_suffix("")
        files = [(extension, self.render(extension)) for extension in dict.fromkeys(formats or _FORMATS[:3])]
        fits = self._fits if _flags.values_of("fit", self._arguments) else None
        return _native.save_figure(stem, files, self._points, fits)

    def show(self) -> None:
        """Show it at once: in a notebook, in the viewer of Sage's terminal, or else in a browser."""
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if hasattr(shell, "kernel"):
            import_module("IPython.display").display(self)
            return
        if "sage.repl.rich_output" in sys.modules:
            manager = sys.modules["sage.repl.rich_output"].get_display_manager()
            if manager.types.OutputImagePng in manager.supported_output():
                from ._sage import Image

                manager.display_immediately(Image(self.render("png")))
                return
        with tempfile.NamedTemporaryFile(suffix=".png", delete=False) as file:
            file.write(self.render("png"))
        if not webbrowser.open(Path(file.name).as_uri()):
            print(f"The picture is in {file.name}")

    def _repr_svg_(self) -> str | None:
        return None if self._is_latex else self.svg

    def __repr__(self) -> str:
        names = ",".join(_flags.values_of("name", self._arguments))
        return f"<the {self._kind} figure of {names}>"


class Picture(Figure):
    """The figure of a complex, a variety or an explanation."""

    def __init__(self, kind: str, draw: Callable[[list[str]], Drawn], keywords: dict[str, Any]) -> None:
        self._drawing = draw
        super().__init__(keywords)
        self._kind = kind

    def _draw(self, arguments: list[str]) -> Drawn:
        return self._drawing(arguments)

    def __repr__(self) -> str:
        return f"<the picture of a {self._kind}>"


class Table(str):
    """The text of a table. A notebook typesets one in Markdown."""

    markup: str = "text"
    """``markdown``, ``latex`` or ``text``."""

    def _repr_markdown_(self) -> str | None:
        return str(self) if self.markup in ("markdown", "md") else None

    def __repr__(self) -> str:
        return str(self)
