import { asText, type JsonObject } from '../base/jsonValues';
import { toPortableName } from '../base/paths';
import { decodeText } from '../base/text/encoding';
import { readFrontMatterValues } from '../base/text/frontMatter';
import { parseToml } from '../base/text/toml';
import type { CatalogResource, ResourceFile } from '../catalog/catalog';
import { readServers, type EntryFile } from '../catalog/formats/entryFormat';
import { isGlobalScope, isAlwaysOnFile } from '../catalog/formats/markdownFormat';
import { detectDialect } from './dialects/detectDialect';
import type { Dialect, Variant, RenderOptions } from './renderTypes';

/** A resource on its way into a workspace. Its text is read only if a codec needs it. */
export class RenderInput {
  readonly values: JsonObject;
  private readonly known: {
    text?: string;
    isPlainUtf8?: boolean;
    dialect?: Dialect;
    servers?: EntryFile;
  } = {};

  constructor(
    readonly resource: CatalogResource,
    readonly options: RenderOptions,
    readonly read: (file: ResourceFile) => Buffer,
  ) {
    this.values = resource.frontMatter ?? {};
  }

  /** Another's location is written only if one of its own assistants is chosen, so then none counts. */
  get isAlone(): boolean {
    return this.options.assistants.length === 1 && this.options.residentAt === undefined;
  }

  /** Empty for a resource that has yet to be downloaded. */
  get text(): string {
    const { main, isOnlyListed } = this.resource;
    if (isOnlyListed) return '';
    if (this.known.text === undefined) {
      const { text, encoding, byteOrderMark } = decodeText(this.read(main), main.location);
      this.known.text = text;
      this.known.isPlainUtf8 = encoding === 'utf-8' && !byteOrderMark;
    }
    return this.known.text;
  }

  /** Without its front matter, and with LF. */
  get body(): string {
    return markdownBodyOf(this.text, this.resource.main.location);
  }

  /** Whom it was written for. */
  get dialect(): Dialect {
    return (this.known.dialect ??= detectDialect(this.resource, () => this.text));
  }

  get servers(): EntryFile {
    const { main, isOnlyListed } = this.resource;
    if (isOnlyListed) return { entries: [], paths: [], problems: [] };
    return (this.known.servers ??= readServers(this.text, main.location));
  }

  /** When a rule applies. */
  get reach(): 'always' | 'scoped' | 'on-request' {
    const { scope } = this.resource;
    return scope === undefined ? 'on-request' : isGlobalScope(scope) ? 'always' : 'scoped';
  }

  /** The `name` of an agent, for an assistant that takes only a slug there. */
  get agentSlug(): string {
    return this.options.alias;
  }

  /** Never empty, since several assistants skip what has none. */
  get description(): string {
    return this.resource.description || this.resource.title;
  }

  /** As UTF-8 without a mark. Mostly those are the very bytes of its file. */
  encode(text: string): Buffer {
    const own = text === this.known.text ? this.read(this.resource.main) : undefined;
    return own && this.known.isPlainUtf8 ? own : Buffer.from(text);
  }
}

/** Of a Markdown file, or of a Gemini command's TOML. */
export function markdownBodyOf(text: string, file: string): string {
  if (/\.toml$/i.test(file))
    return (asText(parseToml(text, file).prompt) ?? '').replace(/\r\n?/g, '\n');
  const { bodyStart } = readFrontMatterValues(text, file);
  return text
    .slice(bodyStart)
    .replace(/\r\n?/g, '\n')
    .replace(/^[ \t\n]*\n/, '');
}

/** The resource's own name, spelled safely for its kind. */
export function preferredName(resource: CatalogResource): string {
  const { kind, name } = resource;
  // As a rule's file, `AGENTS.md` would be read a second time for its name.
  if (isAlwaysOnFile(resource))
    return name.toLowerCase().replace(/(-instructions)?$/, '-instructions');
  // A hook's name becomes part of a command line.
  return toPortableName(kind === 'hook' ? name.replace(/[^\p{L}\p{M}\p{N}._-]+/gu, '-') : name);
}

/** Writes a resource in one dialect. `file` is its main file, or the shared file for its entries. */
export interface Codec {
  (input: RenderInput, file: string): Variant;
  /** One server as it would be written; unchanged if it would not. */
  convertServer?: (server: JsonObject) => JsonObject;
}
