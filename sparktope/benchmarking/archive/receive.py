"""Making a directory hold an archive. It stays as it was until every new file has been checked."""

from collections.abc import Sequence
from pathlib import Path

from sparktope.benchmarking.archive.contents import ASK_PUBLISHER, INDEX, Contents
from sparktope.benchmarking.archive.documents import document_names, documents
from sparktope.benchmarking.archive.holdings import Holdings, holdings_of
from sparktope.benchmarking.archive.source import Source
from sparktope.benchmarking.archive.staging import collect, move
from sparktope.benchmarking.directory.instance_files import stored_problem
from sparktope.benchmarking.directory.manifest import MANIFEST, File, Globs, Instance, Manifest
from sparktope.errors import CheckError, InputError, Place, SparktopeError
from sparktope.pages.markup import one_line
from sparktope.version import __version__

ByName = dict[str, Instance]


def receive(source: Source, directory: Path, inbox: Path, *, only: Globs, as_recipe: bool) -> Manifest:
    """Add the chosen instances to those that the directory has. A recipe is followed unless `as_recipe`."""
    offered = source.contents
    chosen = offered.manifest.select(only)
    holdings = holdings_of(directory, offered.manifest)
    wanted = Contents(offered.manifest, offered.recipe and as_recipe).files(chosen)
    holdings.require_free([*document_names(offered.manifest), *(file.path for file in wanted)])
    held = holdings.instances
    same = {each.name: held[each.name] for each in offered.manifest.instances if _is_same(each, held)}
    kept = {} if only is None else _kept(held, same, chosen, directory)
    if offered.recipe and not as_recipe:
        whole = {name: each for name, each in same.items() if not _lacking(directory, each.all_files())}
        kept |= whole
        new = _follow(source, [each for each in chosen if each.name not in whole], inbox)
        arrived = Contents(offered.manifest).files(new)
    else:
        new, arrived = chosen, _lacking(directory, offered.files(chosen))
        collect(source, arrived, inbox)
    instances = kept | {each.name: each for each in new}
    ordered = tuple(instances[name] for name in offered.manifest.names() if name in instances)
    manifest = offered.manifest.model_copy(update={"instances": ordered})
    _commit(Contents(manifest, offered.recipe and as_recipe), arrived, holdings, inbox)
    return manifest


def _kept(held: ByName, same: ByName, chosen: Sequence[Instance], directory: Path) -> ByName:
    """The instances from earlier fetches that stay beside the chosen ones."""
    present = {name for name, each in held.items() if (directory / each.models()[0].path).exists()}
    others = present - {each.name for each in chosen}
    if outdated := others - same.keys():
        message = f"this directory has {min(outdated)} from another version of the suite"
        raise InputError(message, Place(str(directory)), "fetch without --only, or choose another --out")
    return {name: held[name] for name in others}


def _is_same(offered: Instance, held: ByName) -> bool:
    """Whether the instance is held already, but for how its files were compressed."""
    stored = {"files": {"__all__": {"sha256", "bytes"}}}
    twin = held.get(offered.name)
    return twin is not None and offered.model_dump(exclude=stored) == twin.model_dump(exclude=stored)


def _lacking(directory: Path, files: Sequence[File]) -> list[File]:
    return [file for file in files if stored_problem(directory / file.path, file)]


def _follow(recipe: Source, instances: Sequence[Instance], inbox: Path) -> list[Instance]:
    from sparktope.benchmarking.building.restore import rebuild  # only a recipe needs the compiler

    collect(recipe, recipe.contents.files(instances), inbox)
    generator = recipe.contents.manifest.generator
    try:
        return rebuild(inbox, instances, generator=generator)
    except SparktopeError as error:
        is_ours = generator == __version__
        if is_ours and not isinstance(error, CheckError):
            raise
        maker = f"Sparktope {one_line(generator):.40}"
        hint = ASK_PUBLISHER if is_ours else f"fetch it with {maker}, or get the full archive"
        message = f"this recipe was made by {maker}: {error.message}"
        raise CheckError(message, Place(recipe.origin), hint) from error


def _commit(contents: Contents, arrived: Sequence[File], old: Holdings, inbox: Path) -> None:
    """The index comes first, to mark the directory as ours, and the manifest last, to mark it as whole."""
    texts, directory = documents(contents), old.directory
    for name, data in texts.items():
        (inbox / name).write_bytes(data)
    move(inbox / INDEX, directory / INDEX)
    (directory / MANIFEST).unlink(missing_ok=True)
    for path in old.paths - {*texts, *(file.path for file in contents.files())}:
        (directory / path).unlink(missing_ok=True)
    for path in [*(file.path for file in arrived), *(texts.keys() - {INDEX, MANIFEST}), MANIFEST]:
        move(inbox / path, directory / path)
