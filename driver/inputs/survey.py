"""Looks at each of the user's files, and says how it is to be read."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..errors import InputMissing, InputRefused
from ..jobs import Source
from ..options import Options
from ..storage import Entry, Storages
from ..streaming.mrtask.forms import RESULT_FORM, Form
from .banners import Ambiguous, Decision
from .columns import Wanted
from .detect import detect
from .sample import Sample, mappers_can_decode, take_sample
from .structured import from_parquet_schema

LONGEST_HEADER = 4096


class Surveyed(NamedTuple):
    source: Source
    said: str
    warning: str = ""
    first_line: bytes = b""


class SequenceFile(NamedTuple):
    source: Source
    has_keys: bool


class Survey:
    def __init__(self, storages: Storages, options: Options, wanted: Wanted, directed: bool = False) -> None:
        self.storages, self.options, self.wanted, self.directed = storages, options, wanted, directed

    def look_at(self, files: Sequence[Source]) -> tuple[list[Surveyed], list[SequenceFile]]:
        """The files of one INPUT. Each is judged by itself, but a job's small part may need its siblings' word."""
        found: dict[Source, Surveyed] = {}
        doubtful: list[tuple[Source, Sample, Ambiguous | None]] = []
        sequence_files = []
        for file, sample in self._samples([file for file in files if file.size]):
            if sample.container == "sequence":
                # Hive and Spark write the row as the value, under a key that says nothing.
                key_class = sample.lines[0][5 : 5 + sample.lines[0][4]]
                sequence_files.append(SequenceFile(file, not key_class.endswith((b"NullWritable", b"BytesWritable"))))
                continue
            try:
                found[file] = self._surveyed(file, sample)
                if found[file].source.form.delimiter == " " and os.path.basename(file.name).startswith("part-"):
                    doubtful.append((file, sample, None))
            except Ambiguous as error:
                doubtful.append((file, sample, error))
        parts = [each.source.form for file, each in found.items() if os.path.basename(file.name).startswith("part-")]
        for file, sample, doubt in doubtful:
            found[file] = self._with_siblings(file, sample, doubt, parts) or found[file]
        return [found[file] for file in files if file in found], sequence_files

    def with_shared_headers(self, files: Sequence[Surveyed]) -> Iterator[Surveyed]:
        """A line that is the header of one file is that of any other that it starts, such as an empty day's."""
        headers = {each.first_line for each in files if each.source.form.header and each.source.form.skip == 1}
        survey = Survey(self.storages, replace(self.options, header=True), self.wanted, self.directed)
        for each in files:
            is_missed = each.first_line in headers - {b""} and not each.source.form.header
            yield survey.look_at([each.source])[0][0] if is_missed else each

    def _samples(self, files: Sequence[Source]) -> Iterable[tuple[Source, Sample]]:
        def sample(file: Source) -> tuple[Source, Sample]:
            entry = Entry(file.path, False, file.size, 0)
            try:
                return file, take_sample(self.storages[file.path], entry, file.name, self.options.encoding)
            except (FileNotFoundError, PermissionError) as error:
                raise InputMissing(f"{file.name} cannot be read: {error.strerror or error}") from None

        if len(files) < 2 or self.storages[files[0].path].name != "hadoop-fs":
            return map(sample, files)
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(4) as pool:  # Each sample starts a JVM.
            return list(pool.map(sample, files))

    def _with_siblings(
        self, file: Source, sample: Sample, doubt: Ambiguous | None, parts: list[Form]
    ) -> Surveyed | None:
        lists = [form for form in parts if form.kind == "sets" and form.delimiter != "json"]
        if doubt and not (lists and os.path.basename(file.name).startswith("part-")):
            raise doubt
        marks = {form.delimiter for form in (lists if doubt else parts)} - {" ", "json"}
        if not doubt and (len(marks) != 1 or not any(form.delimiter in marks for form in lists)):
            return None
        survey = Survey(self.storages, self.options, self.wanted._replace(format="sets"))
        return survey._surveyed(file, sample, marks.pop().encode() if len(marks) == 1 else b"")

    def _surveyed(self, file: Source, sample: Sample, usual_delimiter: bytes = b"") -> Surveyed:
        file = replace(file, codec=sample.codec)
        if sample.container == "parquet":
            wanted = Wanted("edges", ("node", "label")) if self.wanted.format == "result" else self.wanted
            decision, columns = from_parquet_schema(self.storages[file.path], file.path, file.name, wanted)
            file = replace(file, parquet_columns=columns)
        elif self.wanted.format == "result":
            decision = Decision(RESULT_FORM, "")
        else:
            decision = detect(sample, file.name, self.options, self.wanted, usual_delimiter)
        form, said = self._completed(decision.form, file, decision.said), decision.said
        if sample.encoding:
            by_mappers = mappers_can_decode(sample.encoding) and not form.whole_rows
            form = form._replace(encoding=sample.encoding if by_mappers else "")
            file, said = replace(file, recode="" if by_mappers else sample.encoding), f"{said}, in {sample.encoding}"
        # Line ends and decoding may have changed the lengths that we saw, but by less than this.
        preamble = sum(2 * len(line) + 8 for line in sample.lines[: form.skip])
        source = replace(
            file, form=form, join_rows=form.whole_rows, preamble_bytes=preamble, least_lines=decision.least_lines
        )
        return Surveyed(source, said, decision.warning, b"".join(sample.lines[:1])[:LONGEST_HEADER])

    def _completed(self, form: Form, file: Source, said: str) -> Form:
        if self.wanted.format == "result":
            return RESULT_FORM
        if (
            self.wanted.weights
            and form.weight < 0
            and form.kind != "colors"
            and not said.startswith(("no ids", "lone ids"))
        ):
            raise InputRefused(f"{file.name} is read as {said}, with no weights. Name them: --columns A,B,WEIGHT")
        return form._replace(
            weight=form.weight if self.wanted.weights or form.weight_shows_form else -1,
            weight_shows_form=form.weight_shows_form and not self.wanted.weights,
            nulls=(*form.nulls, *self.options.nulls),
            symmetric=form.symmetric and self.directed,
            skip_bad_lines=self.options.skip_bad_lines,
        )
