import { assistantNames, type AssistantName } from '../../assistants/assistantNames';
import { assistantNamed } from '../../assistants/assistantRegistry';
import { agentsFileName } from '../../assistants/definitions/commonLocations';
import { ownVariantsOf } from '../../assistants/layout/chooseLayout';
import { splitPassages } from '../../assistants/layout/passages';
import type { PinnedCopy, Variant } from '../../assistants/renderTypes';
import { slugOf } from '../../base/paths';
import { placementOf } from '../../engine/status/placement';
import type { Resource } from '../../engine/status/resource';
import type { Copy } from './finding/copy';
import { fallbackReaders } from './sharedInstructions';
import type { Survey, Version } from './survey';

/** A text that some assistants load. */
interface LoadedText extends Pick<Copy, 'file' | 'name' | 'scope' | 'readers'> {
  /** Of all its passages. */
  digests: Set<string>;
}

/** Gives each assistant the passages that it lacks, in places where no other gets them again. */
export class InstructionSpreader {
  private readonly texts: LoadedText[];

  constructor(
    private readonly survey: Survey,
    /** Whether a new copy can be written there. */
    private readonly isFree: (variant: Variant) => boolean,
  ) {
    const fallback = fallbackReaders(survey).filter((it) => survey.context.assistants.includes(it));
    this.texts = survey.copies
      .filter(({ kind }) => kind === 'instruction')
      .map((each) => {
        const readers = [...each.readers, ...(each.file === agentsFileName ? fallback : [])];
        return { ...each, readers, digests: digestsOf(each.body) };
      });
  }

  /** The copies to add, and where those assistants that need none have the text from. */
  spread(resource: Resource, { main, copies }: Version, chosen: AssistantName[]): PinnedCopy[] {
    const all = digestsOf(main.body);
    const related = (): LoadedText[] => this.texts.filter((each) => overlaps(each, main));
    const heldBy = (name: AssistantName): LoadedText[] =>
      related().filter(({ readers }) => readers.includes(name));
    const lackedBy = (name: AssistantName, among = main.statements): string[] => {
      const held = heldBy(name);
      return [...among].filter((it) => !held.some(({ digests }) => digests.has(it)));
    };
    const served = new Set(copies.flatMap(({ readers }) => readers));
    const isLacking = (name: AssistantName): boolean =>
      !served.has(name) && lackedBy(name).length > 0;
    const pinned: PinnedCopy[] = [];
    const used = new Set(copies.map(({ file }) => file));
    const lacking = chosen.filter(isLacking);
    for (const name of lacking.toSorted(byFewestPlaces)) {
      if (!isLacking(name)) continue;
      const wanted = lackedBy(name);
      const files = this.placesFor(resource, name, lacking).filter((file) => !used.has(file));
      const isNewToAll = (file: string): boolean =>
        this.readersOf(file).every(
          (each) =>
            !chosen.includes(each) ||
            (!served.has(each) && lackedBy(each, new Set(wanted)).length === wanted.length),
        );
      const whole = files.find(isNewToAll);
      const file = whole ?? files[0];
      if (file === undefined) continue;
      const frames = new Set(
        splitPassages(main.body).flatMap((it) => (it.isFrame ? it.digest : [])),
      );
      const kept = new Set([...wanted, ...lackedBy(name, frames)]);
      const isCut = [...all].some((each) => !kept.has(each) && !frames.has(each));
      const readers = whole ? this.readersOf(file) : [name];
      this.texts.push({ ...main, file, readers, digests: isCut ? kept : all });
      used.add(file);
      const complete = readers.filter((each) => !served.has(each) && !isLacking(each));
      for (const each of complete) served.add(each);
      pinned.push({
        file,
        form: whole ? 'converted' : 'reference',
        readers: complete,
        added: true,
        omits: isCut ? [...all].filter((each) => !kept.has(each)).join(' ') : undefined,
      });
    }
    const holders = new Map<string, AssistantName[]>();
    for (const name of assistantNames.filter((each) => !served.has(each) && !isLacking(each))) {
      const holder = heldBy(name).find(({ digests }) =>
        [...main.statements].some((it) => digests.has(it)),
      );
      if (holder) holders.set(holder.file, [...(holders.get(holder.file) ?? []), name]);
    }
    const elsewhere = [...holders].map(([file, readers]) => ({
      file,
      readers,
      form: 'elsewhere' as const,
    }));
    return [...pinned, ...elsewhere];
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
  return (scope !== undefined && text.scope === scope) || slugOf(text.name) === slugOf(name);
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
