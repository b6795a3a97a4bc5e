import type { Network, RemoteOperation } from '../../../base/environment/network';
import { ContextShareError, problemOf } from '../../../base/problem';
import { hashContent } from '../../../base/text/contentHash';
import type { WebAddress } from '../../sources/remoteAddress';
import type { RemoteManifest } from '../remoteManifest';
import type { SourceAdapter } from '../sourceAdapter';
import type { SourceCache } from '../sourceCache';
import { HttpClient } from './httpClient';
import {
  hashToCacheKey,
  joinUrl,
  loginPageError,
  mapRequests,
  maxRetryAfterMs,
  perFileErrorCodes,
  WebIndexFetcher,
} from './webIndexFetcher';

/** A catalog on a static HTTPS host. */
export class WebSource implements SourceAdapter {
  constructor(
    private readonly address: WebAddress,
    private readonly cache: SourceCache,
    private readonly network: Network,
  ) {}

  check(operation: RemoteOperation): ReturnType<SourceAdapter['check']> {
    return new WebIndexFetcher(this.address, this.cache, this.clientFor(operation)).run();
  }

  recover(): Promise<RemoteManifest> {
    const message = `${this.address.shown} serves only its latest version.`;
    return Promise.reject(new ContextShareError('revision-unavailable', message));
  }

  async download(
    { base, files }: RemoteManifest,
    paths: string[],
    operation: RemoteOperation,
  ): Promise<void> {
    const client = this.clientFor(operation);
    const wanted = new Set(paths);
    const due = files.filter(({ path }) => wanted.has(path));
    const failures: unknown[] = [];
    await mapRequests(due, operation, async ({ path, key }) => {
      const url = joinUrl(base, path);
      try {
        const reply = await client.get(url);
        if (reply.status !== 200) throw client.errorFor(url, reply);
        if (hashToCacheKey(hashContent(reply.body)) !== key) {
          const message = `${url} does not match the catalog's index, so it was not used. Ask the catalog's owner to run "contextshare index" again.`;
          throw (
            loginPageError(url, reply, client) ?? new ContextShareError('hash-mismatch', message)
          );
        }
        await this.cache.store(key, reply.body);
      } catch (error) {
        const { code } = problemOf(error);
        if (code !== 'hash-mismatch' && !perFileErrorCodes.includes(code)) throw error;
        failures.push(error);
      }
    });
    if (failures.length > 0) throw failures[0];
  }

  private clientFor(operation: RemoteOperation): HttpClient {
    return new HttpClient(this.address, this.network, operation, (time) =>
      this.cache.update({ retryAt: Math.min(time, Date.now() + maxRetryAfterMs) }),
    );
  }
}
