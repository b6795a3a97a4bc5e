import { isRecord, type JsonObject } from '../../../base/jsonValues';
import { encodeAs, tryDecodeText } from '../../../base/text/encoding';
import { findSecrets } from '../../../base/text/secrets';
import { findCredentials } from '../../../lint/safety/credentials';

/** Broad, since a variable too many costs little in a server's settings. */
const secretName =
  /(token|secret|passw(or)?d|passphrase|credentials?|authorization|(api|access|private|licen[cs]e|app|auth)[-_]?key|(^|[-_])(key|pat|pass|pwd|auth|cookie|dsn|sig|signature|bearer))s?$/i;
const noSecret = /^(\d{0,5}|true|false|none|null|[~.]{0,2}\/.*)$|\$\{|^\$\w+$|^%\w+%$/i;
/** Long, with digits and letters in turn. */
const random = /^(?=.*\d[a-z]+\d|.*[a-z]\d+[a-z]+\d)[\w+=-]{20,}$/i;

/** Puts variables in the place of one resource's secrets. */
export class SecretVariables {
  /** The name of the variable for each secret. */
  private readonly byValue = new Map<string, string>();

  /** `prefix` is `env:` for VS Code's servers. */
  constructor(
    private readonly resourceName: string,
    private readonly prefix = '',
  ) {}

  get names(): string[] {
    return [...new Set(this.byValue.values())];
  }

  /** Only what is shaped like a secret. Binary content and a text without one stay byte for byte. */
  inFile(content: Buffer): Buffer {
    const decoded = tryDecodeText(content);
    const text = decoded && this.inText(decoded.text, 'secret');
    return !decoded || !text || text === decoded.text ? content : encodeAs(decoded, text);
  }

  /** Also what a key, a flag or a part of an address announces as one. */
  inServer(server: JsonObject): JsonObject {
    return this.inValue(server, '', '') as JsonObject;
  }

  private inValue(value: unknown, key: string, parent: string): unknown {
    if (Array.isArray(value))
      return value.map((each, index) => {
        const flag = /^--?([\w-]+)$/.exec(String(value[index - 1]))?.[1];
        return this.inValue(each, flag && !String(each).startsWith('-') ? flag : '', key);
      });
    if (isRecord(value))
      return Object.fromEntries(
        Object.entries(value).map(([name, each]) => [name, this.inValue(each, name, key)]),
      );
    if (typeof value !== 'string' && typeof value !== 'number') return value;
    const text = String(value);
    const [, scheme = '', rest = ''] = /^((?:Bearer|Basic|Token) +)?(.*)$/is.exec(text) ?? [];
    const isAnnounced = secretName.test(key) || scheme !== '' || random.test(rest);
    if (isAnnounced && !noSecret.test(rest))
      return scheme + this.variable(rest, key || 'secret', parent === 'env');
    return typeof value === 'number' ? value : this.inText(this.inWord(text), key || 'secret');
  }

  /** Such as an address, `--token=…`, `KEY=…` or `Authorization: …`. */
  private inWord(word: string): string {
    const named = (found: string, lead: string, name: string, value: string): string =>
      (secretName.test(name) || random.test(value)) && !noSecret.test(value)
        ? lead + this.variable(value, name)
        : found;
    const masked = word
      .replace(/(?<![\w{-])(-{0,2}([\w-]+)(?:=|: +)(?:(?:Bearer|Basic) +)?)([^\s&;"']+)/g, named)
      .replace(/(--([\w-]+) +)([^\s"'-][^\s"']*)/g, named)
      .replace(/\$\{(\w+):-([^}]+)\}/g, (found, name: string, value: string) =>
        secretName.test(name) && !noSecret.test(value) ? this.variable(value, name, true) : found,
      );
    if (!masked.includes('://')) return masked;
    return masked
      .replace(/(?<=:\/\/[^\s/:@]*:)[^\s/$][^\s/]*(?=@)/g, (it) => this.variable(it, 'password'))
      .replace(/(?<=\/)[\w+=-]{20,}(?=[/?@]|$)/g, (part) =>
        random.test(part) ? this.variable(part, 'token') : part,
      );
  }

  private inText(text: string, key: string): string {
    const values = [
      ...findCredentials(text).map(({ start, end }) => text.slice(start, end)),
      ...findSecrets(text).map(({ value }) => value),
    ];
    // A password such as "postgres" is also a word of the text, and goes only where it is one.
    return values.reduce((rest, value) => {
      const isWord = /^[a-z]+$/i.test(value);
      const forms = isWord ? [`:${value}@`, `"${value}"`, `'${value}'`] : [value];
      return forms.reduce(
        (each, form) =>
          each.replaceAll(form, () => form.replace(value, () => this.variable(value, key))),
        rest,
      );
    }, text);
  }

  /** An environment variable keeps its own name. */
  private variable(value: string, key: string, isVariable = false): string {
    const own = isVariable ? key : `${this.resourceName}_${key}`.toUpperCase();
    const wanted = own.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
    let name = isVariable ? wanted : this.byValue.get(value);
    for (let number = 1; name === undefined; number++) {
      const candidate = number === 1 ? wanted : `${wanted}_${number}`;
      if (!this.names.includes(candidate)) name = candidate;
    }
    this.byValue.set(isVariable ? `${name}=${value}` : value, name);
    return `\${${this.prefix}${name}}`;
  }
}
