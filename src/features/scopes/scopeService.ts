import path from 'node:path';
import { isUserPath, locateUserPath } from '../../assistants/userPaths';
import {
  ContextShareError,
  isError,
  problemOf,
  tryOrUndefined,
  type Problem,
} from '../../base/problem';
import { commandsInScope, scopes, type Scope } from '../../base/scope';
import { formatList } from '../../base/text/textFormat';
import { Engine } from '../../engine/engine';
import type { Reviewer } from '../../engine/review/review';
import { runAction, type Outcome } from '../../engine/runAction';
import { scan } from '../../engine/scan';
import { doubledProblem, findDoubled, type Doubled } from '../../engine/scope/doubled';
import { scopeIn, type Repository } from '../../engine/scope/repository';
import {
  openScope,
  otherScopesInUse,
  type OpenedScope,
} from '../../engine/scope/scopeRepositories';
import { userLocationsOf } from '../../engine/scope/userLocations';
import type { Snapshot } from '../../engine/status/resource';
import { matchesFor } from '../../engine/status/selection';
import { ResourceService } from '../resources/resourceService';
import { transferSequence, type Transfer } from './transfer';

/** What the scopes beside the one at hand have installed. */
export interface OtherScopes {
  /** One for each other scope that has a lock. */
  snapshots: Snapshot[];
  /** Of all scopes, the one at hand included. */
  doubled: Doubled[];
  /** Those of the other scopes, as warnings at most, and one for each pair that is loaded twice. */
  problems: Problem[];
}

/** Opens the scopes of a workspace, and moves resources between them. */
export class ScopeService {
  constructor(
    private readonly engine: Engine,
    private readonly resources: ResourceService,
  ) {}

  /** Every other service takes the result. The user scope needs no workspace. */
  open(scope: Scope, workspace?: Repository): OpenedScope {
    return openScope(scope, workspace, this.engine.environment);
  }

  /** A scope without a lock costs two looks at the disk. */
  async scanOthers(own: Snapshot): Promise<OtherScopes> {
    const found: Problem[] = [];
    const snapshots: Snapshot[] = [];
    for (const repository of otherScopesInUse(own, this.engine.environment, found)) {
      const inScope = (each: Problem): Problem => ({
        ...each,
        message: `In the ${scopeIn(repository)} scope: ${commandsInScope(each.message, scopeIn(repository))}`,
      });
      try {
        const snapshot = await this.resources.discoverResources(repository);
        snapshots.push(snapshot);
        const told = new Set(own.problems.map(({ message }) => message));
        found.push(...snapshot.problems.filter(({ message }) => !told.has(message)).map(inScope));
      } catch (error) {
        found.push(inScope(problemOf(error)));
      }
    }
    const doubled = findDoubled(
      [own, ...snapshots].map((each) => ({ scope: scopeIn(each), lock: each.lock.lock })),
    );
    const once = doubled.filter(
      ({ scope, other }) => scopes.indexOf(scope) < scopes.indexOf(other.scope),
    );
    const warnings = found.map((each): Problem =>
      isError(each) ? { ...each, severity: 'warning' } : each,
    );
    return { snapshots, doubled, problems: [...warnings, ...once.map(doubledProblem)] };
  }

  /** The scope that has these resources installed, if just one other than `except` does. */
  async findInstalled(workspace: Repository, names: string[], except: Scope): Promise<Repository> {
    const all = [workspace, ...otherScopesInUse(workspace, this.engine.environment)];
    const holders = await this.holdersAmong(
      all.filter((each) => scopeIn(each) !== except),
      names,
    );
    const [holder, another] = holders;
    if (holder && !another) return holder;
    const what = formatList(names.map((name) => `"${name}"`));
    if (holder)
      throw new ContextShareError(
        'ambiguous-resource',
        `More than one scope has ${what}. Say which to move from with --scope.`,
      );
    const message = `No scope other than ${except} has ${what} installed. See what each has with "contextshare status".`;
    throw new ContextShareError('resource-not-found', message);
  }

  /** The scopes beside this one that have these resources installed. */
  otherHolders(repository: Repository, names: string[]): Promise<Repository[]> {
    return this.holdersAmong(otherScopesInUse(repository, this.engine.environment), names);
  }

  /** One plan takes the resources out of `from`, and installs them in `to`, with their edits. */
  move(from: Repository, to: Repository, names: string[], reviewer: Reviewer): Promise<Outcome> {
    if (scopeIn(from) !== scopeIn(to)) return this.run({ from, to, names, isMove: true }, reviewer);
    throw new ContextShareError(
      'usage',
      `That is in the ${scopeIn(to)} scope already. Name another scope.`,
    );
  }

  /** Activates in `to` what the user has found in the catalogs of `from`. */
  activateFrom(
    from: Repository,
    to: Repository,
    names: string[],
    reviewer: Reviewer,
  ): Promise<Outcome> {
    return this.run({ from, to, names, isMove: false }, reviewer);
  }

  /** Where a path of a resource, such as `~/.claude/agents/a.md`, is on this machine. */
  locate(snapshot: Snapshot, file: string): string {
    return isUserPath(file)
      ? locateUserPath(file, userLocationsOf(this.engine.environment))
      : path.join(snapshot.root, file);
  }

  /** Of a workspace and the user scope, the one whose last action is the later. */
  lastChanged(workspace: Repository): Repository {
    const { engine } = this;
    const user = tryOrUndefined(() => this.open('user').repository);
    const timeOf = (each: Repository): number =>
      engine.transactions.lastActionTime(engine.rootOf(each));
    return user && timeOf(user) > timeOf(workspace) ? user : workspace;
  }

  private async holdersAmong(all: Repository[], names: string[]): Promise<Repository[]> {
    const holders: Repository[] = [];
    for (const each of all) {
      const installed = (await scan(this.engine, each)).resources.filter(({ record }) => record);
      if (names.every((name) => matchesFor(installed, name).length > 0)) holders.push(each);
    }
    return holders;
  }

  private async run(transfer: Transfer, reviewer: Reviewer): Promise<Outcome> {
    const { from, to, isMove } = transfer;
    this.engine.assertMayChange();
    // A move is undone from the workspace, which is where a user would look for it.
    const owner = isMove && scopeIn(to) === 'user' ? from : to;
    const sequence = await transferSequence(this.engine, transfer);
    return runAction(this.engine, owner, reviewer, { type: 'sequence', ...sequence });
  }
}
