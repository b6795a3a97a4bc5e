import { posix } from 'node:path';
import pLimit from 'p-limit';
import type { RemoteOperation } from '../../../base/environment/network';
import { isRecord } from '../../../base/jsonValues';
import { limits } from '../../../base/limits';
import { decodeUriPart } from '../../../base/paths';
import { ContextShareError, problemOf, tryOrUndefined, type Problem } from '../../../base/problem';
import type { ProblemCode } from '../../../base/problemCodes';
import { hashRaw, shortDigest } from '../../../base/text/contentHash';
import { tryDecodeText } from '../../../base/text/encoding';
import { formatNumber } from '../../../base/text/textFormat';
import { classifyPathsSync } from '../../classify';
import { factsOf } from '../../discovery/fileFacts';
import { kindFolders } from '../../kinds';
import type { WebAddress } from '../../sources/remoteAddress';
import { leftOutSchema, skippedPath, type RemoteManifest } from '../remoteManifest';
import type { SourceAdapter } from '../sourceAdapter';
import type { SourceCache, SourceState } from '../sourceCache';
import { isRateLimit, type HttpClient, type HttpResponse } from './httpClient';
import {
  indexedHatSchema,
  indexedResourceSchema,
  indexFile,
  parseIndexPath,
  readIndex,
  validateIndexValue,
  type CatalogIndex,
} from './indexFormat';

const mostRequests = 6;

/** A server's wrong clock must not end the checks for good. */
export const maxRetryAfterMs = 3_600_000;

/** Errors that concern one file. Any other would hit the remaining files too, and ends the check. */
export const perFileErrorCodes: ProblemCode[] = [
  'source-not-found',
  'server-error',
  'unauthorized',
  'truncated',
  'limit',
  'login-page',
  'insecure-source',
];

/** One reading of a web catalog's indexes, and of the files that they give no hash for. */
export class WebIndexFetcher {
  private readonly known: SourceState['validators'];
  private readonly validators: SourceState['validators'] = {};
  private readonly manifest: RemoteManifest;
  private readonly isFile: boolean;
  /** The texts that an index holds, by key. */
  private readonly hats = new Map<string, string>();
  private readonly unhashed = new Set<string>();
  private readonly hints: NonNullable<RemoteManifest['hints']> = {
    byContent: [],
    leftOut: [],
    variantOf: [],
  };
  private shortfall?: Problem;

  constructor(
    private readonly address: WebAddress,
    private readonly cache: SourceCache,
    private readonly client: HttpClient,
  ) {
    this.known = cache.state().validators;
    this.isFile = /\.(json|md|mdc)$/i.test(address.url);
    const base = address.url.replace(this.isFile ? /[^/]*$/ : /\/?$/, this.isFile ? '' : '/');
    const rootName = decodeUriPart(posix.basename(new URL(base).pathname)) || address.name;
    this.manifest = { revision: '', rootName, base, files: [], offers: [], skipped: [] };
  }

  async run(): ReturnType<SourceAdapter['check']> {
    await (this.isFile ? this.readFile() : this.readFolder());
    await this.fetchUnhashed();
    const { manifest, validators, shortfall, hints } = this;
    for (const [key, text] of this.hats) await this.cache.store(key, Buffer.from(text));
    await this.cache.update({ validators });
    // Without the hints, so that all releases give one index the same revision.
    const revision = shortDigest(JSON.stringify({ ...manifest, base: undefined }), 40);
    return { manifest: await this.cache.saveManifest({ ...manifest, revision, hints }), shortfall };
  }

  private async readFile(): Promise<void> {
    const { url } = this.address;
    const name = decodeUriPart(url.slice(this.manifest.base.length));
    const key = await this.fetch(url);
    const [candidate] = classifyPathsSync([name], this.manifest.rootName);
    const { isResource } = factsOf(this.cache.read(key), { path: name, location: url });
    if (candidate ?? isResource) this.manifest.files.push({ path: parseIndexPath(name, url), key });
    else if (/\.json$/i.test(name)) this.addIndex(key, url, '');
    else {
      const message = `${url} is not named like a resource. Give it an extension such as .prompt.md, or put it in a folder such as prompts/.`;
      throw new ContextShareError('invalid-source', message);
    }
  }

  private async readFolder(): Promise<void> {
    const { base } = this.manifest;
    const root = await this.probe(base + indexFile);
    if (typeof root === 'string') return this.addIndex(root, base + indexFile, '');
    const urls = kindFolders.map((folder) => `${base}${folder}/${indexFile}`);
    const keys = await mapRequests(urls, this.client.operation, (url) => this.probe(url));
    if (!keys.some((key) => typeof key === 'string')) {
      const { code, message } = root.problem;
      const advice = 'If it is a git repository, end its address in .git.';
      throw new ContextShareError(code, `${message} ${advice}`);
    }
    for (const [position, key] of keys.entries()) {
      if (typeof key === 'string')
        this.addIndex(key, urls[position] ?? '', `${kindFolders[position]}/`);
    }
  }

  /** Returns the error instead of throwing it, if it may only mean that there is no such index. */
  private async probe(url: string): Promise<string | ContextShareError> {
    const reply = await this.request(url);
    // Object stores answer 403 for what they do not have.
    const isHidden = reply.status === 403 && !isRateLimit(reply) && !this.known[url];
    return reply.status === 404 || isHidden
      ? this.client.errorFor(url, reply)
      : this.store(url, reply);
  }

  private async fetch(url: string): Promise<string> {
    return this.store(url, await this.request(url));
  }

  private async request(url: string): Promise<HttpResponse> {
    const { etag, modified } = this.cached(url) ?? {};
    const reply = await this.client.get(url, {
      // Asks a proxy or a CDN on the way to check with the host as well.
      'cache-control': 'max-age=0',
      ...(etag ? { 'if-none-match': etag } : modified && { 'if-modified-since': modified }),
    });
    this.client.operation.report('reading its index');
    return reply;
  }

  private async store(url: string, reply: HttpResponse): Promise<string> {
    const earlier = this.cached(url);
    if (reply.status === 304 && earlier) return (this.validators[url] = earlier).key;
    const failure =
      reply.status === 200
        ? loginPageError(url, reply, this.client)
        : this.client.errorFor(url, reply);
    if (failure) throw failure;
    const key = hashToCacheKey(hashRaw(reply.body));
    const { etag, 'last-modified': modified = '', date = '' } = reply.headers;
    // A file can change again within the second that its date names.
    const isSettled = Date.parse(date) - Date.parse(modified) > 1_000;
    await this.cache.store(key, reply.body);
    this.validators[url] = { key, etag, modified: isSettled ? modified : undefined };
    return key;
  }

  private cached(url: string): SourceState['validators'][string] | undefined {
    const earlier = this.known[url];
    return earlier && this.cache.has(earlier.key) ? earlier : undefined;
  }

  private addIndex(key: string, url: string, folder: string): void {
    const index = readIndex(this.cache.read(key), url);
    if (!index) {
      const message = `${url} is not a catalog's index. Ask the catalog's owner to create one with "contextshare index".`;
      throw new ContextShareError('invalid-index', message);
    }
    if ((Array.isArray(index) ? index : index.resources).length > limits.catalogResources) {
      const message = `${url} lists more than the limit of ${formatNumber(limits.catalogResources)} resources. Split the catalog.`;
      throw new ContextShareError('limit', message);
    }
    if (Array.isArray(index))
      return this.addEach(index, { noun: 'Entry', url, folder }, (entry, pathOf) =>
        this.unhashed.add(pathOf(entry)),
      );
    if (!folder) this.manifest.rootName = index.folderName ?? this.manifest.rootName;
    this.addOwnIndex(index, url, folder);
  }

  private addOwnIndex(index: CatalogIndex, url: string, folder: string): void {
    const { resources, hats = [], leftOut = [], unreadable = [] } = index;
    const { files, offers } = this.manifest;
    this.addEach(resources, { noun: 'Entry', url, folder }, (entry, pathOf, where) => {
      const {
        files: listed,
        support = [],
        kind,
        variantOf,
        ...caption
      } = validateIndexValue(indexedResourceSchema, entry, where);
      const own = [...listed, ...support].map(({ path, hash, executable }) => ({
        path: pathOf(path),
        key: hashToCacheKey(hash),
        executable,
      }));
      files.push(...own);
      offers.push({ files: own.map(({ path }) => path), caption });
      const main = own[0]?.path ?? '';
      if (kind === 'mcp') this.hints.byContent.push(main);
      if (variantOf !== undefined) this.hints.variantOf.push([main, folder + variantOf]);
    });
    // A reason that a later release has added is passed over.
    for (const { data } of leftOut.map((each) => leftOutSchema.safeParse(each)))
      if (data) this.hints.leftOut.push({ ...data, path: folder + data.path });
    this.addEach(hats, { noun: 'Hat', url, folder }, (entry, pathOf, where) => {
      const hat = validateIndexValue(indexedHatSchema, entry, where);
      const key = hashToCacheKey(hashRaw(hat.text));
      files.push({ path: pathOf(hat.path), key });
      this.hats.set(key, hat.text);
    });
    this.addEach(unreadable, { noun: 'Unreadable path', url, folder }, (entry, pathOf) => {
      const path = pathOf(entry);
      const message = `${path} could not be read when ${url} was written. Ask the catalog's owner to fix it.`;
      this.manifest.skipped.push(skippedPath(path, 'not-indexed', message));
    });
  }

  /** A refused entry is noted under its own path, if usable, so that it does not count as deleted. */
  private addEach(
    entries: unknown[],
    { noun, url, folder }: { noun: string; url: string; folder: string },
    add: (entry: unknown, pathOf: (written: unknown) => string, where: string) => void,
  ): void {
    for (const [position, entry] of entries.entries()) {
      const where = `${noun} ${position + 1} of ${url}`;
      const pathOf = (written: unknown): string => folder + parseIndexPath(written, where);
      try {
        add(entry, pathOf, where);
      } catch (error) {
        const { code, message } = problemOf(error);
        const path =
          tryOrUndefined(() => pathOf(claimedPath(entry))) ?? `#${this.manifest.skipped.length}`;
        this.manifest.skipped.push(skippedPath(path, code, message));
      }
    }
  }

  private async fetchUnhashed(): Promise<void> {
    const paths = [...this.unhashed];
    const results = await mapRequests(paths, this.client.operation, async (path) => {
      const url = joinUrl(this.manifest.base, path);
      try {
        return { path, key: await this.fetch(url) };
      } catch (error) {
        const failure = problemOf(error);
        if (!perFileErrorCodes.includes(failure.code)) throw error;
        const earlier = this.cached(url);
        if (!earlier) return skippedPath(path, failure.code, failure.message);
        this.shortfall ??= failure;
        return { path, key: (this.validators[url] = earlier).key };
      }
    });
    for (const each of results) {
      if ('key' in each) this.manifest.files.push(each);
      else this.manifest.skipped.push(each);
    }
  }
}

function claimedPath(entry: unknown): unknown {
  if (!isRecord(entry)) return undefined;
  return entry.path ?? (Array.isArray(entry.files) ? claimedPath(entry.files[0]) : undefined);
}

export function mapRequests<Item, Result>(
  items: Item[],
  { signal, report }: RemoteOperation,
  request: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  let done = 0;
  return pLimit(mostRequests).map(items, async (item) => {
    signal.throwIfAborted();
    const result = await request(item);
    report(`${++done} of ${items.length} files`);
    return result;
  });
}

/** A gateway answers any address with its own page, and with status 200. */
export function loginPageError(
  url: string,
  { body }: HttpResponse,
  client: HttpClient,
): ContextShareError | undefined {
  const start = tryDecodeText(body.subarray(0, 512))?.text ?? '';
  const isPage = (/\.json$/i.test(url) ? /^\s*</ : /^\s*<(!doctype html|html)/i).test(start);
  if (!isPage || !/\.(json|md|mdc)$/i.test(url)) return undefined;
  const message = `${url} returned an HTML page instead of the file, possibly a sign-in page. Check the address. ${client.tokenAdvice()}`;
  return new ContextShareError('login-page', message);
}

export function joinUrl(base: string, path: string): string {
  return base + path.split('/').map(encodeURIComponent).join('/');
}

export function hashToCacheKey(hash: string): string {
  return hash.slice('sha256:'.length);
}
