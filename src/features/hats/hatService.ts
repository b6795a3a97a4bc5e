import { isSameJson, isSameList } from '../../base/jsonValues';
import { foldName, relativeIfInside } from '../../base/paths';
import { ContextShareError, isError, problem, type Problem } from '../../base/problem';
import { escapeLine, formatList, pluralize, toSingleLine } from '../../base/text/textFormat';
import type { Engine } from '../../engine/engine';
import { probeLegacyUserHats } from '../../engine/legacy/legacyUserHats';
import type { Request } from '../../engine/plan/plan';
import type { Outcome, Reviewer } from '../../engine/runAction';
import type { Repository } from '../../engine/scope/repository';
import { workspaceHatsFile } from '../../engine/scope/settings';
import { costAfterSwap } from '../../engine/status/cost';
import type { Followed } from '../../engine/status/rescan';
import {
  isPersonal,
  isPresent,
  type FileRewrite,
  type Resource,
  type Snapshot,
} from '../../engine/status/resource';
import { describeResources } from '../../engine/status/resourceCounts';
import { findResources } from '../../engine/status/selection';
import { locationOfChange, userHatsFile } from '../../engine/transaction/rootedPath';
import { findHat, hatId, type Hat, type HatListing } from './hat';
import { withHatChange } from './hatChanges';
import { HatDefinitionReader } from './hatDefinitionReader';
import { HatFileEditor } from './hatFileEditor';
import { mergeHatImport, parseHatImport } from './hatImport';
import { applyHatIntent, disownMembers, removeHatIntent } from './hatIntents';
import { HatResolver } from './hatResolver';

export interface SaveOptions {
  name: string;
  source: 'workspace' | 'user';
  description?: string;
  /** Names of resources. Without them, the hat holds what is active. */
  resources?: string[];
}

/** Finds hats, wears them and edits their files. A hat is named by its id or its name. */
export class HatService {
  readonly userHatsLocation: string;
  private last?: { resources: Resource[]; given: unknown; hats: Hat[] };
  private readonly reader: HatDefinitionReader;

  constructor(private readonly engine: Engine) {
    const { files, storageFolder } = engine.environment;
    this.userHatsLocation = locationOfChange(userHatsFile, '', storageFolder);
    this.reader = new HatDefinitionReader(files, this.userHatsLocation);
  }

  discoverHats(snapshot: Snapshot): HatListing {
    const { definitions, problems } = this.reader.read(snapshot);
    const { resources, catalogs } = snapshot;
    const given = [
      definitions,
      catalogs.map(({ name, label, status }) => [name, label, status]),
      snapshot.lock.lock.leftOut,
      [...snapshot.userHats],
    ];
    const { last } = this;
    const isSame = last && isSameList(last.resources, resources) && isSameJson(last.given, given);
    const hats = isSame
      ? last.hats
      : new HatResolver(definitions, snapshot)
          .resolveAll()
          .map((hat) => withHatChange(hat, snapshot));
    this.last = { resources, given, hats };
    return { hats, problems };
  }

  /** Such edits change no hat's members, nor whether it is worn. */
  followEdits({ hats, problems }: HatListing, { swaps }: Followed): HatListing {
    const followed = (hat: Hat): Hat => {
      const own = swaps.filter(([{ id }]) => hat.resources.includes(id));
      return { ...hat, cost: own.reduce((cost, swap) => costAfterSwap(cost, ...swap), hat.cost) };
    };
    return { hats: hats.map(followed), problems };
  }

  applyHat(
    repository: Repository,
    name: string,
    reviewer: Reviewer,
    { exclusive = false } = {},
  ): Promise<Outcome> {
    return this.withHat(
      repository,
      name,
      reviewer,
      (hat) => hat.file !== undefined,
      (hat, snapshot) => {
        if (hat.file === undefined) throw undefinedHat(hat);
        // Most likely its catalog is away, and switching would only empty the workspace.
        if (exclusive && hat.resources.length === 0 && hat.unmatched.length > 0) {
          const message = `No entry of the hat "${hat.name}" matches a resource (${formatList(hat.unmatched)}), so nothing was changed. Correct the entries, or add their catalog.`;
          throw new ContextShareError('hat-entry-unmatched', message, {
            file: hat.file,
            line: hat.line,
          });
        }
        return applyHatIntent(hat, snapshot, exclusive);
      },
    );
  }

  /** Takes a hat off. */
  removeHat(repository: Repository, name: string, reviewer: Reviewer): Promise<Outcome> {
    return this.withHat(repository, name, reviewer, ({ worn }) => worn !== 'no', removeHatIntent);
  }

  /** Replaces a hat of that name in the same place. */
  createHatFromActive(
    repository: Repository,
    options: SaveOptions,
    reviewer: Reviewer,
  ): Promise<Outcome> {
    const { source, description } = options;
    const name = toSingleLine(options.name);
    return this.engine.change(repository, reviewer, (snapshot) => {
      const fault = hatNameFault(name);
      if (fault) throw new ContextShareError('usage', fault);
      const resources = options.resources
        ? fromCatalogs(snapshot, options.resources)
        : snapshot.resources.filter(
            (each) => isPresent(each) && !isPersonal(each) && !each.isExtraneous,
          );
      if (resources.length === 0) {
        throw new ContextShareError(
          'nothing-active',
          'Nothing from a catalog is active, so the hat would be empty. Activate its resources first.',
        );
      }
      const id = foldName(hatId({ source, name }));
      const earlier = this.discoverHats(snapshot).hats.find(
        (hat) => hat.file && foldName(hat.id) === id,
      );
      const hat = { name, description, entries: resources.map((each) => each.id) };
      const file = earlier
        ? editableFile(earlier, snapshot)
        : source === 'user'
          ? userHatsFile
          : workspaceHatsFile;
      return {
        label: `${earlier ? 'Replace' : 'Save'} the hat "${name}" with ${pluralize(resources.length, 'resource')}`,
        rewrites: [
          this.editing(file, (editor) => {
            const present = editor.find(name);
            if (present) editor.replace(present, hat);
            else editor.add(hat);
          }),
        ],
      };
    });
  }

  /** What the hat brought stays active. */
  deleteHat(repository: Repository, name: string, reviewer: Reviewer): Promise<Outcome> {
    return this.withHat(repository, name, reviewer, isEditable, (hat, snapshot) => {
      const file = editableFile(hat, snapshot);
      const notes = this.resolverFor(snapshot)
        .childrenOf(hat)
        .map(({ name: heir, file, line }) => {
          const message = `The hat "${heir}" extends "${hat.name}". Correct its "extends" in ${file}.`;
          return problem('warning', 'hat-extended', message, { file, line });
        });
      const change: FileRewrite['change'] = (content) => {
        const editor = this.editorOf(file, content);
        return editor.delete(hat) ? editor.content() : undefined;
      };
      return {
        label: `Delete the hat "${hat.name}"`,
        owners: disownMembers(hat, snapshot),
        rewrites: [{ file, change }],
        notes,
      };
    });
  }

  /** Changes what a hat holds. The workspace follows at the next update. */
  editHat(
    repository: Repository,
    name: string,
    verb: 'include' | 'exclude',
    names: string[],
    reviewer: Reviewer,
  ): Promise<Outcome> {
    return this.withHat(repository, name, reviewer, isEditable, (hat, snapshot) => {
      const file = editableFile(hat, snapshot);
      const resources = fromCatalogs(snapshot, names);
      const entries = this.resolverFor(snapshot).entriesAfter(hat, verb, resources);
      const subject = describeResources(resources);
      const note = problem(
        'info',
        'hat-worn',
        `The hat "${hat.name}" is worn. Update, or apply it again, for the workspace to follow.`,
      );
      return {
        label:
          verb === 'include'
            ? `Add ${subject} to the hat "${hat.name}"`
            : `Remove ${subject} from the hat "${hat.name}"`,
        notes: hat.worn === 'no' ? [] : [note],
        rewrites: [
          this.editing(file, (editor) => {
            if (entries.join('\n') === hat.entries.join('\n')) return;
            editor.removeEntries(hat.path, (entry) => !entries.includes(entry));
            editor.addEntries(
              hat.path,
              entries.filter((entry) => !hat.entries.includes(entry)),
            );
          }),
        ],
      };
    });
  }

  /** Copies a file's hats, by default the first ContextShare's, among the user's. Namesakes stay. */
  async importUserHats(
    repository: Repository,
    file: string | undefined,
    reviewer: Reviewer,
  ): Promise<Outcome> {
    const { environment } = this.engine;
    const source = file ?? probeLegacyUserHats(environment);
    if (source === undefined) {
      throw new ContextShareError(
        'hats-not-found',
        'No user hats of the first ContextShare were found. Name the file that holds them.',
      );
    }
    const { files } = environment;
    const incoming = parseHatImport(files.readFile(source), source);
    // A rehearsal, which tells what will come and what will not.
    const own = files.pathExists(this.userHatsLocation)
      ? files.readFile(this.userHatsLocation)
      : undefined;
    const { added, notes } = mergeHatImport(this.editorOf(userHatsFile, own), incoming);
    return this.engine.changeFiles({ ...repository, needsTargetConsent: false }, reviewer, {
      label: `Import ${pluralize(added, 'user hat')}`,
      rewrites:
        added > 0 ? [this.editing(userHatsFile, (each) => mergeHatImport(each, incoming))] : [],
      notes,
    });
  }

  private withHat(
    repository: Repository,
    name: string,
    reviewer: Reviewer,
    prefers: (hat: Hat) => boolean,
    request: (hat: Hat, snapshot: Snapshot) => Request,
  ): Promise<Outcome> {
    return this.engine.change(repository, reviewer, (snapshot) => {
      const { hats, problems } = this.discoverHats(snapshot);
      // The hat that was meant, or some of its resources, may be in what could not be read.
      const unreadable = [
        ...problems,
        ...snapshot.catalogs.flatMap(({ failure }) => failure ?? []),
      ];
      const wish = request(findHat({ hats, problems: unreadable }, name, prefers), snapshot);
      const warnings = unreadable
        .filter(isError)
        .map((each): Problem => ({ ...each, severity: 'warning' }));
      return { ...wish, notes: [...warnings, ...(wish.notes ?? [])] };
    });
  }

  private resolverFor(snapshot: Snapshot): HatResolver {
    return new HatResolver(this.reader.read(snapshot).definitions, snapshot);
  }

  /** Its messages name the user's file by where it really is. */
  private editorOf(file: string, content: Buffer | undefined): HatFileEditor {
    return new HatFileEditor(content, file === userHatsFile ? this.userHatsLocation : file);
  }

  private editing(file: string, edit: (editor: HatFileEditor) => unknown): FileRewrite {
    return {
      file,
      change: (content) => {
        const editor = this.editorOf(file, content);
        edit(editor);
        return editor.content();
      },
    };
  }
}

export function isEditable({ source, file }: Hat): boolean {
  return source !== 'catalog' && file !== undefined;
}

export function hatNameFault(name: string): string | undefined {
  if (!name.trim()) return 'A hat needs a name.';
  return escapeLine(name) === name ? undefined : "A hat's name cannot hold invisible characters.";
}

function editableFile(hat: Hat, { root }: Snapshot): string {
  if (hat.file === undefined) throw undefinedHat(hat);
  if (hat.source === 'user') return userHatsFile;
  const file = hat.source === 'workspace' ? relativeIfInside(root, hat.file) : undefined;
  if (file !== undefined) return file;
  const message = `The hat "${hat.name}" belongs to the catalog "${hat.catalog}". Edit ${hat.file}, or save a hat of your own that extends it.`;
  throw new ContextShareError('hat-read-only', message, { file: hat.file, line: hat.line });
}

function undefinedHat({ name }: Hat): ContextShareError {
  return new ContextShareError(
    'hat-not-found',
    `The hat "${name}" is worn here, but its definition was not found. It can only be taken off.`,
  );
}

function fromCatalogs(snapshot: Snapshot, names: string[]): Resource[] {
  const resources = findResources(snapshot, names);
  const personal = resources.find(isPersonal);
  if (!personal) return resources;
  const message = `${personal.path} is personal, and a hat holds only resources of catalogs. Put it in a catalog first.`;
  throw new ContextShareError('personal-resource', message);
}
