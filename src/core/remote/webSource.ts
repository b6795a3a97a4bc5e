import type { WebAddress } from '../catalog/address';
import type { Errand, Network } from '../environment/network';
import { ContextShareError, problemOf } from '../problem';
import { hashContent } from '../text/hash';
import { HttpClient } from './http';
import type { Manifest } from './manifest';
import type { Source } from './source';
import type { SourceCache } from './sourceCache';
import {
  eachRequest,
  keyOf,
  loginPage,
  longestQuiet,
  ownFaults,
  urlOf,
  WebCheck,
} from './webCheck';

/** A catalog on a static HTTPS host. */
export class WebSource implements Source {
  constructor(
    private readonly address: WebAddress,
    private readonly cache: SourceCache,
    private readonly network: Network,
  ) {}

  check(errand: Errand): ReturnType<Source['check']> {
    return new WebCheck(this.address, this.cache, this.clientFor(errand)).run();
  }

  recover(): Promise<Manifest> {
    const message = `${this.address.shown} serves only its present version.`;
    return Promise.reject(new ContextShareError('revision-unavailable', message));
  }

  async download({ base, files }: Manifest, paths: string[], errand: Errand): Promise<void> {
    const client = this.clientFor(errand);
    const wanted = new Set(paths);
    const due = files.filter(({ path }) => wanted.has(path));
    const failures: unknown[] = [];
    await eachRequest(due, errand, async ({ path, key }) => {
      const url = urlOf(base, path);
      try {
        const reply = await client.get(url);
        if (reply.status !== 200) throw client.refusal(url, reply);
        if (keyOf(hashContent(reply.body)) !== key) {
          const message = `${url} is not what the catalog's index promises, so it was not used. Have the catalog's owner run "contextshare index" again.`;
          throw loginPage(url, reply, client) ?? new ContextShareError('hash-mismatch', message);
        }
        await this.cache.store(key, reply.body);
      } catch (error) {
        if (![...ownFaults, 'hash-mismatch'].includes(problemOf(error).code)) throw error;
        failures.push(error);
      }
    });
    if (failures.length > 0) throw failures[0];
  }

  private clientFor(errand: Errand): HttpClient {
    return new HttpClient(this.address, this.network, errand, (time) =>
      this.cache.update({ retryAt: Math.min(time, Date.now() + longestQuiet) }),
    );
  }
}
