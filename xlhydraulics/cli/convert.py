"""``xlhydraulics convert``."""

from pathlib import Path
from typing import Annotated

import typer

from xlhydraulics.cli.console import one_line, say
from xlhydraulics.cli.deliver import read_job, say_written
from xlhydraulics.errors import InputError, OutputError
from xlhydraulics.files import write_files


def convert(
    job: Annotated[Path, typer.Argument(metavar="JOB", help="A .xlsx, .xlsm, .toml or .json job.")],
    output: Annotated[Path, typer.Argument(metavar="OUT", help="Its ending sets the form: .xlsx, .toml, .json, .inp.")],
    area: Annotated[
        str | None,
        typer.Option("--area", metavar="NAME", help="For .inp: the design area. [default: the governing one]"),
    ] = None,
) -> None:
    """Write a job as a workbook, TOML or JSON, or export it to EPANET."""
    from xlhydraulics.workbook.job_file import JOB_SUFFIXES, job_bytes

    for_epanet = output.suffix.lower() == ".inp"
    if not for_epanet and output.suffix.lower() not in JOB_SUFFIXES:
        raise OutputError(f"Cannot convert to {output}. End its name in {', '.join(JOB_SUFFIXES)} or .inp.")
    if area is not None and not for_epanet:
        raise InputError("--area is only for an EPANET file, since a job keeps all its areas", "Leave it out")
    loaded, _ = read_job(job, [output])
    if for_epanet:
        from xlhydraulics.design.epanet import export_epanet

        export = export_epanet(loaded, area)
        data, notes = export.text.encode(), export.notes
    else:
        data, notes = job_bytes(loaded, output), ()
    write_files({output: data}, loaded.files)
    for note in notes:
        say(f"Warning: {one_line(note)}")
    say_written(output)
