import { assistantNames, type AssistantName } from '../../assistants/assistantNames';
import { assistantNamed } from '../../assistants/assistantRegistry';
import { agentsFileName } from '../../assistants/definitions/commonLocations';
import { ownVariantsOf } from '../../assistants/layout/chooseLayout';
import { digestsIn } from '../../assistants/layout/fittedCopies';
import { splitPassages } from '../../assistants/layout/passages';
import type { PinnedCopy, Variant } from '../../assistants/renderTypes';
import { addToGroup } from '../../base/collections';
import { folderOf, slugOf } from '../../base/paths';
import { unlessEmpty } from '../../engine/lock/lock';
import { placementOf } from '../../engine/status/placement';
import type { Resource } from '../../engine/status/resource';
import type { Copy } from './finding/copy';
import { fallbackReaders } from './sharedInstructions';
import type { Survey, Version } from './survey';

/** A text that some assistants load. */
interface LoadedText extends Pick<Copy, 'file' | 'name' | 'scope' | 'readers'> {
  /** Of all its passages. */
  digests: Set<string>;
  /** The imported resource that it is a copy of. */
  id?: string;
}

/** Gives each assistant the passages that it lacks, in places where no other gets them again. */
export class InstructionSpreader {
  private readonly texts: LoadedText[];

  constructor(
    private readonly survey: Survey,
    /** For each copy that says just what a new resource says: that resource's id. */
    private readonly lenders: Map<Copy, string>,
    /** Whether a new copy can be written there. */
    private readonly isFree: (variant: Variant) => boolean,
  ) {
    const fallback = fallbackReaders(survey).filter((it) => survey.context.assistants.includes(it));
    this.texts = survey.copies
      .filter(({ kind }) => kind === 'instruction')
      .map((each) => {
        const readers = [...each.readers, ...(each.file === agentsFileName ? fallback : [])];
        return { ...each, readers, digests: digestsOf(each.body), id: lenders.get(each) };
      });
  }

  /** The copies to add, and where those assistants that need none have the text from. */
  spread(resource: Resource, version: Version, chosen: AssistantName[]): PinnedCopy[] {
    const { main, copies } = version;
    const served = new Set(copies.flatMap(({ readers }) => readers));
    const lacks = (name: AssistantName): string[] => this.lackedBy(name, main, main.statements);
    const used = new Set(copies.map(({ file }) => file));
    const lacking = chosen.filter((name) => !served.has(name) && lacks(name).length > 0);
    // One that has it all from other texts gets an empty copy, for what the catalog's may gain.
    const waiting = chosen.filter(
      (name) => !lacking.includes(name) && !this.heldBy(name, main).some((it) => used.has(it.file)),
    );
    const pinned: PinnedCopy[] = [];
    for (const name of [lacking, waiting].flatMap((each) => each.toSorted(byFewestPlaces))) {
      if (served.has(name)) continue;
      const wanted = new Set(lacks(name));
      const files = this.placesFor(resource, name, [...new Set([...lacking, name])]).filter(
        (file) => !used.has(file),
      );
      const whole = files.find((file) =>
        this.readersOf(file).every(
          (each) =>
            !chosen.includes(each) ||
            (!served.has(each) && this.lackedBy(each, main, wanted).length === wanted.size),
        ),
      );
      const file = whole ?? files[0];
      if (file === undefined) continue;
      const readers = whole ? this.readersOf(file) : [name];
      const complete = readers.filter(
        (it) => !served.has(it) && lacks(it).every((digest) => wanted.has(digest)),
      );
      const omissions = this.omissions(main, wanted, name, complete);
      const omitted = new Set(
        [omissions.omits, ...Object.values(omissions.borrows ?? {})].flatMap((it) => digestsIn(it)),
      );
      const digests = new Set([...digestsOf(main.body)].filter((it) => !omitted.has(it)));
      if (wanted.size > 0)
        this.texts.push({ ...main, file, readers, digests, id: this.lenders.get(main) });
      used.add(file);
      for (const each of complete) served.add(each);
      const form = whole ? 'converted' : 'reference';
      pinned.push({
        file,
        form,
        readers: complete,
        added: true,
        from: this.folderOfLinks(main),
        ...omissions,
      });
    }
    const holders = new Map<string, AssistantName[]>();
    for (const name of assistantNames.filter((it) => !served.has(it) && lacks(it).length === 0)) {
      const holder = this.heldBy(name, main).find(({ digests }) =>
        [...main.statements].some((it) => digests.has(it)),
      );
      if (holder) addToGroup(holders, holder.file, name);
    }
    const elsewhere = [...holders].map(([file, readers]): PinnedCopy => {
      const { borrows } = this.omissions(main, new Set(), readers[0] ?? 'copilot', readers);
      return { file, readers, form: 'elsewhere', borrows };
    });
    return [...pinned, ...elsewhere];
  }

  private heldBy(name: AssistantName, main: Copy): LoadedText[] {
    return this.texts.filter((each) => each.readers.includes(name) && overlaps(each, main));
  }

  private lackedBy(name: AssistantName, main: Copy, among: Set<string>): string[] {
    const held = this.heldBy(name, main);
    return [...among].filter((it) => !held.some(({ digests }) => digests.has(it)));
  }

  /** What a copy for `name` leaves out, and on which imported resources its `readers` rely for that. */
  private omissions(
    main: Copy,
    wanted: Set<string>,
    name: AssistantName,
    readers: AssistantName[],
  ): Pick<PinnedCopy, 'omits' | 'borrows'> {
    const passages = splitPassages(main.body);
    if (passages.every(({ isFrame, digest }) => isFrame || wanted.has(digest))) return {};
    const frames = new Set(passages.flatMap(({ isFrame, digest }) => (isFrame ? digest : [])));
    const kept = new Set([...wanted, ...this.lackedBy(name, main, frames)]);
    const held = readers.map((each) => this.heldBy(each, main));
    const omits: string[] = [];
    const borrows = new Map<string, string[]>();
    for (const digest of new Set(
      passages.map((each) => each.digest).filter((it) => !kept.has(it)),
    )) {
      const holders = held.map((texts) => texts.find(({ digests }) => digests.has(digest)));
      const ids = new Set(holders.flatMap((each) => each?.id ?? []));
      ids.delete(this.lenders.get(main) ?? '');
      if (ids.size === 0 || !main.statements.has(digest)) omits.push(digest);
      else for (const id of ids) addToGroup(borrows, id, digest);
    }
    const lists = [...borrows].map(([id, digests]) => [id, digests.join(' ')] as const);
    return { omits: omits.join(' ') || undefined, borrows: unlessEmpty(Object.fromEntries(lists)) };
  }

  /** Where the paths in a text start that was found in a project. Those of another catalog's are its own. */
  private folderOfLinks(main: Copy): string | undefined {
    const hasPaths = /\]\(|\]: |(^|\s)@/.test(main.body);
    const isFound = main.role === 'own' && this.lenders.has(main);
    return hasPaths && isFound && this.survey.context.scope !== 'user'
      ? folderOf(main.file)
      : undefined;
  }

  /** The one that a fresh install would choose comes first. */
  private placesFor(resource: Resource, name: AssistantName, lacking: AssistantName[]): string[] {
    const { context } = this.survey;
    const { source, installedName } = resource;
    if (!source) return [];
    // A namesake that says something else may have the usual name.
    return [
      resource,
      {
        ...resource,
        installedName: `${installedName}-shared`,
        alias: slugOf(`${installedName}-shared`),
      },
    ].flatMap((each) => {
      const placement = placementOf(each, context, { assistants: lacking });
      const { support, rewriter } = context.renderer.layoutOf(source, placement);
      const usual = support.find(({ assistant }) => assistant === name)?.files ?? [];
      const own = ownVariantsOf(assistantNamed(name), rewriter.input).filter(this.isFree);
      const files = own.flatMap(({ targets }) => targets[0]?.file ?? []);
      return files.toSorted(
        (left, right) => Number(usual.includes(right)) - Number(usual.includes(left)),
      );
    });
  }

  /** Also those who get there by a link or an import. */
  private readersOf(file: string): AssistantName[] {
    const { finder, copies } = this.survey;
    const real = finder.realPathOf(file);
    const isSame = (each: Copy): boolean =>
      each.file === file ||
      (real !== undefined && each.entries !== undefined && finder.realPathOf(each.file) === real);
    const same = copies.filter(isSame);
    const fallback = file === agentsFileName ? fallbackReaders(this.survey) : [];
    const direct = finder.readersOf([file], 'instruction');
    return [...new Set([...direct, ...fallback, ...same.flatMap(({ readers }) => readers)])];
  }
}

function digestsOf(body: string): Set<string> {
  return new Set(splitPassages(body).map(({ digest }) => digest));
}

/** Two rules for different files may both need one sentence. */
function overlaps(text: LoadedText, { scope, name }: Copy): boolean {
  if (text.scope === '**' || scope === '**') return true;
  if (scope !== undefined && text.scope !== undefined) return text.scope === scope;
  return slugOf(text.name) === slugOf(name);
}

/** What one of these gets, those who read many places often get with it. */
function byFewestPlaces(...names: [AssistantName, AssistantName]): number {
  const [left = 0, right = 0] = names.map((name) => {
    const { locations, alsoReads = [] } = assistantNamed(name);
    const rows = locations.filter(({ kind, isStandIn }) => kind === 'instruction' && !isStandIn);
    return rows.filter(({ paths }) => paths.project).length + alsoReads.length;
  });
  return left - right;
}
