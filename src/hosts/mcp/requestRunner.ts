import { setImmediate } from 'node:timers/promises';
import { ContextShareError, isError, problem, type Problem } from '../../api/problems';
import type { Environment } from '../../api/runtime';
import { createServices, type Services } from '../../api/services';
import { openSession, type CommonOptions } from '../terminal/session';
import { printStderr, type Terminal } from '../terminal/terminal';
import { RequestContext } from './requestContext';

export type ServerFlags = Pick<CommonOptions, 'cwd' | 'catalog' | 'assistant' | 'offline'>;

/** `problems` are of what could not be read, and come with a failure too. */
export type RequestOutcome<Result> = { problems: Problem[] } & (
  { result: Result } | { failure: Problem }
);

/** Runs each request on the settings as they are by then. */
export class RequestRunner {
  /** They outlive a request for their caches, and so that writes wait for each other. */
  private services?: Services;
  private readonly running = new Set<Promise<unknown>>();

  constructor(
    private readonly terminal: Terminal,
    private readonly flags: ServerFlags,
  ) {}

  run<Result>(work: (call: RequestContext) => Promise<Result>): Promise<RequestOutcome<Result>> {
    const ending = this.attempt(work).finally(() => this.running.delete(ending));
    this.running.add(ending);
    return ending;
  }

  async close(): Promise<void> {
    // A request that came with the end of the input has yet to reach its handler.
    await setImmediate();
    await Promise.all(this.running);
    await this.services?.catalogs.stop();
  }

  private async attempt<Result>(
    work: (call: RequestContext) => Promise<Result>,
  ): Promise<RequestOutcome<Result>> {
    const problems: Problem[] = [];
    try {
      const { environment, repository, start, settingsProblems } = openSession(
        this.terminal,
        this.flags,
        {
          isDiagnostic: true,
          seeksKnowledge: true,
        },
      );
      problems.push(...settingsProblems());
      const failure = problems.find(isError);
      if (failure) return { failure, problems };
      this.services ??= createServices(nonInteractive(environment));
      return {
        result: await work(new RequestContext(this.services, repository, start, problems)),
        problems,
      };
    } catch (error) {
      return { failure: failureOf(this.terminal, error), problems };
    }
  }
}

/** The input belongs to the protocol, and an assistant cannot agree for its user. */
function nonInteractive(environment: Environment): Environment {
  const agreementAdvice =
    'Only the user can agree, in the editor or with "contextshare list --yes".';
  const agreesTo = (): Promise<boolean> => Promise.resolve(false);
  return { ...environment, network: { ...environment.network, agreesTo, agreementAdvice } };
}

function failureOf(terminal: Terminal, error: unknown): Problem {
  if (error instanceof ContextShareError) return error.problem;
  printStderr(terminal, [error instanceof Error ? String(error.stack) : String(error)]);
  const message = `ContextShare failed unexpectedly (${String(error)}). Please report this.`;
  return problem('error', 'unexpected', message);
}
